"""The content of a source or a target as text, and text as content again.

An inline code is a numbered tag, `<1>…</1>` or `<2/>`. One that stands for a placeholder such as
`%s` is that placeholder: it takes the place of a word, and is learned as it is from a PO file.
"""

import re
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import count
from typing import Literal
from unicodedata import normalize
from xml.etree.ElementTree import Element

from cascade.formats.xml.native_codes import joined, placeholder_in, stand_in
from cascade.formats.xml.tree import Document

Role = Literal["start", "end", "alone"]
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TAG = re.compile(r"</?(\d+)/?>")
_AROUND_TEXT = ("g", "pc", "mrk")
_HALVES: dict[str, Role] = {
    **{"bpt": "start", "bx": "start", "sc": "start", "sm": "start"},
    **{"ept": "end", "ex": "end", "ec": "end", "em": "end"},
}


@dataclass(frozen=True, eq=False)
class Code:
    """`name` finds it again in a target. `partner` is the start of an end, if the two nest."""

    xml: str
    name: tuple[Role, bool, str]
    plain: str | None = ""  # as `stand_in` gives it
    partner: "Code | None" = None
    can_reorder: str = "yes"


Piece = str | Code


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
            yield from (before, Code(escaped(words), ("alone", True, words), words), after)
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


def _name(element: Element, role: Role) -> tuple[Role, bool, str]:
    """Without the tag, since a target may have `<sc>` and `<ec>` for the `<pc>` of its source."""
    names = (element.get(key) for key in ("startRef", "rid", "id", "mid"))
    return role, element.tag in ("mrk", "sm", "em"), next(filter(None, names), "")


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


def escaped(text: str) -> str:
    return escape(text, quote=False).replace("\r", "&#13;")


def words_of(pieces: Sequence[Piece]) -> list[str]:
    """The text that is to be translated."""
    return normalize("NFC", "".join(each for each in pieces if isinstance(each, str))).split()


class Content:
    """A source, with the labels that its codes have in its text and in any translation."""

    def __init__(self, pieces: Sequence[Piece], keeps_spaces: bool, gap: str) -> None:
        self.pieces, self._keeps_spaces, self._gap = pieces, keeps_spaces, gap
        self._codes = [piece for piece in pieces if isinstance(piece, Code)]
        self._literal = "".join(piece for piece in pieces if isinstance(piece, str))
        for uses_placeholders in (True, False):
            self._labels = self._labelled(uses_placeholders)
            self.text = self._text([self._labels.get(p, p) for p in pieces])
            # `%1` before a 0 must not be taken for `%10`.
            if self._split(self.text)[1::2] == list(self._labels.values()):
                break

    @property
    def codes(self) -> tuple[str, ...]:
        return tuple(self._labels.values())

    def _labelled(self, uses_placeholders: bool) -> dict[Piece, str]:
        taken = set(_TAG.findall(self._literal))
        numbers = (number for number in count(1) if str(number) not in taken)
        starts = {code.partner for code in self._codes}
        times = Counter(code.plain for code in self._codes)
        labels: dict[Piece, str] = {}
        for code in self._codes:
            is_distinct = times[code.plain] == 1 and (code.plain or "") not in self._literal
            if code.partner:
                labels[code] = "</" + labels[code.partner][1:]
            elif code in starts:
                labels[code] = f"<{next(numbers)}>"
            elif uses_placeholders and is_distinct and (own := placeholder_in(code.plain or "")):
                labels[code] = own
            else:
                labels[code] = f"<{next(numbers)}/>"
        return labels

    def _split(self, text: str) -> list[str]:
        """Text and labels in turn."""
        labels = sorted(self._labels.values(), key=len, reverse=True)
        return re.split(f"({'|'.join(map(re.escape, labels))})", text) if labels else [text]

    def _text(self, pieces: Sequence[Piece]) -> str:
        """A code that is left among `pieces` has no label, and gives what it stands for."""
        text = joined([each if isinstance(each, str) else each.plain for each in pieces])
        text = self._gap.join(self._split(text)) if self._gap else text
        return normalize("NFC", text if self._keeps_spaces else re.sub(r"[ \t\r\n]+", " ", text))

    def translation(self, pieces: Sequence[Piece]) -> str:
        """The text of a target. Codes that the source lacks are left out."""
        waiting = defaultdict[object, deque[str]](deque)
        for code in self._codes:
            waiting[code.name].append(self._labels[code])
        labels: dict[Piece, str] = {}
        for piece in pieces:
            if isinstance(piece, Code) and waiting[piece.name]:
                labels[piece] = waiting[piece.name].popleft()
        return self._text([labels.get(piece, piece) for piece in pieces])

    def pair(self, target: Sequence[Piece]) -> tuple[str, str]:
        """Without codes if they do not agree, since that translation could never be written."""
        text = self.translation(target)
        if self.fault(text):
            return self._text(self.pieces), self._text(target)
        return self.text, text

    def fault(self, text: str) -> str | None:
        parts = self._split(text)
        found, wanted = parts[1::2], list(self._labels.values())
        strays = {tag[0] for part in parts[::2] for tag in _TAG.finditer(part)}
        if sorted(found) != sorted(wanted) or any(tag not in self._literal for tag in strays):
            return "its inline codes are not those of the source"
        codes = {self._labels[code]: code for code in self._codes}
        ours = self._arrangement([codes[label] for label in found])
        if ours is None:
            return "its inline codes are badly nested"
        if ours != self._arrangement(self._codes):
            return "it moves an inline code that must keep its place"
        return None

    def _arrangement(self, codes: Sequence[Code]) -> tuple[object, ...] | None:
        """What a translation may not change about the codes, or nothing if they do not nest."""
        starts = {code.partner for code in codes}
        opened: list[Code] = []
        halves, bound = [], {}
        previous: Code | None = None
        for code in codes:
            if code.partner:
                if not opened or opened.pop() is not code.partner:
                    return None
                continue
            if code.can_reorder == "no":
                bound[code] = previous, opened[-1:]
            if code in starts:
                opened.append(code)
            elif code.name[0] != "alone":
                halves.append(code)
            previous = code
        return halves, bound

    def xml(self, text: str, prefix: str) -> str:
        """`prefix` is that of XLIFF's namespace, for the characters that need a `<cp>`."""
        codes = {self._labels[code]: code.xml for code in self._codes}

        def point(found: re.Match[str]) -> str:
            return f'<{prefix}cp hex="{ord(found[0]):04X}"/>'

        return "".join(
            codes[part] if n % 2 else NOT_IN_XML.sub(point, escaped(part))
            for n, part in enumerate(self._split(text))
        )
