"""Completes labels after an `@`, and names within a Thrax statement."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from lsprotocol import types as lsp

from cascade.grammar.thrax.functions import FUNCTIONS, usage
from cascade.workbench.language_server.index import Span
from cascade.workbench.language_server.navigation import imported_file, label_mentions
from cascade.workbench.language_server.project import Project

Kind = lsp.CompletionItemKind
Offer = tuple[str, Kind, str]  # With its detail. The first offer of a name counts.

_LABEL = re.compile(r"(?:(?<![^\s#(|\]])@-?|^\s*lexicon\b.*\bas\s+)((?:\w[\w.-]*)?)$")
_NAME = re.compile(r"((?:\w+\.)*)(\w*)$")
_CLOSED = re.compile(r"""(?:[^"'#]|"(?:\\.|[^"\\])*"|'[^']*'|#.*\n)*+""")
_KINDS = {"func": Kind.Function, "import": Kind.Module}


def complete(
    project: Project, path: Path, offset: int, levels: Mapping[str, int]
) -> list[lsp.CompletionItem]:
    index = project.index(path)
    text, span = index.text, index.statement_at(offset)
    before = text.content[text.starts[text.line_at(offset)] : offset]
    if span is None:
        return []
    if span.is_thrax:
        name = _NAME.search(before)
        if not (name and _CLOSED.fullmatch(text.content, span.start, offset)):
            return []
        typed, offers = name[2], _names(project, path, span, name[1].split(".")[:-1])
    elif (label := _LABEL.search(before)) and offset <= index.end_of_code(span):
        typed, offers = label[1], _labels(project, path, offset, levels)
    else:
        return []
    replaced = text.range(offset - len(typed), offset)
    items: dict[str, lsp.CompletionItem] = {}
    for word, kind, detail in offers:
        if word not in items:
            edit, rank = lsp.TextEdit(replaced, word), f"{len(items):05}"
            items[word] = lsp.CompletionItem(
                word, kind=kind, detail=detail, sort_text=rank, text_edit=edit
            )
    return list(items.values())


def _labels(
    project: Project, path: Path, offset: int, levels: Mapping[str, int]
) -> Iterator[Offer]:
    """Those of the grammar, then those of other neighbours, which using one would draw in."""
    for file, each in label_mentions(project, path):
        if each.defines and not (file == path and each.start <= offset <= each.end):
            level = f"level {levels[each.name]}, " if each.name in levels else ""
            yield each.name, Kind.Class, level + file.name
    for file in project.grammars_in(path.parent):
        if file != path:
            for label in sorted(project.index(file).defined_labels):
                yield label, Kind.Class, file.name


def _names(project: Project, path: Path, span: Span, aliases: list[str]) -> Iterator[Offer]:
    if not (owner := imported_file(project, path, aliases)):
        return
    index = project.index(owner)
    if not aliases:
        own = (each for each in index.definitions("local") if each.statement == span)
        yield from ((each.name, Kind.Variable, "local") for each in own)
    for each in index.definitions("name"):
        kind = each.statement.kind
        is_above = each.start < span.start or "func" in (kind, span.kind)
        if kind != "rule" if aliases else is_above:
            yield each.name, _KINDS.get(kind, Kind.Variable), kind
    if not aliases:
        yield from ((name, Kind.Function, usage(name)) for name in FUNCTIONS)
