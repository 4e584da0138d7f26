"""Finds the segments of an XLIFF file, each with its source and its target."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element

from cascade.formats.catalogues.flags import split_flags
from cascade.formats.catalogues.xliff.inline import Reader
from cascade.formats.passages.inline import Content, Piece, words_of
from cascade.formats.xml.tree import Document
from cascade.support.errors import InputError, Place

_CONTAINERS = ("file", "body", "group", "bin-unit", "unit")
_SIZES = ("maxwidth", "maxheight", "maxbytes", "size-unit")


@dataclass(eq=False)
class Segment:
    """In a segmented unit of XLIFF 1, `source` and `target` are `<mrk>` elements."""

    holder: Element  # the `<segment>`, `<ignorable>` or `<trans-unit>`
    label: str  # its `mid`, or its number in the unit; nothing if it is the whole unit
    source: Element
    target: Element | None
    content: Content
    translation: list[Piece]
    sdl: Element | None = None  # where Trados keeps its state


@dataclass(eq=False)
class Block:
    """A `<trans-unit>` or a `<unit>`. Its segments include the ignorable ones."""

    element: Element
    file: Element
    path: tuple[str, ...]
    space: str  # the `xml:space` that its children inherit
    sizes: Mapping[str, str]  # XLIFF 1's attributes for limits, which it may have from a group
    segments: list[Segment] = field(default_factory=list)

    @property
    def is_version_1(self) -> bool:
        return self.element.tag == "trans-unit"

    @property
    def flags(self) -> list[str]:
        return split_flags(self.element.get("weblate-flags", ""))

    @property
    def source(self) -> Element:
        """In XLIFF 1, what the target mirrors."""
        first = self.segments[0]
        return self.element.findall("seg-source")[0] if first.label else first.source


class _Scope(NamedTuple):
    file: Element
    path: tuple[str, ...]
    is_wanted: bool
    space: str
    sizes: dict[str, str]


def find_blocks(document: Document, name: str, gap: str) -> Iterator[Block]:
    def walk(element: Element, outer: _Scope) -> Iterator[Block]:
        own = element.get("original") or element.get("id", "")
        scope = _Scope(
            element if element.tag == "file" else outer.file,
            (*outer.path, own) if element.tag in ("file", "unit", "trans-unit") else outer.path,
            element.get("translate", "yes" if outer.is_wanted else "no") != "no",
            element.get("xml:space", outer.space),
            outer.sizes | {name: value for name, value in element.items() if name in _SIZES},
        )
        block = Block(element, scope.file, scope.path, scope.space, scope.sizes)
        parts = [child for child in element if child.tag in ("segment", "ignorable")]
        for holder in [element] if block.is_version_1 else parts:
            if holder.find("source") is None:
                cause = f"this <{holder.tag}> has no <source>"
                raise InputError(cause, Place(name, document.line(holder)))
        if block.is_version_1:
            block.segments += _of_version_1(document, block, scope.is_wanted, gap)
        else:
            block.segments += _of_version_2(document, block, parts, scope.is_wanted, gap)
        if block.segments:
            yield block
        for child in element:
            if child.tag in (*_CONTAINERS, "trans-unit") and not block.is_version_1:
                yield from walk(child, scope)

    return walk(document.root, _Scope(document.root, (), True, "default", {}))


def marks_in(element: Element | None) -> list[Element]:
    """The `<mrk>` elements that are segments, which may stand inside a `<g>`."""
    found = []
    for child in () if element is None else element:
        is_segment = child.tag == "mrk" and child.get("mtype") == "seg"
        found += [child] if is_segment else marks_in(child)
    return found


def _by_label(element: Element | None) -> dict[str, Element]:
    """Marks that lack a `mid` of their own are paired by position."""
    marks = marks_in(element)
    by_mid = {mark.get("mid", ""): mark for mark in marks}
    if len(by_mid) == len(marks) and "" not in by_mid:
        return by_mid
    return {str(number): mark for number, mark in enumerate(marks, 1)}


def _of_version_1(document: Document, block: Block, is_wanted: bool, gap: str) -> Iterator[Segment]:
    unit = block.element
    source, target = unit.findall("source")[0], unit.find("target")
    segmented = unit.find("seg-source")
    spaces = [each.get("xml:space") for each in (segmented, source) if each is not None]
    keeps_spaces = next(filter(None, spaces), block.space) == "preserve"

    def read(element: Element | None) -> list[Piece]:
        return Reader(document, is_wanted).read(element)

    sources, targets = _by_label(segmented), _by_label(target)
    # A translation that has no marks cannot be cut, and belongs to the whole source.
    if not sources or not (targets or words_of(read(target)) in ([], words_of(read(source)))):
        content = Content(read(source), keeps_spaces, gap)
        yield Segment(unit, "", source, target, content, read(target))
        return
    sdl = {
        each.get("id", "").replace(" ", "_x0020_"): each for each in unit.iterfind("seg-defs/seg")
    }
    for label, mark in sources.items():
        content, own = Content(read(mark), keeps_spaces, gap), targets.get(label)
        is_copied = not targets and bool(words_of(read(target)))
        translation = read(mark if is_copied else own)
        yield Segment(unit, label, mark, own, content, translation, sdl.get(label))


def _of_version_2(
    document: Document, block: Block, parts: list[Element], is_wanted: bool, gap: str
) -> Iterator[Segment]:
    def order(number: int) -> int:
        target = parts[number].find("target")
        given = "" if target is None else target.get("order", "")
        return int(given) if given.isdecimal() and len(given) < 10 else number + 1

    sources, targets = Reader(document, is_wanted), Reader(document, is_wanted)
    translations = {}
    for number in sorted(range(len(parts)), key=order):
        target = parts[number].find("target")
        # A span may start in a part that has no target yet, and whose source then stands for it.
        pieces = targets.read(parts[number].find("source") if target is None else target)
        translations[number] = [] if target is None else pieces
    is_whole, counted = sum(part.tag == "segment" for part in parts) == 1, 0
    for number, part in enumerate(parts):
        counted += part.tag == "segment"
        source = part.findall("source")[0]
        keeps_spaces = source.get("xml:space", block.space) == "preserve"
        content = Content(sources.read(source), keeps_spaces, gap)
        label = "" if is_whole else str(counted)
        yield Segment(part, label, source, part.find("target"), content, translations[number])
