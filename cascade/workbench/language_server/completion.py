"""Completes labels after an `@`, features in brackets, and names within a Thrax statement."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from lsprotocol import types as lsp

from cascade.grammar.syntax.sides import LABEL
from cascade.grammar.thrax.functions import FUNCTIONS, usage
from cascade.workbench.language_server.features import features_in
from cascade.workbench.language_server.index import Index, Span
from cascade.workbench.language_server.navigation import imported_file, label_mentions
from cascade.workbench.language_server.project import Project

Kind = lsp.CompletionItemKind
Offer = tuple[str, Kind, str]  # With its detail. The first offer of a name counts.

_LABEL = re.compile(r"(?:(?<![^\s#(|\]])@-?|['\"]\s*as\s+)((?:\w[\w.-]*)?)$")
# An open bracket after a label, after the name of a paradigm, or at the start of an alternative.
_BRACKET = re.compile(
    rf"(?:(?:(?<![^\s#(|\]])@-?|\bas\s+)({LABEL})(?::\d+)?|^\s*paradigm\s+\w+|@\((?:.*\|)?\s*)"
    r"\[([^\[\]#@]*)$"
)
_FEATURE = re.compile(r"(?:(\w+)\s*!?=\s*((?:\w+/)*))?(\w*)$")
_NAME = re.compile(r"((?:\w+\.)*)(\w*)$")
_CLOSED = re.compile(r"""(?:[^"'#]|"(?:\\.|[^"\\])*"|'[^']*'|#.*\n)*+""")
_KINDS = {"func": Kind.Function, "import": Kind.Module}


def complete(
    project: Project, path: Path, offset: int, levels: Mapping[str, int], trigger: str | None
) -> list[lsp.CompletionItem]:
    """`trigger` is the character on which the editor asked by itself, if it did."""
    index = project.index(path)
    text, span = index.text, index.statement_at(offset)
    before = text.content[text.starts[text.line_at(offset)] : offset]
    if span is None or (span.is_thrax and trigger not in (None, ".")):
        return []
    if span.is_thrax:
        name = _NAME.search(before)
        if not (name and _CLOSED.fullmatch(text.content, span.start, offset)):
            return []
        typed, offers = name[2], _names(project, path, span, name[1].split(".")[:-1])
    elif _is_past_words(index, span, offset):
        return []
    elif (bracket := _BRACKET.search(before)) and (feature := _FEATURE.search(bracket[2])):
        typed, offers = feature[3], _features(project, path, offset, bracket, feature)
    elif label := _LABEL.search(before):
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


def _is_past_words(index: Index, span: Span, offset: int) -> bool:
    """Return whether the offset lies in a probability or in a comment."""
    kinds = (token.kind for token in index.tokens(span) if token.start < offset)
    return [None, *kinds][-1] in ("comment", "number")


def _features(
    project: Project, path: Path, offset: int, bracket: re.Match[str], typed: re.Match[str]
) -> Iterator[Offer]:
    """Yield names, or values after an `=`. Those of the category's own entries come first."""
    label, name = bracket[1], typed[1]
    known = list(features_in(project, path, offset))
    known.sort(key=lambda each: not (label and each.label == label))
    values: dict[str, dict[str, None]] = {}
    for each in known:
        values.setdefault(each.name, {}).update(dict.fromkeys(each.values))
    if name:
        others = (value for value in values.get(name, ()) if value not in typed[2].split("/"))
        yield from ((value, Kind.EnumMember, name) for value in others)
    else:
        yield from ((each, Kind.Property, "/".join(values[each])) for each in values)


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
