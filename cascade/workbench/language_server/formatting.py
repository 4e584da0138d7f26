"""Formats a text by changing only the white space between its tokens.

A statement is changed only if the parser reads it, and reads the same from it afterwards.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lsprotocol import types as lsp

from cascade.workbench.language_server.index import Index, Span
from cascade.workbench.language_server.parsing import meaning_of
from cascade.workbench.language_server.tokens import Token

_INDENT = "  "
_OPENING, _CLOSING = ("(", "[", "{"), (")", "]", "}")
# The operators with no space after them, and those with none before them.
_THRAX_TIGHT = {"(", "[", "."}, {")", "[", "]", ".", ",", ";", "*", "+", "?"}
_LINE_TIGHT = {"@(", "|", "[", "=", "!="}, {"|", ")", ")?", "]", "=", "!=", ",", ";"}


class _Gap(NamedTuple):
    """White space, what it should be, and the statements on either side of it."""

    start: int
    end: int
    wanted: str
    before: Span | None
    after: Span | None


def formatting_edits(index: Index) -> list[lsp.TextEdit]:
    text = index.text
    if "\r" in text.line_ends and len(text.line_ends) > 1:
        return []  # An editor ends a line there, but the loader sees a space.
    gaps = [gap for gap in _gaps(index) if text.content[gap.start : gap.end] != gap.wanted]
    inner: dict[Span, list[_Gap]] = defaultdict(list)
    for gap in gaps:
        if gap.before and gap.before == gap.after:
            inner[gap.before].append(gap)
    touched = {span for gap in gaps for span in (gap.before, gap.after) if span}
    kept = {span for span in touched if not _is_safe(index, span, inner[span])}
    line_end = next(iter(text.line_ends), "\n")
    return [
        lsp.TextEdit(text.range(gap.start, gap.end), gap.wanted.replace("\n", line_end))
        for gap in gaps
        if gap.before not in kept and gap.after not in kept
    ]


def _is_safe(index: Index, span: Span, gaps: list[_Gap]) -> bool:
    content, parts, done = index.text.content, list[str](), span.start
    for gap in gaps:
        parts += content[done : gap.start], gap.wanted
        done = gap.end
    meaning = meaning_of(index.written(span))
    return bool(meaning) and meaning == meaning_of("".join(parts) + content[done : span.end])


def _gaps(index: Index) -> Iterator[_Gap]:
    content, layout = index.text.content, _ThraxLayout()
    last, last_span = Token("", "", 0), None
    for token, span in index.all_tokens():
        written = content[last.end : token.start]
        breaks = "\n" * min(written.count("\n"), 2)
        if span is None or span != last_span:
            layout = _ThraxLayout()
            wanted = (breaks or " ") if last.text else ""
        elif span.is_thrax:
            wanted = breaks + layout.indent(token) if breaks else layout.space(last, token)
        else:
            wanted = _space_in_line(last, token, written)
        if token.kind == "comment" and written and last.text and not breaks:
            wanted = written  # Comments at the ends of lines may be lined up.
        yield _Gap(last.end, token.start, wanted, last_span, span)
        layout.passed(token)
        last, last_span = token, span
    yield _Gap(last.end, len(content), "\n" * bool(last.text), last_span, None)


def _space_in_line(left: Token, right: Token, written: str) -> str:
    if {left.kind, right.kind} & {"separator", "comment", "keyword"}:
        return " "
    return "" if _is_tight(left, right, _LINE_TIGHT) or not written else " "


def _is_tight(left: Token, right: Token, tight: tuple[set[str], set[str]]) -> bool:
    pairs = zip((left, right), tight, strict=True)
    return any(token.kind == "operator" and token.text in signs for token, signs in pairs)


class _ThraxLayout:
    """Follows the brackets of one statement. The writer's line breaks stay where they are."""

    def __init__(self) -> None:
        self._open: list[tuple[str, int]] = []  # Each bracket, with the depth of its line.
        self._depth, self._last_code, self._is_function = 0, "", False

    def passed(self, token: Token) -> None:
        if token.text in _OPENING:
            self._open.append(("body" if self._starts_body(token) else token.text, self._depth))
        elif token.text in _CLOSING and self._open:
            self._open.pop()
        if token.kind != "comment":
            self._last_code = token.text
        self._is_function |= token.text == "func"

    def _starts_body(self, token: Token) -> bool:
        return token.text == "{" and self._is_function and not self._open

    def indent(self, token: Token) -> str:
        """Return the indentation of a line that starts with this token."""
        bracket, depth = self._open[-1] if self._open else ("", 0)
        goes_on = bracket == "body" and self._last_code not in ("{", ";")
        is_outside = token.text in _CLOSING or self._starts_body(token)
        self._depth = depth if is_outside else depth + 1 + goes_on
        return _INDENT * self._depth

    def space(self, left: Token, right: Token) -> str:
        is_in_count = bool(self._open) and self._open[-1][0] == "{"
        starts_count = right.text == "{" and not self._starts_body(right)
        is_tight = is_in_count or starts_count or _is_tight(left, right, _THRAX_TIGHT)
        return "" if is_tight and right.kind != "comment" else " "
