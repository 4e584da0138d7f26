"""Reads the content of a source or a target as text and codes, and writes it again."""

import re
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from cascade.formats.passages.inline import Code, Content, Piece, Role
from cascade.formats.xml.editing import NOT_IN_XML, escaped
from cascade.formats.xml.native_codes import stand_in
from cascade.formats.xml.tree import Document

_AROUND_TEXT = ("g", "pc", "mrk")
_HALVES: dict[str, Role] = {
    **{"bpt": "start", "bx": "start", "sc": "start", "sm": "start"},
    **{"ept": "end", "ex": "end", "ec": "end", "em": "end"},
}


class Reader:
    """Reads one side of a unit in order, since an `<sm translate>` may span its segments."""

    def __init__(self, document: Document, is_wanted: bool) -> None:
        self._document, self._is_wanted = document, is_wanted
        self._spans: dict[str, bool] = {}  # those open, the innermost last

    def read(self, element: Element | None) -> list[Piece]:
        return [] if element is None else list(self._pieces(element))

    @property
    def _translates(self) -> bool:
        return next(reversed(self._spans.values()), self._is_wanted)

    def _pieces(self, element: Element) -> Iterator[Piece]:
        yield from self._text(element.text)
        starts: list[Code] = []
        children, position = list(element), 0
        while position < len(children):
            child = children[position]
            if last := _end_of_protected_span(children, position):
                start, end = self._document.extent(child), self._document.extent(children[last])
                xml = self._document.written(start.start, end.end)
                words = "".join(each.tail or "" for each in children[position:last])
                yield Code(xml, _name(child, "alone"), words)
                position = last
            elif child.tag in _HALVES:
                yield self._half(child, starts)
            else:
                yield from self._element(child)
            yield from self._text(children[position].tail)
            position += 1

    def _text(self, text: str | None) -> Iterator[Piece]:
        if text and not self._translates and (words := text.strip()):
            before, _, after = text.partition(words)
            yield from (before, Code(escaped(words), ("alone", "mark", words), words), after)
        elif text:
            yield text

    def _half(self, element: Element, starts: list[Code]) -> Code:
        name = _name(element, _HALVES[element.tag])
        if element.tag == "sm" and "translate" in element.attrib:
            self._spans[name[2]] = element.get("translate") != "no"
        elif element.tag == "em":
            self._spans.pop(name[2], None)
        partner = None
        if name[0] == "end" and (own := [each for each in starts if each.name[1:] == name[1:]]):
            partner = own[-1] if own[-1] is starts[-1] else None
            starts.remove(own[-1])
        xml, order = self._document.outer(element), element.get("canReorder", "yes")
        code = Code(xml, name, stand_in(element), partner, order)
        if name[0] == "start":
            starts.append(code)
        return code

    def _element(self, element: Element) -> Iterator[Piece]:
        start, inner_start, inner_end, end = self._document.extent(element)
        xml, order = self._document.written(start, end), element.get("canReorder", "yes")
        own = "no" if element.get("mtype") == "protected" else element.get("translate")
        is_protected = (own == "no" if own else not self._translates) and not any(
            each.tag in ("sm", "em") or each.get("translate") == "yes" for each in element.iter()
        )
        if element.tag == "cp" and (character := _character(element)):
            yield character
        elif element.tag not in _AROUND_TEXT or inner_end == end:
            yield Code(xml, _name(element, "alone"), stand_in(element), None, order)
        elif element.get("mtype") == "x-sdl-deleted":
            yield Code(xml, _name(element, "alone"))
        elif is_protected:
            yield Code(xml, _name(element, "alone"), "".join(element.itertext()), None, order)
        else:
            written = self._document.written
            first = Code(written(start, inner_start), _name(element, "start"), "", None, order)
            yield first
            if own:
                self._spans[f"<{start}"] = own != "no"
            yield from self._pieces(element)
            self._spans.pop(f"<{start}", None)
            yield Code(written(inner_end, end), _name(element, "end"), "", first)


def _name(element: Element, role: Role) -> tuple[Role, str, str]:
    """Without the tag, since a target may have `<sc>` and `<ec>` for the `<pc>` of its source."""
    names = (element.get(key) for key in ("startRef", "rid", "id", "mid"))
    return (
        role,
        "mark" if element.tag in ("mrk", "sm", "em") else "code",
        next(filter(None, names), ""),
    )


def _end_of_protected_span(children: Sequence[Element], start: int) -> int | None:
    first = children[start]
    if first.tag == "sm" and first.get("translate") == "no":
        for position in range(start + 1, len(children)):
            child = children[position]
            if child.tag == "em" and child.get("startRef") == first.get("id"):
                return position
            if any(each.tag in _HALVES or each.get("translate") for each in child.iter()):
                break
    return None


def _character(element: Element) -> str:
    """Nothing for a `<cp>` that no text can hold. It is then kept as a code."""
    digits = element.get("hex", "")
    point = int(digits, 16) if re.fullmatch("[0-9a-fA-F]{1,6}", digits) else 0
    return chr(point) if 0 < point < 0xD800 or 0xDFFF < point <= 0x10FFFF else ""


def xml_of(content: Content, text: str, prefix: str) -> str:
    """`prefix` is that of XLIFF's namespace, for the characters that need a `<cp>`."""

    def point(found: re.Match[str]) -> str:
        return f'<{prefix}cp hex="{ord(found[0]):04X}"/>'

    return "".join(
        NOT_IN_XML.sub(point, escaped(piece)) if isinstance(piece, str) else piece.written
        for piece in content.pieces_of(text)
    )
