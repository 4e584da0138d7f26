"""Cuts a paragraph of Markdown into marks. markdown-it reads it, but does not tell the places."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from heapq import merge
from typing import Any

from markdown_it import MarkdownIt, rules_inline
from markdown_it.common.utils import unescapeAll
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

from cascade.formats.documents.html_marks import HtmlScanner
from cascade.formats.documents.marks import TEMPLATE, Mark, Role

DEEPEST = 100
_LONGEST_TARGET = 5000  # A longer one is an embedded image.
_Rule = Callable[[StateInline, bool], bool]
# Common additions to CommonMark. These start a line: alerts, footnotes, containers, tabs,
# definitions, formulas and the code of MDX.
_LINE_MARKER = re.compile(
    r"\[![\w-]+\][+-]?|\[\^[^\s\]]+\]:|:{3,}[ \t]*(?:\{[^\n]*|[\w-]*)|:(?= )"
    r'|(?:!!!|\?\?\?\+?) [\w -]+"?|===[!+]* "'
    r"""|import (?:[^\n]*? from )?["'][^\n]*|export (?:const|default|function) (?s:.*)"""
    r"|\$\$(?:[^$]|\$(?!\$)){0,5000}+(?:\$\$)?"
)
_TITLED_LINE = re.compile(r'(?m)^[ \t]*(?::{3,}|!!!|\?\?\?|===|\[![\w-]+\])[^\n]*?("?[ \t]*)$')
_TASK = re.compile(r"\[[ xX]\](?=\s)")
_ALONE = re.compile(r"\[\^[^\s\]]{1,99}\]|\{:? ?[#.][\w-][^{}\n]{0,200}\}|\[\[[\w-]+\]\]$")
_WORD = re.compile(
    rf"{TEMPLATE}|\$(?=[^\s$])[^$\n]{{1,200}}(?<=\S)\$(?!\w)|(?<!\w):[a-z][a-z\d_+-]{{1,40}}:(?!\w)",
    re.DOTALL,
)
_TITLE = re.compile(
    r"""\s("(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|\((?:[^()\\]|\\.)*+\))\s*\Z""", re.S
)
_RULES: dict[str, _Rule] = {
    "newline": rules_inline.newline,
    "escape": rules_inline.escape,
    "backticks": rules_inline.backtick,
    "strikethrough": rules_inline.strikethrough.tokenize,
    "emphasis": rules_inline.emphasis.tokenize,
    "link": rules_inline.link,
    "image": rules_inline.image,
    "autolink": rules_inline.autolink,
    "html_inline": rules_inline.html_inline,
}


@cache
def markdown_parser() -> MarkdownIt:
    """Return a parser that leaves the paragraphs alone until it is asked for their tokens."""
    options = {"inline_definitions": True, "maxNesting": DEEPEST}
    parser = MarkdownIt("commonmark", options).enable(["table", "strikethrough"])
    parser.core.ruler.disable(["inline", "text_join"])
    parser.inline.ruler2.disable("fragments_join")
    parser.inline.ruler.before("text", "addition", _addition)
    parser.validateLink = lambda url: True  # type: ignore[method-assign]
    for name, rule in _RULES.items():
        parser.inline.ruler.at(name, _placing(name, rule))
    return parser


def _addition(state: StateInline, silent: bool) -> bool:
    text, start = state.src, state.pos
    if text[start] not in "[:!?${=ie":
        return False
    patterns: list[tuple[re.Pattern[str], Role]] = [(_ALONE, "alone"), (_WORD, "word")]
    if not text[max(start - 200, 0) : start].rpartition("\n")[2].strip():
        patterns.insert(0, (_TASK if not start and _TASK.match(text) else _LINE_MARKER, "block"))
    for pattern, role in patterns:
        if found := pattern.match(text, start, state.posMax):
            if not silent:
                role = "alone" if found[0].startswith("{%") else role
                state.push("addition", "", 0).meta = {"span": found.span(), "role": role}
            state.pos = found.end()
            return True
    return False


