"""An XML file with the places of its elements in its text, for `passages.splicing`."""

from collections.abc import Callable
from xml.etree.ElementTree import Element

import numpy as np

from cascade.formats.passages.outline import Node
from cascade.formats.xml.editing import NOT_IN_XML, escaped
from cascade.formats.xml.tree import Extent, parse_xml
from cascade.support.errors import InputError, Place


class PlacedXml:
    """Offsets count characters from `base`. The root must be the element `root`."""

    def __init__(self, text: str, name: str, root: str = "", base: int = 0) -> None:
        self.document, self._base = parse_xml(text, name), base
        self.root = self.document.root
        if root and self.root.tag != root:
            cause = f"expected <{root}>, but found <{self.root.tag}>"
            raise InputError(cause, Place(name, self.document.line(self.root)))
        self._continuing = np.flatnonzero(np.frombuffer(self.document.data, np.uint8) >> 6 == 2)

    def extent(self, element: Element) -> Extent:
        offsets = np.array(self.document.extent(element))
        return Extent(*(offsets - self._continuing.searchsorted(offsets) + self._base).tolist())

    def node(self, element: Element, key: str, has_children: bool = False) -> Node:
        start, content_start, _, end = self.extent(element)
        is_open = has_children and content_start < end
        return Node(key, start, end, inner=content_start if is_open else None)

    def outline(self, key_of: Callable[[Element], str | None], element: Element) -> Node:
        """Return the tree of the elements that have a key. A key that ends in `/` is a group's."""
        inner = [child for child in element if key_of(child) is not None]
        key = key_of(element) or ""
        node = self.node(element, key, element is self.root or key.endswith("/"))
        if node.inner is not None:
            node.children = [self.outline(key_of, child) for child in inner]
        return node


def as_xml_text(text: str) -> str:
    """Return the text escaped. Raises ValueError if XML cannot hold it."""
    if NOT_IN_XML.search(text):
        raise ValueError("it holds a control character")
    return escaped(text)
