"""Thrax strings in byte, utf8 and symbol-table mode, alone and as the rows of a `StringFile`."""

import math
import re
from collections.abc import Iterator

import pynini

from cascade.formats.streams.reading import read_lines
from cascade.grammar.fst.labels import BOUNDARIES, Mode, SymbolTable, encode
from cascade.grammar.syntax.diagnostics import GrammarError, closest
from cascade.grammar.thrax.values import CallSite, Side, Transducer
from cascade.support.errors import InputError, Place

Spelling = Mode | SymbolTable

_PIECE = re.compile(r"\\(.)|\[((?:\\.|[^\s\[\]\\])+)\]|([\[\]])|([^\\\[\]]+|\\)", re.DOTALL)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}
_NUMBERS = {16: r"0[xX][0-9a-fA-F]+", 8: r"0[0-7]*", 10: r"[1-9][0-9]*"}
_WEIGHT = re.compile(r"[-+.\deE ]*")
_CLASS = re.compile(r"\^?(?:[^\W_]-[^\W_])+[^a-zA-Z0-9]*")
_BYTE_CLASSES = {"0-9": "kDigit", "a-z": "kLower", "A-Z": "kUpper"}
_BYTE_CLASSES |= dict.fromkeys(["a-zA-Z", "A-Za-z"], "kAlpha")
# A lexicon's row may end with features, of which a transducer has no use.
_FEATURES = re.compile(r"(?<=[^\t])(\t[^\t]+(?:\t[\d.]*)?)\t\w+=[\w/]+(?: \w+=[\w/]+)*$")
_COMMENT = re.compile(r"\s*(?<!\\)#.*")


def compile_string(text: str, spelling: Spelling, context: CallSite) -> Transducer:
    """The acceptor of what stands between double quotes."""
    labels, side = _read(text, spelling, context, is_strict=True)
    return Transducer(pynini.accep(_numbered(labels)), side, side)


def compile_file(
    context: CallSite, name: str, source: Spelling = "byte", target: Spelling = "byte"
) -> Transducer:
    """The union of the rows `input [TAB output [TAB weight]]`."""
    path = context.data_file(name)
    rows, inputs, outputs = [], set(), set()
    for number, line, cells in _rows(name, list(read_lines(path, context.encoding)), context):
        try:
            if len(cells) > 3:
                raise context.error("expected `input [TAB output [TAB weight]]`")
            sides = [
                _read(cell, spelling, context, is_strict=False)
                for cell, spelling in zip(cells, (source, target), strict=False)
            ]
            weight = read_weight(cells[2], context) if any(cells[2:]) else 0.0
        except InputError as error:
            column = line.rfind(cells[-1]) + 1 if len(cells) > 2 else 1
            raise GrammarError(error.cause, Place(str(path), number, column), line) from None
        rows.append((_numbered(sides[0][0]), _numbered(sides[-1][0]), str(weight)))
        inputs.add(sides[0][1].modes)
        outputs.add(sides[-1][1].modes)
    if not rows:
        return Transducer(pynini.Fst())
    return Transducer(
        pynini.string_map(rows).rmepsilon().arcsort("ilabel"),
        Side(frozenset().union(*inputs), sides[0][1].table),
        Side(frozenset().union(*outputs), sides[-1][1].table),
    )


def _rows(name: str, lines: list[str], context: CallSite) -> Iterator[tuple[int, str, list[str]]]:
    """Older Thrax skips empty cells, so its files line their columns up with tabs.

    If one row makes sense only so, `a TAB TAB 1` is read so too. Else its 1 is a weight.
    """
    rows = [
        (n, line, _FEATURES.sub(r"\1", _COMMENT.sub("", line)).split("\t"))
        for n, line in enumerate(lines, 1)
    ]
    rows = [row for row in rows if any(row[2])]
    lined_up = {n for n, _, cells in rows if not all(cells[:2]) and _has_no_weight(cells)}
    warnings: dict[str, int] = {}
    for number, line, cells in rows:
        skips = _has_no_weight(cells) or bool(lined_up and len(cells) == 3 and cells[2])
        if not all(cells[:2]) and number not in lined_up:
            kept = "is the empty string, but Thrax 1.2.9 skips it"
            warnings.setdefault("is skipped, as in Thrax 1.2.9" if skips else kept, number)
        yield number, line, [cell for cell in cells if cell] if skips else cells
    for reading, number in warnings.items():
        context.warn(f"{name}:{number} has an empty cell, which {reading}")


