"""Fluent's messages, terms and attributes. Each variant of a selector is a text of its own."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from fluent.syntax import FluentParser, ast

from cascade.formats.messages.catalogue import RawFile
from cascade.formats.messages.cldr import CATEGORIES
from cascade.formats.passages.inline import Code, Content, Piece, word_code
from cascade.formats.passages.outline import TOO_DEEP, Node, Plural, comment_in, indent_of
from cascade.formats.passages.passage import Passage
from cascade.formats.passages.splicing import Lines, Part
from cascade.formats.resources.resource import ResourceFile
from cascade.support.errors import InputError, Place

_NO_PROSE = re.compile(r"(?i)(?:.*access|command)?key(?:code)?|style")  # names of attributes
_SYNTAX = re.compile(r"[{}]|(?<=\n)[\[*. ]")
_ESCAPED = re.compile(r'\{ *"([{}\[*. ])" *\}')
_INDENT = "    "


def read(raw: RawFile) -> ResourceFile:
    lines, text = Lines(raw.text), raw.text.replace("\ufeff", "\n", raw.text.startswith("\ufeff"))
    root = Node("", 0, len(text), inner=0)
    try:
        for entry in FluentParser(with_spans=True).parse(text).body:
            if isinstance(entry, ast.Junk):
                fault: Any = entry.annotations[0]
                place = Place(raw.name, lines.number(fault.span.start))
                raise InputError(f"broken Fluent: {fault.message}", place)
            if isinstance(entry, ast.Message | ast.Term):
                root.children.append(_Reader(raw, lines).entry(entry))
    except RecursionError:
        raise InputError(TOO_DEEP, Place(raw.name)) from None
    return ResourceFile(raw, root)


class _Reader:
    def __init__(self, raw: RawFile, lines: Lines) -> None:
        self._text, self._gap, self._lines = raw.text, raw.gap, lines

    def entry(self, entry: Any) -> Node:
        is_term = isinstance(entry, ast.Term)
        start, after = entry.id.span.start - is_term, self._text.index("=", entry.id.span.end) + 1
        value = self._node("", start, entry.value) if entry.value else Node("", start, after)
        # The attributes of a term are facts for the grammar, such as its gender.
        children = [value, *(self._attribute(each, not is_term) for each in entry.attributes)]
        node = Node("-" * is_term + entry.id.name, start, children[-1].end, None, children, start)
        for child in children if entry.comment else ():
            child.comment = comment_in(entry.comment.content)
        return node

    def _attribute(self, attribute: Any, may_be_prose: bool) -> Node:
        node = self._node(attribute.id.name, attribute.span.start, attribute.value)
        is_prose = may_be_prose and not _NO_PROSE.fullmatch(node.key)
        return node if is_prose else Node(node.key, node.start, node.end)

    def _node(self, key: str, start: int, pattern: Any) -> Node:
        """Return the node of a pattern. Its children are its selectors."""
        written = self._text[pattern.span.start : pattern.span.end]
        first = pattern.span.start + len(written) - len(written.lstrip(" \r\n"))
        node = Node(key, start, pattern.span.start + len(written.rstrip(" \r\n")))
        indent = indent_of(self._text, first) or (indent_of(self._text, start) or "") + _INDENT
        content = Content(list(self._pieces(pattern, node)), True, self._gap)
        node.passage = Passage(
            first, node.end, content, partial(_spelled, self._lines.end + indent)
        )
        return node

    def _pieces(self, pattern: Any, node: Node) -> Iterator[Piece]:
        for element in pattern.elements:
            if isinstance(element, ast.TextElement):
                yield element.value
                continue
            span = element.span.start, element.span.end
            written = self._text[slice(*span)]
            if isinstance(element.expression, ast.SelectExpression):
                key = str(len(node.children))
                node.children.append(self._selector(key, span, element.expression))
                yield word_code(written, "{select}", [span])
            elif literal := _ESCAPED.fullmatch(written):
                yield literal[1]
            else:
                yield word_code(written, f"{{ {written[1:-1].strip()} }}")

    def _selector(self, key: str, span: tuple[int, int], selector: Any) -> Node:
        node, default = Node(key, *span), ""
        for variant in selector.variants:
            name = getattr(variant.key, "name", None) or variant.key.value
            node.children.append(child := self._node(name, variant.span.start, variant.value))
            child.label = variant.span.start, self._text.index("]", variant.key.span.end) + 1
            default = name if variant.default else default
        forms = {name: child for name, child in node.by_key.items() if name in CATEGORIES}
        are_counts = all(name in forms or not name[0].isalpha() for name in node.by_key)
        is_counted = not isinstance(selector.selector, ast.TermReference)
        # A selector with nothing but `other` is often a hook for a gender, and has no count.
        first = node.children[0]
        has_count = len(node.children) > 1 or "$" in self._text[first.start : first.end]
        if default == "other" and are_counts and is_counted and has_count:
            is_ordinal = "ordinal" in self._text[span[0] : node.children[0].start]
            node.plurals = [Plural(forms, label=_label, is_ordinal=is_ordinal)]
        return node


def _label(key: str, like: str) -> str:
    return "*[other]" if key == "other" else " " * like.startswith("*") + f"[{key}]"


def _spelled(new_line: str, pieces: Sequence[Piece]) -> list[Part]:
    """What Fluent would take for syntax, or would drop, is written as a string literal."""
    parts: list[Part] = []
    for number, piece in enumerate(pieces):
        if isinstance(piece, Code):
            parts += piece.parts or [piece.written]
            continue
        edges = [r"\A[\[*. ]"] * (number == 0) + [r" \Z"] * (number + 1 == len(pieces))
        text = re.sub("|".join([_SYNTAX.pattern, *edges]), r'{"\g<0>"}', piece.replace("\r", ""))
        parts.append(text.replace("\n", new_line))
    return parts
