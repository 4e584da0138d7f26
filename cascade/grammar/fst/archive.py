"""A whole grammar as a FAR, and back.

Each export stands under its name. Our own members start with `*`, as no Thrax name does:
`*level1`, `*level2`... and `*statements`, whose tables keep the lines and the exports' modes.
Where the reversed grammar has another transducer for a name, that is `*backward.NAME`.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pynini

from cascade.grammar.fst import labels
from cascade.grammar.fst.edit_arcs import with_edit_arcs
from cascade.grammar.fst.exports import Export
from cascade.grammar.fst.far import guess_mode, write_far
from cascade.grammar.fst.labels import Fst, Mode, SymbolTable, symbol_table
from cascade.grammar.fst.transducer import level_transducer
from cascade.grammar.grammar import Grammar
from cascade.grammar.symbols import label_of, new_symbols
from cascade.grammar.syntax.writing import format_grammar, format_pattern
from cascade.support.disk.atomic import replacing_file
from cascade.support.errors import InputError

_STATEMENTS = "*statements"
_BACKWARD = "*backward."


def write_archive(grammar: Grammar, path: str | Path, budget: int = 0) -> None:
    """The file appears whole or not at all. Its levels get arcs for up to `budget` edits."""
    by_label: dict[str, list[Export]] = defaultdict(list)
    for export in grammar.exports:
        by_label[export.label].append(export)
    directed = {e.label for e in (*grammar.exports, *grammar.backward_exports) if e.direction}
    for export in *grammar.exports, *grammar.backward_exports:
        if export.label in directed and export.direction != "forward":
            by_label[_BACKWARD + export.label].append(export)
    members = {label: _united(exports) for label, exports in by_label.items()}
    # Only a mode that a reader would guess wrong is written down.
    modes = [
        f"{label} {side} {mode}"
        for label, fst in members.items()
        for side, mode in enumerate(map(labels.table_mode, _tables(fst)))
        if mode and guess_mode(fst, side) not in (mode, None)
    ]
    modes += (f"{label} forward" for label in sorted(directed))
    members |= _levels(grammar, budget)
    lines = list(filter(None, format_grammar(grammar).split("\n")))
    if lines or modes:
        holder = pynini.Fst().set_input_symbols(symbol_table("statements", enumerate(lines)))
        members[_STATEMENTS] = holder.set_output_symbols(symbol_table("modes", enumerate(modes)))
    if not members:
        raise InputError("the grammar has no export and no pattern; put `export` before a rule")
    with replacing_file(path) as draft:
        write_far(members, draft)


def unpack_archive(members: tuple[Export, ...]) -> tuple[tuple[Export, ...], str]:
    """The exports among the members of a FAR, and the text of its other statements."""
    holder = next((each.fst for each in members if each.label == _STATEMENTS), pynini.Fst())
    lines, modes = ([symbol for _, symbol in table or ()] for table in _tables(holder))
    exports = (
        _directed(_in_modes(each, modes), modes)
        for each in members
        if each.label.startswith(_BACKWARD) or not each.label.startswith("*")
    )
    return tuple(exports), "\n".join(lines)


def _directed(export: Export, modes: list[str]) -> Export:
    if export.label.startswith(_BACKWARD):
        return replace(export, label=export.label.removeprefix(_BACKWARD), direction="backward")
    return replace(export, direction="forward") if f"{export.label} forward" in modes else export


def _tables(fst: Fst) -> list[SymbolTable | None]:
    tables = fst.input_symbols(), fst.output_symbols()
    return [None if table is None else table.copy() for table in tables]


def _in_modes(export: Export, modes: list[str]) -> Export:
    fst, tables = export.fst.copy(), _tables(export.fst)
    choices: tuple[Mode, ...] = ("byte", "utf8")
    stated = [(n, m) for n in (0, 1) for m in choices if f"{export.label} {n} {m}" in modes]
    if not stated:
        return export
    for side, mode in stated:
        tables[side] = labels.character_table(mode, labels.generated_names(tables[side]))
    fst.set_input_symbols(tables[0]).set_output_symbols(tables[1])
    return replace(export, data=fst.write_to_string())


def _united(exports: list[Export]) -> Fst:
    """One transducer for the exports of one name, with a table on each side."""
    bare = [each.fst.copy().set_input_symbols(None).set_output_symbols(None) for each in exports]
    fst = bare[0] if len(bare) == 1 else pynini.union(*bare)
    reads, writes = (_shared_table(exports, side) for side in (0, 1))
    return fst.set_input_symbols(reads).set_output_symbols(writes)


def _shared_table(exports: list[Export], side: int) -> SymbolTable:
    tables = [_tables(export.fst)[side] for export in exports]
    words = {t.labeled_checksum() if t and labels.is_word_table(t) else None for t in tables}
    modes = {
        labels.table_mode(table) or export.mode
        for export, table in zip(exports, tables, strict=True)
        if not labels.is_word_table(table) and guess_mode(export.fst, side)
    }
    if len(words) > 1 or len(modes) > 1:
        cause = f"several files export {exports[0].label} in different string modes; rename one"
        raise InputError(cause, exports[-1].place)
    if labels.is_word_table(tables[0]):
        return tables[0]
    names = dict(pair for table in tables for pair in labels.generated_names(table).items())
    return labels.character_table(next(iter(modes), "byte"), names)


def _levels(grammar: Grammar, budget: int) -> Iterator[tuple[str, Fst]]:
    """Each level reads the words and slots of a pattern, and writes the pattern."""
    for level in range(len(grammar.levels)):
        if patterns := [p for p in grammar.patterns if grammar.level_of[p.label] == level]:
            symbols = new_symbols()
            fst = level_transducer(patterns, symbols)
            if budget:
                fst = with_edit_arcs(fst, grammar.edits, symbols, budget)
            words = ["<epsilon>", *map(_symbol_name, symbols.words[1:])]
            lines = ["<epsilon>", *map(format_pattern, patterns)]
            fst.set_input_symbols(symbol_table("words", enumerate(words)))
            fst.set_output_symbols(symbol_table("patterns", enumerate(lines)))
            yield f"*level{level + 1}", fst


def _symbol_name(symbol: str) -> str:
    if (label := label_of(symbol)) is not None:
        return f"@{label}"
    return f"\\{symbol}" if symbol.startswith(("@", "\\")) or symbol == "<epsilon>" else symbol
