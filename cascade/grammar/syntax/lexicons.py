"""Reads the file of a `lexicon` statement: a table, an Apertium dictionary or a transducer."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from cascade.formats.detection.sniffing import is_workbook
from cascade.formats.streams.reading import read_tables, read_text, read_verbatim, suffix_of
from cascade.formats.tabular.columns import below_header
from cascade.formats.tabular.delimited import Table, parse_rows
from cascade.grammar.features import Featured, Features
from cascade.grammar.fst.exports import Export
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.paradigms import as_features
from cascade.grammar.pattern import Direction, Pattern
from cascade.grammar.syntax.diagnostics import showing_lines
from cascade.grammar.syntax.loaded_before import loaded_once
from cascade.grammar.syntax.scanning import Statement
from cascade.grammar.syntax.statements import parse_entry, parse_lexicon
from cascade.grammar.thrax.sources import find_file
from cascade.support.errors import InputError, Place


class Lexicon(NamedTuple):
    """`grammar` has the transducer or all the patterns. If some entry has features, it is empty."""

    grammar: Grammar
    lines: Sequence[Pattern | Featured] = ()


def read_lexicon(
    statement: Statement, folders: list[Path], encoding: str | None, unsaved: Mapping[str, str]
) -> Lexicon:
    """`unsaved` holds the texts that an editor has, by their real paths."""
    from cascade.morphology.files.reading import kind_of_forms, read_as_letters

    name, label, features = parse_lexicon(statement.text, statement.place)
    path = find_file(name, folders, statement.place)
    text = unsaved.get(os.path.realpath(path))
    if kind_of_forms(path, encoding) in ("att", "hunspell") or _is_table_of_forms(path, encoding):
        if features:
            raise InputError("a transducer has no features; only entries do", statement.place)
        data = read_as_letters(path, encoding).write_to_string()
        export = Export(label, data, "utf8", statement.place, statement.direction)
        return Lexicon(Grammar(exports=(export,)))
    lines: list[Pattern | Featured] = []

    def plain() -> Grammar:
        if suffix_of(path) == ".dix":
            lines.extend(_dix_entries(path, label, features, encoding))
        else:
            lines.extend(_rows(path, text, label, features, encoding))
        if statement.direction:
            lines[:] = (_directed(line, statement.direction) for line in lines)
        patterns = tuple(line for line in lines if isinstance(line, Pattern))
        return merge([Grammar(patterns)]) if len(patterns) == len(lines) else Grammar()

    key = "lexicon", path, label, features, encoding, statement.direction
    return Lexicon(loaded_once(key, plain) if text is None else plain(), lines)


def _directed(line: Pattern | Featured, direction: Direction) -> Pattern | Featured:
    if isinstance(line, Featured):
        return line._replace(pattern=replace(line.pattern, direction=direction))
    return replace(line, direction=direction)


def _is_table_of_forms(path: Path, encoding: str | None) -> bool:
    """A lexicon's own table may have a third column with a heading in capitals."""
    from cascade.morphology.files.reading import first_line, kind_of_forms

    return kind_of_forms(path, encoding) == "unimorph" and ";" in first_line(path, encoding)


def _rows(
    path: Path, unsaved: str | None, label: str, features: Features, encoding: str | None
) -> Iterator[Pattern | Featured]:
    is_text, name = not is_workbook(path), str(path)
    if unsaved is None:
        tables = read_tables(path, encoding)
    else:
        tables = [Table(name, list(parse_rows(unsaved.split("\n"), name, suffix_of(path))))]
    for table in tables:
        for line, cells in below_header(table.rows):
            is_alone = len(cells) == 1 if is_text else not any(cells[1:])
            if is_alone and cells[0].startswith("#"):
                continue
            try:
                yield parse_entry(label, cells, Place(table.name, line), features)
            except InputError:
                with showing_lines({name: read_text(path, encoding)} if is_text else {}):
                    raise


def _dix_entries(
    path: Path, label: str, features: Features, encoding: str | None
) -> Iterator[Featured]:
    """Yield the entries that translate from left to right, with the features of the right side."""
    from cascade.formats.dictionaries.dix import dix_entries
    from cascade.formats.xml.tree import parse_xml

    name = str(path)
    for left, right, only, line in dix_entries(
        parse_xml(read_verbatim(path, encoding)[0], name), name
    ):
        if only != "RL" and (source := tuple(left.text.split())):
            pattern = Pattern(label, source, tuple(right.text.split()), place=Place(name, line))
            yield Featured(pattern, (*features, *as_features(right.tags)))
