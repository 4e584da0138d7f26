"""Apple's `.strings` files, whose entries are `"key" = "text";`."""

import re
from dataclasses import replace

from cascade.formats.messages.catalogue import RawFile
from cascade.formats.messages.directives import apple_formats
from cascade.formats.passages.outline import Node
from cascade.formats.passages.passage import Passage
from cascade.formats.passages.splicing import Lines
from cascade.formats.resources.resource import ResourceFile
from cascade.support.errors import InputError, Place

_SPACE = r"(?:[\s\ufeff]++|//[^\r\n]*+|/\*.*?\*/)*+"
_STRING = r""""(?:[^"\\]++|\\.)*+"|'(?:[^'\\]++|\\.)*+'|[\w$:./-]++"""
_GAP = re.compile(_SPACE, re.DOTALL)
_ENTRY = re.compile(rf"({_STRING}){_SPACE}(?:={_SPACE}({_STRING}){_SPACE})?;", re.DOTALL)
_ESCAPE = re.compile(r"\\(?:[Uu]([0-9a-fA-F]{1,4})|([0-7]{1,3})|(.))", re.DOTALL)
_UNESCAPED = dict(zip("abfnrtv", "\a\b\f\n\r\t\v", strict=True))
_ESCAPED = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})


def read(raw: RawFile) -> ResourceFile:
    text, end = raw.text, 0
    root = Node("", 0, len(text), inner=0)
    while (gap := _GAP.match(text, end)) and gap.end() < len(text):
        if not (entry := _ENTRY.match(text, gap.end())):
            place = Place(raw.name, Lines(text).number(gap.end()))
            raise InputError('expected an entry such as "key" = "text"; or a whole comment', place)
        root.children.append(node := Node(_unquoted(entry[1]), *entry.span()))
        if entry[2]:
            node.passage = Passage.of_string(*entry.span(2), [_unquoted(entry[2])], _quoted)
        else:  # A key alone is its own text.
            place_of_text = entry.end(1), entry.end(1)
            node.passage = Passage.of_string(
                *place_of_text, [node.key], lambda t: f" = {_quoted(t)}"
            )
        node.passage = replace(node.passage, formats=apple_formats(node.passage.content.text))
        end = entry.end()
    return ResourceFile(raw, root)


def _unquoted(written: str) -> str:
    def character(found: re.Match[str]) -> str:
        point, octal, letter = found.groups()
        if letter is not None:
            return _UNESCAPED.get(letter, letter)
        return chr(int(point, 16) if point else int(octal, 8))

    text = (
        _ESCAPE.sub(character, written[1:-1].replace("\r\n", "\n"))
        if written[0] in "\"'"
        else written
    )
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _quoted(text: str) -> str:
    return f'"{text.translate(_ESCAPED)}"'
