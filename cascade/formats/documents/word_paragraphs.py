"""Reads the runs of a Word paragraph as a text with codes, and writes a translation as runs.

The format that most of the text has needs no code. Any other is a pair, as a link is.
"""

import html
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element

from cascade.formats.documents.kinds import CAPTION, HEADING, PARAGRAPH
from cascade.formats.messages.catalogue import RawFile
from cascade.formats.passages.inline import Code, Content, Piece, word_code
from cascade.formats.passages.passage import Passage
from cascade.formats.passages.placed_xml import PlacedXml, as_xml_text
from cascade.formats.passages.splicing import Part, Span

_CHARACTERS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "\u2011", "softHyphen": ""}
_HINTS = {"proofErr", "lastRenderedPageBreak", "rPr"}  # Word finds the first two again by itself.
_WRAPPERS = {
    "hyperlink",
    "ins",
    "moveTo",
    "smartTag",
    "customXml",
    "sdt",
    "sdtContent",
    "bdo",
    "dir",
}
_RANGE = re.compile(r"(?:bookmark|commentRange|perm|move(?:From|To)Range)(Start|End)")
_CODE_STYLE = re.compile(r"(?i).*(?:code|verbatim|preformatted|keyboard|typewriter).*")
_HEADING_STYLE = re.compile(r"(?i).*(?:heading|title|berschrift).*")
_UNSEEN = re.compile(
    r"<(?:\w+:)?(?:lang|noProof)\b[^>]*/>|<(?:\w+:)?rFonts (?:\w+:)?hint=\"\w+\"/>"
)
_DESCRIPTION = re.compile(r'\s(?:descr|title)="([^"]+)"')


class _Item(NamedTuple):
    """A text with the properties of its run, or else a code."""

    piece: Piece
    properties: str | None = None


