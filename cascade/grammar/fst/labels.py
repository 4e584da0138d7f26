"""What the labels of a Thrax transducer stand for: bytes, code points, `[symbols]` or words.

A symbol table on a side of a transducer lists its words, unless it has one of the names that Thrax
gives to tables of characters. Such a table tells the mode and names the generated symbols.
"""

import hashlib
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any, Literal

Mode = Literal["byte", "utf8"]
Fst = Any
SymbolTable = Any

BOUNDARIES = {"BOS": 0x10FFFC, "EOS": 0x10FFFD}
FIRST_GENERATED = 0xF0000  # Thrax counts its generated symbols from here.
_FIRST_HASHED = 0x200000
_CHARACTER_TABLES: dict[str, Mode] = {"**Byte symbols": "byte", "**UTF8 symbols": "utf8"}


def generated_label(name: str) -> int:
    """Depends on the name alone, so that files that were compiled apart agree."""
    digest = hashlib.sha256(name.encode()).digest()
    return _FIRST_HASHED + int.from_bytes(digest[:4]) % (1 << 30)


def encode(text: str, mode: Mode) -> list[int]:
    return list(text.encode(errors="replace") if mode == "byte" else map(ord, text))


def spell(labels: Iterable[int], mode: Mode, names: Mapping[int, str]) -> str:
    """The text, with `[name]` or `[number]` for a label that is no character."""
    limit = 256 if mode == "byte" else FIRST_GENERATED
    known = {label: name for name, label in BOUNDARIES.items()} | dict(names)
    pieces: list[str] = []
    for is_text, run in groupby(labels, lambda n: 0 < n < limit and not 0xD800 <= n < 0xE000):
        if not is_text:
            pieces += [f"[{known.get(label, label)}]" for label in run]
        elif mode == "byte":
            pieces.append(bytes(run).decode(errors="replace"))
        else:
            pieces += map(chr, run)
    return "".join(pieces)


def table_mode(table: SymbolTable | None) -> Mode | None:
    """The mode of a table of characters. None for a table of words, and for no table."""
    return None if table is None else _CHARACTER_TABLES.get(table.name())


def is_word_table(table: SymbolTable | None) -> bool:
    return table is not None and table_mode(table) is None


def generated_names(table: SymbolTable | None) -> dict[int, str]:
    """The generated symbols in a table of characters."""
    if table is None or is_word_table(table):
        return {}
    return {label: name for label, name in table if label >= FIRST_GENERATED}


def symbol_table(name: str, symbols: Iterable[tuple[int, str]]) -> SymbolTable:
    """Return a table that has each symbol under its label."""
    import pynini

    table = pynini.SymbolTable(name)
    for label, symbol in symbols:
        table.add_symbol(symbol, label)
    return table


def character_table(mode: Mode, names: Mapping[int, str]) -> SymbolTable:
    name = next(key for key, its in _CHARACTER_TABLES.items() if its == mode)
    return symbol_table(name, sorted(names.items()))


def labels_of(fst: Fst) -> tuple[set[int], set[int]]:
    """The labels that a transducer reads and those that it writes, without epsilon."""
    import numpy as np
    import pywrapfst

    # A const transducer ends with its arcs, which numpy reads far faster than a Python loop.
    data = pywrapfst.convert(fst, "const").write_to_string()
    count = sum(map(fst.num_arcs, fst.states()))
    arcs = np.frombuffer(data[len(data) - 16 * count :], "<i4").reshape(count, 4)
    read, written = (set(np.unique(arcs[:, side]).tolist()) - {0} for side in (0, 1))
    return read, written
