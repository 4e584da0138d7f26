"""Reads the length limits of an XLIFF unit, and the flags that Weblate gives it."""

from collections.abc import Iterator, Mapping

from cascade.formats.catalogues.flags import Demands, demands_of
from cascade.formats.catalogues.xliff.segments import Block, Segment
from cascade.formats.messages.catalogue import State
from cascade.formats.messages.limits import Limit, size_of

# Pixels and the other units depend on a font, so they cannot be measured.
_WIDTH_UNITS = {"char": "char", "glyph": "glyph", "col": "col", "byte": "utf-8"}
_PROFILES = {
    "sizeRestriction": ("generalProfile", {"": "char", "xliff:codepoints": "char"}),
    "storageRestriction": (
        "storageProfile",
        {"": "utf-8", "xliff:utf8": "utf-8", "xliff:utf16": "utf-16le", "xliff:utf32": "utf-32le"},
    ),
}


def demands_on(block: Block, segment: Segment, states: Mapping[Segment, State]) -> Demands:
    """Return what a unit asks of one of its segments."""
    demands = demands_of(block.flags)
    try:
        limits = [*demands.limits, *_limits(block)]
    except ValueError as error:
        return Demands(flaw=str(error))
    return demands._replace(limits=tuple(_share(each, block, segment, states) for each in limits))


def _limits(block: Block) -> Iterator[Limit]:
    sizes, unit = block.sizes, block.sizes.get("size-unit", "pixel")
    for name, measure in (
        ("maxwidth", _WIDTH_UNITS.get(unit)),
        ("maxheight", "row" if unit == "row" else None),
        ("maxbytes", "utf-8"),
    ):
        if measure and name in sizes:
            yield Limit(size_of(sizes[name], name), measure)
    for attribute, value in block.element.attrib.items():
        if (name := attribute.rpartition(":")[2]) in _PROFILES:
            (key, measures), profiles = _PROFILES[name], block.file.find("profiles")
            measure = measures.get("" if profiles is None else profiles.get(key, ""))
            if measure and (most := value.rpartition(",")[2].strip()) != "*":
                yield Limit(size_of(most, name), measure)


def _share(limit: Limit, block: Block, segment: Segment, states: Mapping[Segment, State]) -> Limit:
    """Share the room that the settled segments leave among the others, by their sources' sizes."""
    tags = (code for each in block.segments for code in each.content.codes if code[0] == "<")
    limit = limit._replace(replacements=(*((tag, "") for tag in tags), *limit.replacements))
    if limit.unit == "row":
        return limit
    room, wanted = limit.size, 0
    for each in block.segments:
        if each is segment or states[each] in ("empty", "unreviewed"):
            wanted += limit.measure(each.content.text)
        else:
            room -= limit.measure(each.content.translation(each.translation) or each.content.text)
        if block.is_version_1 and each.label:
            room -= limit.measure(each.source.tail or "")
    own = limit.measure(segment.content.text)
    return limit._replace(size=room * own // wanted if wanted else room)