def _has_no_weight(cells: list[str]) -> bool:
    """Whether there is something else after the second cell."""
    return len(cells) > 3 or not _WEIGHT.fullmatch("".join(cells[2:]))


def read_weight(text: str, context: CallSite) -> float:
    try:
        weight = float(text)
    except ValueError:
        weight = math.nan
    if not weight > -1e38:
        raise context.error(f"{text!r} is not a weight; write a cost such as 1.5 or -2")
    return weight


def _numbered(labels: list[int]) -> str:
    """The form in which pynini takes any label as it is."""
    return "".join([f"[{label}]" for label in labels if label])


def _read(
    text: str, spelling: Spelling, context: CallSite, is_strict: bool
) -> tuple[list[int], Side]:
    if not isinstance(spelling, str):
        words = _unescape(text) if is_strict else text.replace("\\#", "#")
        return list(_word_labels(words, spelling, context)), Side(table=spelling)
    mode: Mode = "utf8" if spelling == "utf8" else "byte"
    labels, matters = [], False
    for escaped, symbol, stray, plain in _PIECE.findall(text):
        if symbol:
            if is_strict and _CLASS.fullmatch(symbol):
                context.warn(_why_no_class(symbol))
            labels.append(_symbol_label(_unescape(symbol), mode, context))
            matters |= mode == "utf8" and 127 < labels[-1] < 256
            continue
        if stray and is_strict:
            fix = f"write \\{stray} for the character, and a [symbol] without spaces"
            raise context.error(f"this string has a {stray} that is not part of a symbol; {fix}")
        if escaped and not is_strict and escaped not in "[]\\#nrt":
            plain = f"\\{escaped}"
        characters = plain or stray or _CONTROLS.get(escaped, escaped)
        labels += encode(characters, mode)
        matters |= not characters.isascii()
    return labels, Side(frozenset([mode] if matters else []))


def _why_no_class(symbol: str) -> str:
    first, last = symbol.lstrip("^")[:3].split("-")
    fix = f'write the alternatives out, as in ("{first}" | ... | "{last}")'
    if name := _BYTE_CLASSES.get(symbol):
        fix += f", or use b.{name} after `import 'byte.grm' as b;`"
    return f"[{symbol}] is one generated symbol, not a class of characters; {fix}"


def _unescape(text: str) -> str:
    return _ESCAPE.sub(lambda match: _CONTROLS.get(match[1], match[1]), text)


def _symbol_label(name: str, mode: Mode, context: CallSite) -> int:
    for base, form in _NUMBERS.items():
        if re.fullmatch(form, name):
            if len(name) > 20 or int(name, base) >= 1 << 31:
                raise context.error(f"[{name}] is too large for a label; write \\[ for a bracket")
            return int(name, base)
    if len(character := encode(name, mode)) == 1:
        return character[0]
    return BOUNDARIES.get(name) or context.generate(name)


def _word_labels(text: str, table: SymbolTable, context: CallSite) -> Iterator[int]:
    for word in re.findall(r"[^ \t\n]+", text):
        if (label := table.find(word)) < 0:
            close = closest(word, (symbol for _, symbol in table))
            fix = f"did you mean {close!r}?" if close else "add it there"
            raise context.error(f"{word!r} is not in the symbol table {table.name()}; {fix}")
        yield label
