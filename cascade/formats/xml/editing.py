"""Changes some elements and attributes of an XML file, and no other byte of it."""

import re
from collections.abc import Mapping
from html import escape
from xml.etree.ElementTree import Element

from cascade.formats.xml.tree import Document

Attributes = Mapping[str, str | None]  # `None` removes one.
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ATTRIBUTE = re.compile(r"""(\s+)([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")


def escaped(text: str) -> str:
    return escape(text, quote=False).replace("\r", "&#13;")


def with_attributes(tag: str, attributes: Attributes) -> str:
    """A start tag in which the attributes that it has keep their places."""
    waiting = dict(attributes)

    def written(space: str, name: str) -> str:
        value = waiting.pop(name)
        return "" if value is None else f'{space}{name}="{escape(value)}"'

    tag = _ATTRIBUTE.sub(lambda old: written(old[1], old[2]) if old[2] in waiting else old[0], tag)
    end = len(tag[:-1].removesuffix("/").rstrip())
    return tag[:end] + "".join(written(" ", name) for name in list(waiting)) + tag[end:]


class XmlEditor:
    """Edits may not overlap. What is inserted at one place comes out in the order given."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self._edits: list[tuple[int, int, str]] = []

    def start_tag(self, element: Element) -> str:
        return self.document.written(*self.document.extent(element)[:2])

    def prefix(self, element: Element) -> str:
        """That of its namespace, with the colon."""
        name = re.split(r"[\s/>]", self.start_tag(element)[1:], maxsplit=1)[0]
        return name.removesuffix(element.tag)

    def indent(self, element: Element) -> str:
        """The line break and the spaces before it, if it starts a line."""
        start = self.document.extent(element).start
        before = self.document.data[max(start - 200, 0) : start]
        found = re.search(rb"\r?\n[ \t]*\Z", before)
        return found[0].decode() if found else ""

    def refilled(self, element: Element, content: str, attributes: Attributes) -> str:
        """A copy of the element with other content."""
        opening = re.sub(r"\s*/>$", ">", with_attributes(self.start_tag(element), attributes))
        return f"{opening}{content}</{self.prefix(element)}{element.tag}>"

    def set(self, element: Element, attributes: Attributes) -> None:
        start, end, _, _ = self.document.extent(element)
        self._edits.append((start, end, with_attributes(self.start_tag(element), attributes)))

    def replace(self, element: Element, xml: str) -> None:
        start, _, _, end = self.document.extent(element)
        self._edits.append((start, end, xml))

    def remove(self, element: Element) -> None:
        start, _, _, end = self.document.extent(element)
        self._edits.append((start - len(self.indent(element)), end, ""))

    def insert_before(self, element: Element, xml: str) -> None:
        start = self.document.extent(element).start
        self._edits.append((start, start, xml))

    def insert_after(self, element: Element, xml: str) -> None:
        end = self.document.extent(element).end
        self._edits.append((end, end, xml))

    def result(self, start: int = 0, end: int | None = None) -> str:
        """The file, or the stretch of it that holds all the edits."""
        parts: list[str] = []
        for first, last, new in sorted(self._edits, key=lambda edit: edit[:2]):
            parts += self.document.written(start, first), new
            start = last
        return "".join([*parts, self.document.data[start:end].decode()])
