"""A Markdown page: CommonMark with tables, front matter, alerts and HTML."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from markdown_it.common.utils import unescapeAll
from markdown_it.token import Token

from cascade.formats.documents.document import Document
from cascade.formats.documents.front_matter import front_matter_of
from cascade.formats.documents.html import attribute_passages, html_passages
from cascade.formats.documents.html_marks import UnclosedError
from cascade.formats.documents.kinds import CAPTION, CELL, HEADING, PARAGRAPH
from cascade.formats.documents.markdown_inline import DEEPEST, InlineReader, markdown_parser
from cascade.formats.documents.markdown_spelling import Layout, MarkdownSpeller
from cascade.formats.documents.marks import ENTITY, pieces_of, runs, span_of, spellings
from cascade.formats.messages.catalogue import RawFile
from cascade.formats.passages.inline import Content
from cascade.formats.passages.passage import Passage
from cascade.formats.passages.splicing import LINE_END, Lines, Span
from cascade.support.errors import InputError, Place
from cascade.text.wrapping import width_of

_ESCAPE = rf"{ENTITY}|\\[!-/:-@\[-`{{-~]"
_CELL = re.compile(r"(?:[^|\\]|\\.?)*+")
_CONTAINERS = re.compile(r"(?:[ \t>]++|[-+*](?=\s)|\d{1,9}[.)](?=\s))*+")
_WRAPPED_TAG = re.compile(r"<[^<>\n]*+\n[^<>]*+>")
_NARROWEST = 60  # A paragraph of shorter lines is wrapped at this width.


class _Block(NamedTuple):
    """`kind` is that of a document's block, or the type of markdown-it's token."""

    kind: str
    lines: Sequence[Span]


def read(raw: RawFile) -> Document:
    front, lines, env = front_matter_of(raw), Lines(raw.text), dict[str, Any]()
    # Blanks keep every offset, and the front matter keeps its lines.
    body = re.sub(r"[^\r\n]", "", raw.text[: front.end]) + raw.text[front.end :]
    tokens = markdown_parser().parse(body, env)
    for token in (each for each in tokens if each.level >= DEEPEST - 1 and each.map):
        place = Place(raw.name, token.map[0] + 1 if token.map else 0)
        raise InputError(f"quotes or lists are nested more than {DEEPEST} deep", place)
    blocks = list(_blocks(raw.text, lines, tokens))
    page = _Page(raw, lines, _without_containers(raw.text, blocks), env.get("references", {}))
    try:
        passages = [passage for block in blocks for passage in page.passages(block)]
    except UnclosedError as error:
        raise InputError(error.args[0], Place(raw.name, lines.number(error.args[1]))) from None
    return Document(raw, [*front.passages, *passages], front.language_mark)


def _blocks(text: str, lines: Lines, tokens: Sequence[Token]) -> Iterator[_Block]:
    """Yield the blocks that may hold prose, with what each line has of them."""
    starts = [*lines.starts, len(text)]

    def spans(token: Token) -> Iterator[Span]:
        numbers = range(*token.map or (0, 0))
        for number, content in zip(numbers, token.content.split("\n"), strict=False):
            line = text[starts[number] : starts[number + 1]].replace("\0", "\ufffd")
            if (place := line.rfind(own := content.strip(" \t"))) >= 0 and own:
                yield starts[number] + place, starts[number] + place + len(own)

    cells: Iterator[Span] = iter(())
    for before, token in pairwise([Token("", "", 0), *tokens]):
        first, stop = (starts[min(n, len(starts) - 1)] for n in token.map or (0, 0))
        if token.type == "tr_open":
            cells = _cells(text, first, stop)
        elif token.type == "inline" and before.tag in ("td", "th"):
            yield from (_Block(CELL, [span]) for span in [next(cells, None)] if span)
        elif token.type == "inline":
            yield _Block(HEADING if before.markup[:1] == "#" else before.type, list(spans(token)))
        elif token.type == "html_block":
            yield _Block(token.type, list(spans(token)))
        elif token.type == "definition" and token.meta["title"] and token.meta["id"][0] not in "^/":
            yield _Block(token.type, [(first, stop)])


def _cells(text: str, start: int, end: int) -> Iterator[Span]:
    end = start + len(text[start:end].rstrip())
    start = found.end() if (found := _CONTAINERS.match(text, start, end)) else start
    start += text.startswith("|", start)
    while start <= end and (cell := _CELL.match(text, start, end)):
        yield cell.span()
        start = cell.end() + 1


def _without_containers(text: str, blocks: Sequence[_Block]) -> str:
    """Return the text with spaces for the `>` before a block's later lines."""
    pieces, done = list[str](), 0
    for block in blocks:
        for (_, end), (start, _) in pairwise(block.lines):
            pieces += text[done:end], text[end:start].replace(">", " ")
            done = start
    return "".join(pieces) + text[done:]


