"""Load grammars from files, folders, shipped names or text, and check them as a whole."""

# The tests of os.path answer False for an unreadable or overlong name, where pathlib's raise.
# ruff: noqa: PTH110, PTH112

import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, groupby
from pathlib import Path

from cascade.formats.streams.reading import name_of
from cascade.grammar.directions import with_backward_apart
from cascade.grammar.features import Featured, FeatureLines, with_agreement, with_defaults
from cascade.grammar.fst.exports import Export
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.packed import is_lexicon, joined, parts_of
from cascade.grammar.paradigms import PARADIGM, Paradigm, inflected
from cascade.grammar.pattern import Case, Edit, Pattern, Trait, Value
from cascade.grammar.syntax.checking import check_direction, checked
from cascade.grammar.syntax.diagnostics import showing_lines
from cascade.grammar.syntax.feature_slips import warn_of_slips
from cascade.grammar.syntax.lexicons import read_lexicon
from cascade.grammar.syntax.loaded_before import loaded_once
from cascade.grammar.syntax.scanning import Statement, scan
from cascade.grammar.syntax.statements import (
    parse_case,
    parse_cell,
    parse_default,
    parse_edit,
    parse_head,
    parse_include,
    parse_paradigm_files,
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
    return _loaded(grammars, indir, known_labels, encoding)


def load_with_classes(
    grammars: Sequence[str | Path], indir: str | Path | None, encoding: str | None
) -> Grammar:
    """Load a grammar that keeps its features, as `feature_classes.py` describes."""
    return _loaded(grammars, indir, (), encoding, with_classes=True)


def load_view(
    grammars: Sequence[str | Path], head: str, indir: str | Path | None, encoding: str | None
) -> tuple[Grammar, str]:
    """Load a grammar with the view for a head such as `NOUN[gender=f]`, and return its label."""
    label, features = parse_head("@" + head.removeprefix("@"), None)
    lines = FeatureLines(cases=[(Case(label, (), None), features)])
    files = [file for grammar in grammars for file in _grammar_files(grammar)]
    grammar = _load([], files, _search_folders(indir), (), encoding, lines=lines)
    return grammar, next(case.label for case in grammar.cases if not case.source)


def _loaded(
    grammars: Sequence[str | Path],
    indir: str | Path | None,
    known: Collection[str],
    encoding: str | None,
    with_classes: bool = False,
) -> Grammar:
    folders = _search_folders(indir)
    files = [file for grammar in grammars for file in _grammar_files(grammar)]
    return loaded_once(
        (files, folders, sorted(known), encoding, with_classes),
        lambda: _load([], files, folders, known, encoding, with_classes=with_classes),
    )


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
    lines: FeatureLines | None = None,
    with_classes: bool = False,
) -> Grammar:
    """One grammar from the name, text and path of each `given` file, and from the other `files`."""
    texts: dict[str, str] = {}
    importer = Importer(folders, encoding, texts, unsaved or {})
    reader = _Reader(encoding, list(files), importer.unsaved, lines or FeatureLines())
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
            lexicons, rest = _lexicons_apart(grammar, reader.featured.demanded(labels))
            grammar = _with_all_forms(rest, reader.featured, reader.paradigms)
            grammar = with_agreement(grammar, reader.featured, labels, with_classes)
            grammar = replace(grammar, patterns=joined([*lexicons, grammar.patterns]))
        return with_backward_apart(checked(grammar, known_labels, texts))


def _lexicons_apart(
    grammar: Grammar, demanded: set[str]
) -> tuple[list[Sequence[Pattern]], Grammar]:
    """Take out the large lexicons that features leave as they are, so that they stay packed."""
    lexicons, rest = list[Sequence[Pattern]](), list[Sequence[Pattern]]()
    for part in parts_of(grammar.patterns):
        is_apart = is_lexicon(part) and demanded.isdisjoint(Grammar(part).labels)
        (lexicons if is_apart else rest).append(part)
    return lexicons, replace(grammar, patterns=joined(rest))


def _with_all_forms(
    grammar: Grammar, lines: FeatureLines, paradigms: Mapping[str, Paradigm]
) -> Grammar:
    """Apply the defaults and the paradigms to `lines`, and return the grammar of the other ones.

    A default may name a paradigm, but the features that a form has outrank the other defaults.
    """
    plain, featured = grammar.patterns, lines.patterns
    for names_paradigm in True, False:
        defaults = [
            each._replace(features=own)
            for each in lines.defaults
            if (own := tuple(f for f in each.features if (f.name == PARADIGM) == names_paradigm))
        ]
        rest, featured = with_defaults(plain, featured, defaults)
        plain = tuple(rest)
        featured = list(inflected(featured, paradigms)) if names_paradigm else featured
    warn_of_slips(featured)
    lines.patterns = featured
    return replace(grammar, patterns=plain)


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
    featured: FeatureLines
    paradigms: dict[str, Paradigm] = field(default_factory=lambda: defaultdict(Paradigm))

    def unpack(self, members: Grammar, name: str) -> Grammar:
        from cascade.grammar.fst.archive import unpack_archive

        exports, text = unpack_archive(members.exports)
        return replace(self.parse(text, name, []), exports=exports)

    def parse(self, text: str, name: str, folders: list[Path]) -> Grammar:
        parts, exports = list[Sequence[Pattern]](), list[Export]()
        edits, cases, values, traits = list[Edit](), list[Case](), list[Value](), list[Trait]()
        for statement in scan(text, name):
            check_direction(statement)
            written = statement.text, statement.place, statement.direction
            match statement.kind:
                case "pattern":
                    parts.append(self._unfeatured(parse_pattern(*written)))
                case "lexicon":
                    lexicon = read_lexicon(statement, folders, self.encoding, self.unsaved)
                    parts.append(lexicon.grammar.patterns or self._unfeatured(lexicon.lines))
                    exports += lexicon.grammar.exports
                case "paradigm":
                    self._paradigm(statement, folders)
                case "default":
                    self.featured.defaults.append(parse_default(statement.text, statement.place))
                case "include":
                    self.files += _included(statement, folders)
                case "edit":
                    edits.append(parse_edit(statement.text, statement.place))
                case "test" | "reject":
                    case, features = parse_case(*written)
                    cases += [case] * (not features)
                    self.featured.cases += [(case, features)] * bool(features)
                case "value":
                    values += parse_values(statement.text, statement.place)
                case "rewrite" | "unknown":
                    traits += parse_traits(statement.text, statement.place)
        runs = groupby(parts, lambda part: isinstance(part, tuple))
        patterns = joined(tuple(chain(*own)) if is_small else joined(own) for is_small, own in runs)
        return Grammar(patterns, (*edits,), (*cases,), (*exports,), (), (*values,), (*traits,))

    def _unfeatured(self, lines: Iterable[Pattern | Featured]) -> tuple[Pattern, ...]:
        own = list(lines)
        self.featured.patterns += (line for line in own if isinstance(line, Featured))
        return tuple(line for line in own if isinstance(line, Pattern))

    def _paradigm(self, statement: Statement, folders: list[Path]) -> None:
        if not (named := parse_paradigm_files(statement.text)):
            name, cell = parse_cell(statement.text, statement.place)
            self.paradigms[name].cells.append(cell)
            return
        from cascade.morphology.files.reading import read_forms

        source, target = (
            read_forms(find_file(file, folders, statement.place), self.encoding) if file else None
            for file in named[1:]
        )
        self.paradigms[named[0]].forms = source, target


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
