"""Android's string resources: strings, arrays and plurals, with their escapes and inline tags."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from xml.etree.ElementTree import Element

from cascade.formats.messages.catalogue import RawFile
from cascade.formats.messages.cldr import CATEGORIES
from cascade.formats.passages.inline import Code, Content, Piece, word_code
from cascade.formats.passages.outline import Node, Plural
from cascade.formats.passages.passage import Passage
from cascade.formats.passages.placed_xml import PlacedXml
from cascade.formats.passages.splicing import Part
from cascade.formats.resources.resource import ResourceFile
from cascade.formats.xml.editing import NOT_IN_XML, escaped
from cascade.text.tokenizer import scan

_TOKEN = re.compile(r'\\u([0-9a-fA-F]{4})|\\(.?)|(")|([ \t\r\n]+)|[^\\" \t\r\n]+', re.DOTALL)
_UNESCAPED = {"n": "\n", "t": "\t"}
_ESCAPED = str.maketrans({"\\": "\\\\", "'": "\\'", '"': '\\"', "\n": "\\n", "\t": "\\t"})
_QUANTITY = re.compile(r"""quantity\s*=\s*["'](\w+)""")
_REFERENCE = re.compile(r"\s*[@?]\S+\s*")
_DIRECTIVE = re.compile(r"%(?:\d+\$)?[\d.]*[sdf]")
_COLLAPSIBLE = "\0"  # This stands for white space that is dropped at the ends of a string.


def read(raw: RawFile) -> ResourceFile:
    xml = PlacedXml(raw.text, raw.name, "resources")
    root = xml.node(xml.root, "", has_children=True)
    for element in xml.root:
        kind = element.get("type", "") if element.tag == "item" else element.tag
        name, is_group = element.get("name", ""), kind in ("plurals", "string-array", "array")
        # A string may have the name of a plural, and a variant for each product.
        key = "/".join(filter(None, [kind * (kind != "string"), name, element.get("product")]))
        root.children.append(node := xml.node(element, key, is_group))
        node.is_private = element.get("translatable") == "false" or not (
            is_group or kind == "string"
        )
        if is_group:
            node.children = list(_items(raw, xml, element))
            forms, node.is_list = node.by_key, kind != "plurals"
            if kind == "plurals" and "other" in forms and forms.keys() <= set(CATEGORIES):
                node.plurals = [Plural(forms)]
        elif kind == "string":
            _read_string(raw, xml, element, node)
    return ResourceFile(raw, root)


def _items(raw: RawFile, xml: PlacedXml, group: Element) -> Iterator[Node]:
    for number, item in enumerate(group.iterfind("item")):
        node = xml.node(item, item.get("quantity", str(number)))
        if quantity := _QUANTITY.search(raw.text, node.start, node.end):
            node.label = quantity.span(1)
        _read_string(raw, xml, item, node)
        yield node


def _read_string(raw: RawFile, xml: PlacedXml, element: Element, node: Node) -> None:
    _, start, end, _ = xml.extent(element)
    node.is_blank = start == end
    if node.is_blank or (not len(element) and _REFERENCE.fullmatch(element.text or "")):
        return
    pieces = _unescaped(list(_pieces(raw.text, xml, element)))
    written = raw.text[start:end].strip()
    is_cdata = written.startswith("<![CDATA[") and not len(element)
    spell = partial(_spelled, is_cdata, written.startswith('"') and written.endswith('"'))
    passage = Passage(start, end, content := Content(pieces, True, raw.gap), spell)
    is_formatted = element.get("formatted") != "false" and _DIRECTIVE.search(content.text)
    node.passage = replace(passage, formats=("java-printf",)) if is_formatted else passage


def _pieces(text: str, xml: PlacedXml, element: Element) -> Iterator[Piece]:
    yield element.text or ""
    for child in element:
        start, inner_start, inner_end, end = xml.extent(child)
        if child.tag == "g":  # `<xliff:g>` marks what is not to be translated.
            yield word_code(text[start:end], "".join(child.itertext()).strip())
        elif inner_start == end:
            yield Code(text[start:end], ("alone", child.tag, ""), None, label=f"<{child.tag}/>")
        else:
            tag = text[start:inner_start]
            label = tag if len(scan(tag)) == 1 and tag.isprintable() else f"<{child.tag}>"
            yield (first := Code(tag, ("start", child.tag, tag), label=label))
            yield from _pieces(text, xml, child)
            yield Code(text[inner_end:end], ("end", child.tag, tag), partner=first)
        yield child.tail or ""


def _unescaped(pieces: Sequence[Piece]) -> list[Piece]:
    """Outside double quotes, white space collapses, and at the ends it is dropped."""
    is_quoted, result = False, list[Piece]()
    for piece in pieces:
        if isinstance(piece, Code):
            result.append(piece)
            continue
        text = []
        for found in _TOKEN.finditer(piece):
            point, letter, quote, space = found.groups()
            is_quoted ^= bool(quote)
            if point:
                text.append(chr(int(point, 16) or 0xFFFD))
            elif letter is not None:
                text.append(_UNESCAPED.get(letter, letter))
            elif not quote:
                text.append(_COLLAPSIBLE if space and not is_quoted else found[0])
        result.append("".join(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace"))
    result[0] = str(result[0]).lstrip(_COLLAPSIBLE)
    result[-1] = str(result[-1]).rstrip(_COLLAPSIBLE)
    return [p.replace(_COLLAPSIBLE, " ") if isinstance(p, str) else p for p in result if p]


def _spelled(is_cdata: bool, is_quoted: bool, pieces: Sequence[Piece]) -> list[Part]:
    def in_xml(text: str) -> str:
        text = NOT_IN_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", text.translate(_ESCAPED))
        return text.replace("]]>", "]]\\u003e") if is_cdata else escaped(text)

    written = "".join(in_xml(p) if isinstance(p, str) else p.written for p in pieces)
    is_plain = all(isinstance(piece, str) for piece in pieces)
    if is_quoted and is_plain:
        written = f'"{written}"'
    else:
        # Only a space within a text can be meant, so tags are passed over.
        spaces = r"<[^>]*>|(^ | $|(?<= ) )"
        written = re.sub(spaces, lambda found: "\\u0020" if found[1] else found[0], written)
        written = "\\" * written.startswith(("@", "?")) + written
    return [f"<![CDATA[{written}]]>" if is_cdata else written]