class WordPart:
    """One XML file of the archive, which starts at `base` in the document's text."""

    def __init__(self, raw: RawFile, text: str, base: int) -> None:
        self._xml, self._text, self._gap = PlacedXml(text, raw.name, base=base), raw.text, raw.gap
        self._w = self._prefix(self._xml.root)
        self._formats: dict[Code, str] = {}  # the properties of the runs within each pair

    def _prefix(self, element: Element) -> str:
        start = self._xml.extent(element).start + 1
        return self._text[start : self._text.index(element.tag, start)]

    def _span(self, element: Element) -> Span:
        start, _, _, end = self._xml.extent(element)
        return start, end

    def _written(self, element: Element | None) -> str:
        return "" if element is None else self._text[slice(*self._span(element))]

    def _style(self, element: Element, path: str) -> str:
        return "" if (found := element.find(path)) is None else found.get(f"{self._w}val", "")

    def passages(self) -> Iterator[Passage]:
        for element in self._xml.root.iter():
            if element.tag == "p" and self._prefix(element) == self._w:
                yield from self._paragraph(element)
            elif element.tag == "docPr":
                for found in _DESCRIPTION.finditer(self._text, *self._xml.extent(element)[:2]):
                    content = Content([html.unescape(found[1])], False, self._gap)
                    yield Passage(*found.span(1), content, _as_attribute, CAPTION)

    def _paragraph(self, paragraph: Element) -> Iterator[Passage]:
        style = self._style(paragraph, "pPr/pStyle")
        children = [child for child in paragraph if child.tag != "pPr"]
        if _CODE_STYLE.fullmatch(style) or not any(t.text for t in paragraph.iter("t")):
            return
        items = self._with_fields(children)
        # A bookmark may cut a word, so it is widened to all the paragraph.
        before, after = (
            [
                self._span(c)
                for c in children
                if (found := _RANGE.fullmatch(c.tag)) and found[1] == side
            ]
            for side in ("Start", "End")
        )
        usual, pieces = self._pieces(items)
        spell = partial(self._spelled, usual, before, after)
        span = self._span(children[0])[0], self._span(children[-1])[1]
        kind = HEADING if _HEADING_STYLE.fullmatch(style) else PARAGRAPH
        yield Passage(*span, Content(pieces, True, self._gap), spell, kind)

    def _with_fields(self, children: Sequence[Element], is_outer: bool = True) -> list[_Item]:
        """Return the items of some runs. A field is one word, unless it is a link round a text."""
        items, place = list[_Item](), 0
        while place < len(children):
            middle, last = self._field_at(children, place)
            start, end = self._span(children[place])[0], self._span(children[last])[1]
            if last == place:
                is_range = is_outer and _RANGE.fullmatch(children[place].tag)
                items += () if is_range else self._items(children[place])
            elif middle and re.search(r">\s*HYPERLINK\b", self._text[start:end]):
                inner = self._span(children[middle])[1], self._span(children[last])[0]
                items += self._wrapped((start, *inner, end), children[middle + 1 : last], "a")
            else:
                items.append(_Item(word_code(self._text[start:end], "{field}", [(start, end)])))
            place = last + 1
        return items

    def _field_at(self, children: Sequence[Element], first: int) -> tuple[int, int]:
        """Return where a field that starts here has its result and its end, if it ends at all."""
        depth = middle = 0
        for place in range(first, min(first + 200, len(children))):
            for mark in children[place].findall("fldChar"):
                kind = mark.get(f"{self._w}fldCharType")
                depth += (kind == "begin") - (kind == "end")
                middle = place if kind == "separate" and depth == 1 else middle
            if depth <= 0:
                return middle, place
        return 0, first

    def _items(self, element: Element) -> Iterator[_Item]:
        start, inner_start, inner_end, end = self._xml.extent(element)
        if element.tag == "r" and self._prefix(element) == self._w:
            yield from self._run(element)
        elif element.tag in _WRAPPERS and any(text.text for text in element.iter("t")):
            inner = [child for child in element if not child.tag.endswith("Pr")]
            extent = start, self._span(inner[0])[0] if inner else inner_start, inner_end, end
            yield from self._wrapped(extent, inner, "a" if element.tag == "hyperlink" else "span")
        elif element.tag in ("fldSimple", "oMath"):
            yield _Item(word_code(self._text[start:end], "{field}", [(start, end)]))
        elif element.tag not in _HINTS:
            yield _Item(self._alone(self._text[start:end], [(start, end)]))

    def _wrapped(
        self, extent: Sequence[int], inner: Sequence[Element], name: str
    ) -> Iterator[_Item]:
        opening, closing = self._text[slice(*extent[:2])], self._text[slice(*extent[2:])]
        start = Code(opening, ("start", name, opening), label=f"<{name}>")
        self._formats[start], pieces = self._pieces(self._with_fields(inner, is_outer=False))
        yield from map(_Item, (start, *pieces, Code(closing, ("end", name, ""), partner=start)))

    def _run(self, run: Element) -> Iterator[_Item]:
        properties, w = self._written(run.find("rPr")), self._w
        if _CODE_STYLE.fullmatch(self._style(run, "rPr/rStyle")):
            shown = f"`{''.join(text.text or '' for text in run.iter('t'))}`"
            yield _Item(word_code(self._written(run), shown, [self._span(run)]))
            return
        for child in run:
            if child.tag == "t" or (child.tag in _CHARACTERS and not child.attrib):
                yield _Item(_CHARACTERS.get(child.tag, child.text or ""), properties)
            elif child.tag not in _HINTS:
                parts: list[Part] = [f"<{w}r>{properties}", self._span(child), f"</{w}r>"]
                yield _Item(self._alone(properties + self._written(child), parts))

    def _alone(self, written: str, parts: Sequence[Part]) -> Code:
        return Code(written, ("alone", "x", written), label="<x/>", parts=parts)

    def _pieces(self, items: Sequence[_Item]) -> tuple[str, list[Piece]]:
        """Return the usual properties of the texts, and the items with a pair round any others."""
        sizes, first = Counter[str](), dict[str, str]()
        for piece, properties in items:
            if isinstance(piece, str) and properties is not None:
                sizes[look := _look(properties)] += len(piece)
                first.setdefault(look, properties)
        # A plain text is the usual one even where most of the paragraph is bold.
        usual = max(sizes, key=lambda look: (not look, sizes[look]), default="")
        pieces: list[Piece] = []
        for look, group in groupby(
            items, lambda i: usual if i.properties is None else _look(i.properties)
        ):
            own = [item.piece for item in group]
            if look != usual:
                added = (name for name in "biu" if f":{name}" in _names(look) - _names(usual))
                name = next(added, "span")
                start = Code(look, ("start", name, look), label=f"<{name}>", parts=[""])
                self._formats[start] = first[look]
                own = [start, *own, Code("", ("end", name, ""), partner=start)]
            pieces += own
        return first.get(usual, ""), pieces

    def _spelled(
        self, usual: str, before: Sequence[Span], after: Sequence[Span], pieces: Sequence[Piece]
    ) -> list[Part]:
        parts, formats = list[Part](before), [usual]
        for piece in pieces:
            if isinstance(piece, str):
                parts.append(self._as_run(piece, formats[-1]))
                continue
            parts += piece.parts or [piece.written]
            if piece.partner:
                formats.pop()
            elif piece in self._formats:
                formats.append(self._formats[piece])
        return [*parts, *after]

    def _as_run(self, text: str, properties: str) -> str:
        w, names = self._w, {"\t": "tab", "\n": "br", "\u2011": "noBreakHyphen"}
        content = (
            f"<{w}{names[part]}/>"
            if part in names
            else f'<{w}t xml:space="preserve">{as_xml_text(part)}</{w}t>'
            for part in re.split("([\t\n\u2011])", text)
            if part
        )
        return f"<{w}r>{properties}{''.join(content)}</{w}r>"


def _look(properties: str) -> str:
    """Return the properties that a reader can see."""
    return re.sub(r"^<[\w:]+\s*/>$|^<[\w:]+>\s*</[\w:]+>$", "", _UNSEEN.sub("", properties))


def _names(properties: str) -> set[str]:
    return set(re.findall(r"<\w*(:\w+)", properties))


def _as_attribute(pieces: Sequence[Piece]) -> list[Part]:
    return [as_xml_text("".join(map(str, pieces))).replace('"', "&quot;").replace("\n", "&#10;")]
