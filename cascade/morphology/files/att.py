"""Reads and writes AT&T text, as foma, HFST, lttoolbox's `lt-print` and OpenFst have it.

A line is an arc, `from TAB to TAB input [TAB output] [TAB weight]`, or a final state with its
weight. Transducers that `--` separates are united.
"""

from collections.abc import Iterable, Iterator
from math import inf, isfinite
from typing import Any

from cascade.morphology.files.symbol_graph import IDENTITY, UNKNOWN, SymbolArc, SymbolGraph
from cascade.morphology.transducer import FIRST_TAG, OTHER, FormTransducer
from cascade.support.errors import InputError, Place

MOST_LINES = 5_000_000
_EPSILONS = "@0@", "@_EPSILON_SYMBOL_@", "<eps>", "<epsilon>"
_ESCAPES = {"@_SPACE_@": " ", "@_TAB_@": "\t", "@_COLON_@": ":"}


def is_att(first_line: str) -> bool:
    cells = _cells(first_line)
    return 3 <= len(cells) <= 5 and all(map(str.isdecimal, cells[:2]))


def _cells(line: str) -> list[str]:
    return line.rstrip("\t").split("\t") if "\t" in line else line.split()


def read_att(lines: Iterable[str], name: str) -> SymbolGraph:
    """Return the transducer. A new state 0 leads to the start of each of the file's parts."""
    arcs, finals, part = list[SymbolArc](), dict[int, float](), 0
    states: dict[tuple[int, str], int] = {(-1, ""): 0}
    is_new = True
    for number, line in enumerate(lines, 1):
        cells, place = _cells(line), Place(name, number)
        if number > MOST_LINES:
            raise InputError(f"this transducer has over {MOST_LINES:,} lines, too many", place)
        if cells == ["--"]:
            part, is_new = part + 1, True
        elif cells:
            ends = cells[: 1 + (len(cells) > 2)]
            if len(cells) > 5 or not all(map(str.isdecimal, ends)):
                cause = "expected `from TAB to TAB input TAB output [TAB weight]`, or a final state"
                raise InputError(cause, place)
            source, *target = (states.setdefault((part, each), len(states)) for each in ends)
            if is_new:
                arcs.append(SymbolArc(0, source, "", "", 0.0, number))
                is_new = False
            weight = _weight(cells[4:] if target else cells[1:], place)
            if not target:
                finals[source] = weight
            elif weight < inf:
                arcs.append(SymbolArc(source, target[0], cells[2], cells[2:4][-1], weight, number))
    return SymbolGraph(_with_plain_symbols(arcs), finals, name)


def _weight(cells: list[str], place: Place) -> float:
    try:
        weight = float(cells[0]) if cells else 0.0
    except ValueError:
        raise InputError(f"expected a weight, but found {cells[0]!r}", place) from None
    if not (isfinite(weight) or weight == inf):
        raise InputError(f"{cells[0]} is no weight", place)
    return weight


def graph_of_hfst(fst: Any, name: str) -> SymbolGraph | None:
    """Return the graph of a pynini transducer that has HFST's symbols, or None for any other."""
    read = fst.input_symbols()
    written = fst.output_symbols() or read
    if not (read and read.member("@_EPSILON_SYMBOL_@")):
        return None
    arcs = [SymbolArc(0, fst.start() + 1, "", "", 0.0, 0)]
    for state in fst.states():
        for arc in fst.arcs(state):
            symbols = read.find(arc.ilabel), written.find(arc.olabel)
            arcs.append(SymbolArc(state + 1, arc.nextstate + 1, *symbols, float(arc.weight), 0))
    finals = {state + 1: float(fst.final(state)) for state in fst.states()}
    return SymbolGraph(_with_plain_symbols(arcs), finals, name)


def _with_plain_symbols(arcs: list[SymbolArc]) -> list[SymbolArc]:
    """Undo the escapes. `ε` is the empty string unless the file writes that in another way."""
    symbols = {symbol for arc in arcs for symbol in (arc.input, arc.output)}
    empty = {*_EPSILONS, "ε"} if symbols.isdisjoint(_EPSILONS) else {*_EPSILONS}
    plain = {symbol: "" if symbol in empty else symbol for symbol in symbols}
    for escape, letter in _ESCAPES.items():
        plain = {symbol: text.replace(escape, letter) for symbol, text in plain.items()}
    return [arc._replace(input=plain[arc.input], output=plain[arc.output]) for arc in arcs]


def att_lines(transducer: FormTransducer) -> Iterator[str]:
    """Yield the text of a transducer, in the form that foma and HFST read."""
    (states, arcs), escapes = transducer.analyser, {"": "@0@", " ": "@_SPACE_@", "\t": "@_TAB_@"}

    def symbol(label: int) -> str:
        if label >= OTHER:
            return IDENTITY if label == OTHER else transducer.tags[label - FIRST_TAG]
        return escapes.get(letter := chr(label) * bool(label), letter)

    for state, (final, first, count, _, _) in enumerate(states.tolist()):
        for read, written, _, following in arcs[first : first + count].tolist():
            given = UNKNOWN if read == OTHER != written else symbol(read)
            yield f"{state}\t{following}\t{given}\t{symbol(written)}"
        if final < inf:
            yield str(state)
