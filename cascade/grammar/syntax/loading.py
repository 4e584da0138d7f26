"""Load grammars from files, folders, shipped names or text, and check them as a whole."""

# The tests of os.path answer False for an unreadable or overlong name, where pathlib's raise.
# ruff: noqa: PTH110, PTH112

import os
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, groupby
from pathlib import Path

from cascade.formats.detection.sniffing import is_workbook
from cascade.formats.streams.reading import name_of, read_tables, read_text, suffix_of
from cascade.formats.tabular.columns import below_header
from cascade.formats.tabular.delimited import Table, parse_rows
from cascade.grammar.features import Featured, Features, with_agreement
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.packed import joined
from cascade.grammar.pattern import Case, Edit, Pattern, Trait, Value
from cascade.grammar.syntax.checking import checked
from cascade.grammar.syntax.diagnostics import showing_lines
from cascade.grammar.syntax.loaded_before import loaded_once
from cascade.grammar.syntax.scanning import Statement, scan
from cascade.grammar.syntax.statements import (
    parse_case,
    parse_edit,
    parse_entry,
    parse_include,
    parse_lexicon,
    parse_pattern,
    parse_traits,
    parse_values,
)
from cascade.grammar.thrax.compiler import compile_thrax
from cascade.grammar.thrax.sources import Importer, archive_source, find_file
from cascade.support.disk.folders import shipped
from cascade.support.disk.reads import note_read
from cascade.support.errors import InputError, Place


def load_grammar(
    *grammars: str | Path,
    indir: str | Path | None = None,
    known_labels: Collection[str] = (),
    encoding: str | None = None,
) -> Grammar:
    """Load `.grm` files, folders of them, FARs and shipped names as one grammar.

    Imports and data are looked for beside the file, then under `indir` (default: the current
    folder), then among the shipped ones. `known_labels` are categories that are defined elsewhere.
    """
    folders = _search_folders(indir)
    files = [file for grammar in grammars for file in _grammar_files(grammar)]
    key = files, folders, sorted(known_labels), encoding
    return loaded_once(key, lambda: _load([], files, folders, known_labels, encoding))


def parse_grammar(
    text: str,
    name: str = "<string>",
    *,
    indir: str | Path | None = None,
    known_labels: Collection[str] = (),
    encoding: str | None = None,
) -> Grammar:
    """Read the text of a `.grm` file. Errors call it `name`; `encoding` is that of its lexicons."""
    return _load([(name, text, None)], [], _search_folders(indir), known_labels, encoding)


def load_unsaved(
    files: Sequence[Path],
    unsaved: Mapping[str, str],
    indir: str | Path | None = None,
    known_labels: Collection[str] = (),
) -> Grammar:
    """Load files as an editor has them: `unsaved` holds grammars and lexicons by real path."""
    return _load([], files, _search_folders(indir), known_labels, None, unsaved)


def _load(
    given: Sequence[tuple[str, str, Path | None]],
    files: Sequence[Path],
    folders: list[Path],
    known_labels: Collection[str],
    encoding: str | None,
    unsaved: Mapping[str, str] | None = None,
) -> Grammar:
    """One grammar from the name, text and path of each `given` file, and from the other `files`."""
    texts: dict[str, str] = {}
    importer = Importer(folders, encoding, texts, unsaved or {})
    reader = _Reader(encoding, list(files), importer.unsaved)
    with showing_lines(texts):
        sources = [importer.source(*file) for file in given]
        parts = [reader.parse(texts[each.name], each.name, each.folders) for each in sources]
        archives, seen = [], set[str]()
        for file in reader.files:  # which grows with each `include`
            if (real := os.path.realpath(file)) in seen:
                continue
            seen.add(real)
            if file.suffix == ".far":
                archives.append(archive_source(file))
            else:
                sources.append(source := importer.source(name_of(file), importer.read(file), file))
                parts.append(reader.parse(texts[source.name], source.name, source.folders))
        compiled = compile_thrax([*sources, *archives], encoding, texts)
        parts += (compiled[source] for source in sources)
        parts += (reader.unpack(compiled[source], source.name) for source in archives)
        grammar = merge(parts)
        if reader.featured:
            labels = {*known_labels, *(export.label for export in grammar.exports)}
            grammar = with_agreement(grammar, reader.featured, labels)
        return checked(grammar, known_labels, texts)


def _search_folders(indir: str | Path | None) -> list[Path]:
    if indir is not None and not os.path.isdir(indir):
        raise InputError("no such folder", Place(str(indir)))
    return [Path(indir or "."), shipped("grammars"), shipped("lexicons")]


