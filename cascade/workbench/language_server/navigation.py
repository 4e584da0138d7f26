"""Definitions, references and the outline."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lsprotocol import types as lsp

from cascade.workbench.language_server.index import Index, Mention
from cascade.workbench.language_server.project import Project

_TOP = lsp.Range(lsp.Position(0, 0), lsp.Position(0, 0))
_SYMBOLS = {
    "pattern": lsp.SymbolKind.Class,
    "lexicon": lsp.SymbolKind.Class,
    "export": lsp.SymbolKind.Class,
    "rule": lsp.SymbolKind.Variable,
    "func": lsp.SymbolKind.Function,
    "import": lsp.SymbolKind.Module,
}


class Found(NamedTuple):
    path: Path
    mention: Mention


def label_mentions(project: Project, path: Path) -> list[Found]:
    """All of them, in the grammar that a file belongs to. The file's own come first."""
    files = project.grammar_of(path)
    found = (Found(file, each) for file in files for each in project.index(file).mentions)
    return [each for each in found if each.mention.kind == "label"]


def imported_file(project: Project, path: Path, aliases: list[str]) -> Path | None:
    """The file that `a.b.` leads to."""
    for alias in aliases:
        name = project.index(path).imports.get(alias)
        if not (name and (found := project.find(name, path))):
            return None
        path = found[0]
    return path


def definitions_of(project: Project, path: Path, mention: Mention) -> list[Found]:
    if mention.kind == "label":
        found = (each for each in label_mentions(project, path) if each.mention.defines)
        return [each for each in found if each.mention.name == mention.name]
    *aliases, name = mention.name.split(".")
    if not (owner := imported_file(project, path, aliases)):
        return []
    return [
        Found(owner, each)
        for each in project.index(owner).definitions(mention.kind)
        if each.name == name and (each.kind != "local" or each.statement == mention.statement)
    ]


def definitions(project: Project, path: Path, mention: Mention) -> list[lsp.Location]:
    """Each line that adds to a category, and its lexicons; a name's statement; or a file."""
    if mention.kind == "file":
        return [lsp.Location(project.uri_of(to), _TOP) for to in project.find(mention.name, path)]
    found = definitions_of(project, path, mention)
    tables = dict.fromkeys(table for each in found for table in lexicons_of(project, each))
    tops = [lsp.Location(project.uri_of(table), _TOP) for table in tables]
    return [_location(project, each) for each in found] + tops


def lexicons_of(project: Project, found: Found) -> list[Path]:
    named = project.named_by(found.path, "lexicon")
    return [table for name, table in named if name.statement == found.mention.statement]


def references(
    project: Project, path: Path, mention: Mention, with_definitions: bool
) -> list[lsp.Location]:
    """All that leads to one of the same definitions. An export counts as label and as name."""
    if mention.kind == "file":
        targets, files = project.find(mention.name, path), project.all_grammars()
        found = [Found(f, m) for f in files for m, to in project.named_by(f) if to in targets]
    elif defined := definitions_of(project, path, mention):
        found = list(_leading_to(project, path, defined))
    else:
        found = [Found(path, m) for m in project.index(path).mentions if m.name == mention.name]
    places = {(each.path, each.mention.start): each for each in found}
    kept = (each for each in places.values() if with_definitions or not each.mention.defines)
    return [_location(project, each) for each in kept]


def _leading_to(project: Project, path: Path, defined: list[Found]) -> Iterator[Found]:
    name = defined[0].mention.name
    wanted = {(each.path, each.mention.start) for each in defined}
    own = project.grammar_of(path)
    for file in project.with_all_read([*own, *project.all_grammars()]):
        leads: dict[object, bool] = {}
        for each in project.index(file).mentions:
            is_named = each.name == name or (each.kind == "name" and each.name.endswith(f".{name}"))
            if each.kind == "file" or not is_named:
                continue
            key = each.kind, each.name, each.kind == "local" and each.statement
            if key not in leads:
                ends = definitions_of(project, file, each)
                leads[key] = any((end.path, end.mention.start) in wanted for end in ends)
                # An included file does not know the grammar that it is a part of.
                leads[key] |= each.kind == defined[0].mention.kind == "label" and file in own
            if leads[key]:
                yield Found(file, each)


def _location(project: Project, found: Found) -> lsp.Location:
    span = project.text(found.path).range(found.mention.start, found.mention.end)
    return lsp.Location(project.uri_of(found.path), span)


def outline(index: Index) -> list[lsp.DocumentSymbol]:
    """One entry for each Thrax definition, and for each run of lines that add to one category."""
    symbols: list[lsp.DocumentSymbol] = []
    for each in index.mentions:
        span = each.statement
        if not each.defines or each.kind != ("name" if span.is_thrax else "label"):
            continue
        whole = index.text.range(span.start, span.end)
        detail = "patterns" if span.kind == "pattern" else span.kind
        if symbols and (symbols[-1].name, symbols[-1].detail) == (each.name, "patterns"):
            symbols[-1].range.end = whole.end
        else:
            name = index.text.range(each.start, each.end)
            symbols.append(lsp.DocumentSymbol(each.name, _SYMBOLS[span.kind], whole, name, detail))
    return symbols
