"""An HTML page or fragment. Its text and some attributes are translated, and no tag changes."""

import html
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial

from cascade.formats.documents.document import Document
from cascade.formats.documents.html_marks import HtmlScanner, UnclosedError
from cascade.formats.documents.kinds import CAPTION, CELL, HEADING, PARAGRAPH
from cascade.formats.documents.marks import Mark, pieces_of, runs, span_of, spellings, text_marks
from cascade.formats.messages.catalogue import RawFile
from cascade.formats.passages.inline import Content, Piece
from cascade.formats.passages.passage import Passage, parts_of
from cascade.formats.passages.splicing import Lines, Part
from cascade.support.errors import InputError, Place
from cascade.text.tokenizer import Kind, scan

_KINDS = {
    **dict.fromkeys(("title", "h1", "h2", "h3", "h4", "h5", "h6", "summary", "dt"), HEADING),
    **dict.fromkeys(("td", "th"), CELL),
}


def read(raw: RawFile) -> Document:
    scanner = HtmlScanner(raw.text)
    passages = _passages_of(raw, scanner, is_fragment=False)
    mark = None
    if span := scanner.language:
        code = [raw.text[slice(*span)].strip("\"'")]
        mark = Passage.of_string(*span, code, lambda own: f'"{own.replace("_", "-")}"')
    return Document(raw, passages, mark)


def read_fragment(raw: RawFile) -> Document:
    """Read a message, whose tags and attributes stay, so that its stored translation is found."""
    return Document(raw, _passages_of(raw, HtmlScanner(raw.text), is_fragment=True))


def _passages_of(raw: RawFile, scanner: HtmlScanner, is_fragment: bool) -> list[Passage]:
    start = int(raw.text.startswith("\ufeff"))
    try:
        marks = list(scanner.classified(scanner.marks(start, len(raw.text), not is_fragment)))
    except UnclosedError as error:
        cause, offset = error.args
        raise InputError(cause, Place(raw.name, Lines(raw.text).number(offset))) from None
    if is_fragment:
        marks = [_labelled_as_written(mark, raw.text) for mark in marks]
        return list(html_passages(raw.text, marks, raw.gap))
    return [*html_passages(raw.text, marks, raw.gap), *attribute_passages(scanner, raw.gap)]


def _labelled_as_written(mark: Mark, text: str) -> Mark:
    if mark.role not in ("open", "alone", "break"):
        return mark
    tokens = scan(written := text[mark.start : mark.end])
    is_simple = written.isascii() and written.isprintable() and len(tokens) == 1
    is_tag = is_simple and tokens[0].kind is Kind.TAG and mark.name and written[1] != "/"
    return mark._replace(label=written if is_tag else "", is_bound=True)


def html_passages(text: str, marks: Iterable[Mark], gap: str) -> Iterator[Passage]:
    row, kind = list[Mark](), PARAGRAPH
    for mark in *marks, Mark("block", 0, 0):
        if mark.role != "block":
            row.append(mark)
            continue
        for run in runs(row):
            spell = partial(_spelled, spellings(run, text), "")
            yield Passage(
                *span_of(run, text), Content(pieces_of(run, text), False, gap), spell, kind
            )
        is_closing = text.startswith("</", mark.start)
        row, kind = [], PARAGRAPH if is_closing else _KINDS.get(mark.name, PARAGRAPH)


def attribute_passages(scanner: HtmlScanner, gap: str) -> Iterator[Passage]:
    text = scanner.text
    for start, end in scanner.attributes:
        quote = text[start] if text[start] in "\"'" else ""
        for run in runs(text_marks(text, start + len(quote), end - len(quote))):
            spell = partial(_spelled, spellings(run, text), quote or None)
            content = Content(pieces_of(run, text), False, gap)
            yield Passage(*span_of(run, text), content, spell, CAPTION)


def _spelled(written: Mapping[int, str], quote: str | None, pieces: Sequence[Piece]) -> list[Part]:
    """`quote` is that of an attribute, which gets one if it is None."""
    special = {ord(each): html.escape(each) for each in "&<>" + ('"' if quote is None else quote)}
    parts = parts_of(
        pieces, lambda text: re.sub("[\r\n]+", " ", text).translate(special | dict(written))
    )
    return ['"', *parts, '"'] if quote is None else parts