def _grammar_files(grammar: str | Path) -> list[Path]:
    """A folder without grammars, such as a corpus called `de-en`, hides no shipped name."""
    home = shipped("grammars")
    for path in (Path(grammar), home / grammar, home / f"{grammar}.grm"):
        if os.path.isdir(path):
            if files := sorted(path.glob("[!.]*.grm")):
                return files
        elif os.path.exists(path) or str(path) == "-":
            return [path]
    if os.path.isdir(grammar):
        raise InputError("this folder holds no .grm file", Place(str(grammar)))
    folders = {path.parent.name for path in home.glob("*/*.grm")}
    names = sorted(folders | {path.stem for path in home.glob("*.grm")})
    hint = f" (shipped: {', '.join(names)})" if names else ""
    raise InputError(f"no such grammar file, folder or shipped name{hint}", Place(str(grammar)))


@dataclass
class _Reader:
    """Reads the statements that are not Thrax's. Those with features wait until all are read."""

    encoding: str | None
    files: list[Path]
    unsaved: Mapping[str, str]
    featured: list[Featured] = field(default_factory=list)

    def unpack(self, members: Grammar, name: str) -> Grammar:
        from cascade.grammar.fst.archive import unpack_archive

        exports, text = unpack_archive(members.exports)
        return replace(self.parse(text, name, []), exports=exports)

    def parse(self, text: str, name: str, folders: list[Path]) -> Grammar:
        parts: list[Sequence[Pattern]] = []
        edits, cases, values, traits = list[Edit](), list[Case](), list[Value](), list[Trait]()
        for statement in scan(text, name):
            match statement.kind:
                case "pattern":
                    parts.append(self._unfeatured(parse_pattern(statement.text, statement.place)))
                case "lexicon":
                    parts.append(self._lexicon(statement, folders))
                case "include":
                    self.files += _included(statement, folders)
                case "edit":
                    edits.append(parse_edit(statement.text, statement.place))
                case "test" | "reject":
                    cases.append(parse_case(statement.text, statement.place))
                case "value":
                    values += parse_values(statement.text, statement.place)
                case "rewrite" | "unknown":
                    traits += parse_traits(statement.text, statement.place)
        runs = groupby(parts, lambda part: isinstance(part, tuple))
        patterns = joined(tuple(chain(*own)) if is_small else joined(own) for is_small, own in runs)
        return Grammar(patterns, (*edits,), (*cases,), values=(*values,), traits=(*traits,))

    def _unfeatured(self, lines: Iterable[Pattern | Featured]) -> tuple[Pattern, ...]:
        own = list(lines)
        self.featured += (line for line in own if isinstance(line, Featured))
        return tuple(line for line in own if isinstance(line, Pattern))

    def _lexicon(self, statement: Statement, folders: list[Path]) -> Sequence[Pattern]:
        name, label, features = parse_lexicon(statement.text, statement.place)
        path = find_file(name, folders, statement.place)
        own: list[Pattern | Featured] = []

        def plain() -> Grammar:
            """Empty, and so not kept, if any entry has features."""
            own.extend(self._entries(path, label, features))
            patterns = tuple(line for line in own if isinstance(line, Pattern))
            return merge([Grammar(patterns)]) if len(patterns) == len(own) else Grammar()

        key = "lexicon", path, label, features, self.encoding
        read = plain() if os.path.realpath(path) in self.unsaved else loaded_once(key, plain)
        return read.patterns or self._unfeatured(own)

    def _entries(self, path: Path, label: str, features: Features) -> Iterator[Pattern | Featured]:
        is_text = not is_workbook(path)
        for table in self._tables(path):
            for line, cells in below_header(table.rows):
                is_alone = len(cells) == 1 if is_text else not any(cells[1:])
                if is_alone and cells[0].startswith("#"):
                    continue
                try:
                    yield parse_entry(label, cells, Place(table.name, line), features)
                except InputError:
                    texts = {str(path): read_text(path, self.encoding)} if is_text else {}
                    with showing_lines(texts):
                        raise

    def _tables(self, path: Path) -> list[Table]:
        if (text := self.unsaved.get(os.path.realpath(path))) is None:
            return read_tables(path, self.encoding)
        return [Table(str(path), list(parse_rows(text.split("\n"), str(path), suffix_of(path))))]


def _included(statement: Statement, folders: list[Path]) -> list[Path]:
    name = parse_include(statement.text, statement.place)
    for folder in folders:
        note_read(folder / name)
        note_read(folder / f"{name}.grm")
        if os.path.isdir(folder / name) and (files := sorted((folder / name).glob("[!.]*.grm"))):
            return files
        if not name.endswith(".grm") and os.path.exists(folder / f"{name}.grm"):
            return [folder / f"{name}.grm"]
    return [find_file(name, folders, statement.place)]
