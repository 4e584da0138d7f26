"""Parses JSON, with comments and trailing commas, into an outline with the place of each value.

Python's own parser reads the strings and numbers, but tells nobody where they stand.
"""

import json
import re
from dataclasses import dataclass
from typing import NoReturn

from cascade.formats.passages.outline import DEEPEST, TOO_DEEP, Node
from cascade.formats.passages.splicing import Lines
from cascade.support.errors import InputError, Place

_SPACE = re.compile(r"(?:[ \t\r\n\ufeff]++|//[^\r\n]*+|/\*.*?\*/)*+", re.DOTALL)
_HALF_PAIR = re.compile("[\ud800-\udfff]")
_DECODER = json.JSONDecoder()


@dataclass(eq=False)
class JsonNode(Node):
    """`value` is what a leaf holds. `value_start` is where it, or an opening bracket, stands."""

    value: object = None
    value_start: int = 0

    @property
    def members(self) -> dict[str, "JsonNode"]:
        return {child.key: child for child in self.children if isinstance(child, JsonNode)}

    def plain(self) -> object:
        """Return it as Python's parser would."""
        if self.inner is None:
            return self.value
        values = {key: child.plain() for key, child in self.members.items()}
        return list(values.values()) if self.is_list else values


def parse_json(text: str, name: str) -> JsonNode:
    parser = _Parser(text, name)
    root = parser.value("", parser.skip(0), 0)
    if (end := parser.skip(root.end)) < len(text):
        parser.refuse("expected the end of the file", end)
    return root


def json_string(text: str) -> str:
    return _HALF_PAIR.sub(lambda half: f"\\u{ord(half[0]):x}", json.dumps(text, ensure_ascii=False))


class _Parser:
    def __init__(self, text: str, name: str) -> None:
        self._text, self._name = text, name

    def refuse(self, cause: str, offset: int) -> NoReturn:
        lines = Lines(self._text)
        place = Place(self._name, lines.number(offset), offset - lines.start(offset) + 1)
        raise InputError(f"broken JSON: {cause}", place)

    def skip(self, offset: int) -> int:
        space = _SPACE.match(self._text, offset)
        return space.end() if space else offset

    def value(self, key: str, start: int, depth: int) -> JsonNode:
        node = JsonNode(key, start, start, value_start=start)
        if self._text.startswith(("{", "["), start):
            if depth >= DEEPEST:
                self.refuse(TOO_DEEP, start)
            node.inner, node.separator, node.is_list = start + 1, ",", self._text[start] == "["
            node.end = self._children(node, depth + 1)
        else:
            node.value, node.end = self._scalar(start)
            node.is_blank = node.value is None
        return node

    def _scalar(self, start: int) -> tuple[object, int]:
        try:
            return _DECODER.raw_decode(self._text, start)
        except json.JSONDecodeError as error:
            self.refuse(error.msg.lower().removesuffix(" at").removesuffix(" starting"), error.pos)
        except ValueError:
            self.refuse("this number is too long", start)

    def _children(self, node: JsonNode, depth: int) -> int:
        """Read what stands within the brackets, and return where they end."""
        closer, offset = "]" if node.is_list else "}", self.skip(node.start + 1)
        while not self._text.startswith(closer, offset):
            if node.is_list:
                child = self.value(str(len(node.children)), offset, depth)
            else:
                child = self._member(offset, depth)
            node.children.append(child)
            offset = self.skip(child.end)
            if self._text.startswith(",", offset):
                offset = self.skip(offset + 1)
            elif not self._text.startswith(closer, offset):
                self.refuse(f"expected a comma or {closer}", offset)
        return offset + 1

    def _member(self, start: int, depth: int) -> JsonNode:
        if not self._text.startswith('"', start):
            self.refuse("expected a key in double quotes", start)
        key, end = self._scalar(start)
        if not self._text.startswith(":", colon := self.skip(end)):
            self.refuse("expected a colon", colon)
        child = self.value(str(key), self.skip(colon + 1), depth)
        child.start, child.label = start, (start, end)
        return child