def _placing(name: str, rule: _Rule) -> _Rule:
    """Return a rule that notes the span of each token that it makes."""

    def placed(state: StateInline, silent: bool) -> bool:
        # The text before becomes a token first, unless it is only the spaces of a line break.
        start, first = state.pos, len(state.tokens) + bool(state.pending and name != "newline")
        if not rule(state, silent):
            return False
        tokens, end = [] if silent else state.tokens[first:], state.pos
        if name in ("emphasis", "strikethrough"):
            for token in tokens:
                token.meta["span"] = start, (start := start + len(token.content))
        elif tokens and name in ("link", "image"):
            state.pos = bracket = start + (name == "image")
            middle = state.md.helpers.parseLinkLabel(state, bracket)
            state.pos = end
            tokens[0].meta |= {"span": (start, bracket + 1), "closing": (middle, end)}
            tokens[-1].meta |= {"span": (middle, end)} if name == "link" else {}
        elif tokens:
            tokens[-1].meta |= {"span": (start, end), "role": "word" * (name == "autolink")}
        return True

    return placed


class InlineReader:
    """Reads stretches of one text, in which the marks of quotes and lists are blanked out.

    Attributes:
        captions: the spans of the images' descriptions, which are Markdown themselves.
        titles: the spans of the titles, with their quotes.
    """

    def __init__(self, text: str, references: dict[str, Any]) -> None:
        self._text, self._env = text, {"references": references}
        self.html = HtmlScanner(text)
        self.captions, self.titles = list[tuple[int, int]](), list[tuple[int, int]]()

    def marks(self, start: int, end: int) -> list[Mark]:
        return list(self.html.classified(self._with_texts(start, end)))

    def _with_texts(self, start: int, end: int) -> Iterator[Mark]:
        parser, done = markdown_parser(), start
        source = self._text[start:end].replace("\r\n", "\n ").replace("\r", "\n")
        codes = self._codes(parser.inline.parse(source, parser, self._env, []), start)
        # The title of a container ends with its line.
        ends = (
            Mark("block", start + f.start(1), start + f.end())
            for f in _TITLED_LINE.finditer(source)
        )
        for mark in *merge(codes, ends, key=lambda each: each.start), None:
            first = max(mark.start, done) if mark else end
            if first > done:
                yield Mark("text", done, first, unescapeAll(self._text[done:first]))
            if mark:
                yield mark._replace(start=first)
                done = max(mark.end, done)

    def _codes(self, tokens: list[Token], base: int) -> Iterator[Mark]:
        text, links = self._text, list[int]()
        for token in (each for each in tokens if "span" in each.meta):
            start, end = (base + offset for offset in token.meta["span"])
            kind, _, side = token.type.partition("_")
            if role := token.meta.get("role"):
                yield Mark(role, start, end)
            elif kind in ("em", "strong", "s"):
                # The two letters of a strong mark are two tokens, of which the inner one is it.
                start -= token.type == "strong_open"
                end += token.type == "strong_close"
                yield Mark("open" if side == "open" else "close", start, end, kind, is_bound=True)
            elif token.type == "link_open":
                links.append(end)
                yield Mark("open", start, end, "link", is_bound=True, label="<a>")
            elif token.type == "link_close":
                parts = self._closing(links.pop(), start, end)
                yield Mark("close", start, end, "link", is_bound=True, parts=parts)
            elif kind == "image":
                yield self._image(start, *(base + offset for offset in token.meta["closing"]))
            elif kind == "code":
                yield Mark("word", start, end)
            elif kind == "hardbreak":
                while text[start] != "\\" and text[start - 1] == " ":
                    start -= 1
                yield Mark("break", start, end, "br")
            elif kind == "html":
                yield from (each for each in self.html.marks(start, end) if each.role != "block")

    def _closing(self, text_start: int, start: int, end: int) -> tuple[str | tuple[int, int], ...]:
        """A reference that has only its text must name its target, since the text will change."""
        if self._text[start:end] in ("]", "][]"):
            return (f"][{' '.join(self._text[text_start:start].split())}]",)
        self.note_title(start, end, is_inline=True)
        return ((start, end),)

    def _image(self, start: int, middle: int, end: int) -> Mark:
        if self._text[middle:end] not in ("]", "][]"):
            self.captions.append((start + len("!["), middle))
        self.note_title(middle, end, is_inline=True)
        return Mark("word", start, end, label="{image}")

    def note_title(self, start: int, end: int, is_inline: bool) -> None:
        """Note the title of a link's target, or of a reference's definition."""
        written = self._text[start:end]
        if len(written) > _LONGEST_TARGET or (is_inline and not written.startswith("](")):
            return
        found = _TITLE.search(written[: len(written) - is_inline], 3 if is_inline else 0)
        if found and written[: found.start()].strip() not in ("](", ""):
            self.titles.append((start + found.start(1), start + found.end(1)))
