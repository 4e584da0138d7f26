"""Parses XML, and remembers where each element stands. No outside entity is ever loaded."""

import codecs
import re
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from cascade.support.errors import InputError, Place

DEEPEST_NESTING = 100

_TAG = re.compile(rb"""<(?:"[^"]*"|'[^']*'|[^>"'])*+>""")
# Names that Windows and Java write into XML declarations, and that Python lacks.
_ENCODINGS = {
    "windows_874": "cp874",
    "windows_31j": "cp932",
    "windows_936": "gbk",
    "windows_949": "cp949",
    "windows_950": "cp950",
    "x_sjis": "shift_jis",
    "x_mac_roman": "mac_roman",
}
codecs.register(lambda name: codecs.lookup(_ENCODINGS[name]) if name in _ENCODINGS else None)


class Extent(NamedTuple):
    """Offsets of an element and of its content. `<a/>` has its content at its end."""

    start: int
    content_start: int
    content_end: int
    end: int


class Document(NamedTuple):
    """The tags of the tree have no namespace prefixes. Offsets count in `data`, which is UTF-8."""

    root: Element
    data: bytes
    tags: dict[Element, list[int]]  # the line, and where expat met the start and the end

    def extent(self, element: Element) -> Extent:
        _, start, closing = self.tags[element]
        content_start = self._after_tag(start)
        if self.data.endswith(b"/>", start, content_start):
            return Extent(start, content_start, content_start, content_start)
        return Extent(start, content_start, closing, self._after_tag(closing))

    def line(self, element: Element) -> int:
        return self.tags[element][0]

    def outer(self, element: Element) -> str:
        """The element as it is written."""
        start, _, _, end = self.extent(element)
        return self.written(start, end)

    def written(self, start: int, end: int) -> str:
        return self.data[start:end].decode()

    def _after_tag(self, start: int) -> int:
        tag = _TAG.match(self.data, start)
        return tag.end() if tag else start


def parse_xml(text: str, name: str) -> Document:
    parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()
    data = text.encode()
    skipped = len(data) - len(data.removeprefix(codecs.BOM_UTF8).lstrip())
    blank_lines = data.count(b"\n", 0, skipped)
    tags: dict[Element, list[int]] = {}
    depth = 0

    def refuse(cause: str) -> None:
        raise InputError(cause, Place(name, parser.CurrentLineNumber + blank_lines))

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > DEEPEST_NESTING:
            refuse(f"elements are nested more than {DEEPEST_NESTING} deep")
        line, offset = parser.CurrentLineNumber + blank_lines, parser.CurrentByteIndex + skipped
        tags[builder.start(tag.rpartition(":")[2], attributes)] = [line, offset]

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        tags[builder.end(tag.rpartition(":")[2])].append(parser.CurrentByteIndex + skipped)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = lambda entity, *_: refuse(f"the entity {entity!r} is not allowed")
    parser.SkippedEntityHandler = lambda entity, _: refuse(f"the entity {entity!r} is not defined")
    try:
        parser.Parse(data[skipped:], True)
    except expat.ExpatError as error:
        place = Place(name, error.lineno + blank_lines, error.offset + 1)
        raise InputError(f"broken XML: {expat.ErrorString(error.code)}", place) from None
    return Document(builder.close(), data, tags)