class _Page:
    def __init__(
        self, raw: RawFile, lines: Lines, blanked: str, references: dict[str, Any]
    ) -> None:
        self._raw, self._lines, self._text, self._references = raw, lines, blanked, references

    def passages(self, block: _Block) -> Iterator[Passage]:
        if not block.lines:
            return
        reader = InlineReader(self._text, self._references)
        start, end = block.lines[0][0], block.lines[-1][1]
        if block.kind == "definition":
            reader.note_title(start, end, is_inline=False)
        elif block.kind == "html_block":
            marks = reader.html.classified(reader.html.marks(start, end))
            yield from html_passages(self._text, marks, self._raw.gap)
        else:
            yield from self._prose(reader, block, start, end)
        for span in reader.captions:  # An image within a description adds to this list.
            yield from self._prose(reader, block._replace(kind=CAPTION), *span, block.kind == CELL)
        yield from (self._title(*span, block.kind == CELL) for span in reader.titles)
        # A tag alone is a paragraph only while it is wrapped, and on one line would be a block.
        if block.kind == "html_block" or not _WRAPPED_TAG.fullmatch(self._text, start, end):
            yield from attribute_passages(reader.html, self._raw.gap)

    def _prose(
        self, reader: InlineReader, block: _Block, start: int, end: int, in_cell: bool = False
    ) -> Iterator[Passage]:
        text, may_wrap = self._text, block.kind.endswith("_open")
        kind = {"paragraph_open": PARAGRAPH, "heading_open": HEADING}.get(block.kind, block.kind)
        for run in runs(reader.marks(start, end)):
            first, last = span_of(run, text)
            is_first = not text[max(self._lines.start(first), start) : first].strip()
            layout = Layout(in_cell or kind == CELL, may_wrap and is_first)
            if may_wrap and (inner := LINE_END.search(text, first, last)):
                layout = self._wrapping(layout, first, inner.end(), last)
            escapes = spellings(run, text, _ESCAPE, unescapeAll)
            spell = MarkdownSpeller(text, self._references, run, escapes, layout)
            yield Passage(
                first, last, Content(pieces_of(run, text), False, self._raw.gap), spell, kind
            )

    def _wrapping(self, layout: Layout, start: int, second_line: int, end: int) -> Layout:
        text, line_start = self._raw.text, self._lines.start(start)
        width = max(map(width_of, LINE_END.split(text[line_start:end])))
        indent = re.compile(r"[ \t>]*").match(text, second_line)
        new_line = self._lines.end + (indent[0] if indent else "")
        column = width_of(text[line_start:start])
        return layout._replace(width=max(width, _NARROWEST), column=column, new_line=new_line)

    def _title(self, start: int, end: int, in_cell: bool) -> Passage:
        title = " ".join(unescapeAll(self._text[start + 1 : end - 1]).split())
        special = self._text[start] + self._text[end - 1] + "|" * in_cell
        passage = Passage.of_string(start + 1, end - 1, [title], partial(_escaped_title, special))
        return Passage(passage.start, passage.end, passage.content, passage.spell, CAPTION)


def _escaped_title(special: str, title: str) -> str:
    return re.sub(rf"[\\{re.escape(special)}]|&(?=#?\w+;)", r"\\\g<0>", " ".join(title.split()))
