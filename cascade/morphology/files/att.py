"""Reads and writes AT&T text, as foma, HFST, lttoolbox's `lt-print` and OpenFst have it.

A line is an arc, `from TAB to TAB input [TAB output] [TAB weight]`, or a final state with its
weight. Transducers that `--` separates are united.
"""

from collections.abc import Callable, Iterable, Iterator
from math import inf, isfinite

from cascade.morphology.files.symbol_graph import IDENTITY, UNKNOWN, SymbolArc, SymbolGraph
from cascade.support.const_fst import Tree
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
                arcs.append(SymbolArc(source, *target, cells[2], cells[2:4][-1], weight, number))
    return SymbolGraph(with_plain_symbols(arcs), finals, name)


def _weight(cells: list[str], place: Place) -> float:
    try:
        weight = float(cells[0]) if cells else 0.0
    except ValueError:
        raise InputError(f"expected a weight, but found {cells[0]!r}", place) from None
    if not (isfinite(weight) or weight == inf):
        raise InputError(f"{cells[0]} is no weight", place)
    return weight


def with_plain_symbols(arcs: list[SymbolArc]) -> list[SymbolArc]:
    """Undo the escapes. `ε` is the empty string unless the file writes that in another way."""
    symbols = {symbol for arc in arcs for symbol in (arc.input, arc.output)}
    empty = {*_EPSILONS, "ε"} if symbols.isdisjoint(_EPSILONS) else {*_EPSILONS}
    plain = {symbol: "" if symbol in empty else symbol for symbol in symbols}
    for escape, letter in _ESCAPES.items():
        plain = {symbol: text.replace(escape, letter) for symbol, text in plain.items()}
    return [arc._replace(input=plain[arc.input], output=plain[arc.output]) for arc in arcs]


def att_lines(tree: Tree, symbol_of: Callable[[int], str]) -> Iterator[str]:
    """Yield the text of a transducer, in the form that foma, HFST and `lt-comp` all read."""
    escapes = {"": _EPSILONS[0], " ": "@_SPACE_@", "\t": "@_TAB_@"}
    for state, (final, first, count, _, _) in enumerate(tree.states.tolist()):
        for *labels, weight, following in tree.arcs[first : first + count].tolist():
            sides = [escapes.get(symbol := symbol_of(label), symbol) for label in labels]
            if sides[0] == IDENTITY != sides[1]:
                sides[0] = UNKNOWN
            yield "\t".join([str(state), str(following), *sides, *[f"{weight:g}"] * bool(weight)])
        if final < inf:
            yield f"{state}\t{final:g}" if final else str(state)
