"""Messages in YAML. In the files of Rails, they all stand under the code of their language."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import PurePath
from typing import Any

import yaml

from cascade.formats.language_paths import language_in
from cascade.formats.messages.catalogue import RawFile
from cascade.formats.passages.json_tree import json_string
from cascade.formats.passages.outline import DEEPEST, TOO_DEEP, Node
from cascade.formats.passages.passage import Passage
from cascade.formats.passages.splicing import LINE_END, Lines
from cascade.formats.resources.nested_plurals import nested_plurals
from cascade.formats.resources.resource import ResourceFile
from cascade.support.errors import InputError, Place

_PROPERTIES = re.compile(r"(?:[&!]\S*\s+)*")
_PLAIN = re.compile(r"[^\W\d_](?:[^:#]|:(?=\S)|(?<=\S)#)*(?<!\s)")
_BLOCK = re.compile(r"([|>][^\r\n]*)(?:\r\n?|\n)+( *)")
_UNPRINTABLE = re.compile("[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")
_RESOLVER: Any = yaml.resolver.Resolver()
_STRING, _NULL = "tag:yaml.org,2002:str", "tag:yaml.org,2002:null"


def read(raw: RawFile) -> ResourceFile:
    root = yaml_outline(raw.text, raw.name)
    if root.inner is None and not (root.is_blank or root.children):
        raise InputError("expected YAML with keys and their messages", Place(raw.name, 1))
    only = root.children[0] if len(root.children) == 1 else None
    if only is None or only.passage or not _is_language(only.key):
        return ResourceFile(raw, root)
    style = raw.text[only.label[0]]
    mark = Passage.of_string(*only.label, [only.key], partial(_language_key, style))
    return ResourceFile(raw, only, mark)


def _is_language(key: str) -> bool:
    return bool(re.fullmatch(r"[\w-]+", key)) and language_in(PurePath(key))[1] == PurePath("_")


def _language_key(style: str, code: str) -> str:
    return _scalar(style, False, code.replace("_", "-"))


def yaml_outline(text: str, name: str, base: int = 0) -> Node:
    """Return the outline of a file of one document, with offsets that count from `base`."""
    try:
        events = yaml.parse(text, yaml.SafeLoader)
        roots = [
            _Reader(text, name, base, events).node(next(events), False, 0)
            for event in events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = Place(name, mark.line + 1, mark.column + 1) if mark else Place(name)
        raise InputError(f"broken YAML: {error.problem}", place) from None
    except yaml.reader.ReaderError as error:
        place = Place(name, Lines(text).number(error.position))
        raise InputError(f"broken YAML: {error.reason}", place) from None
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise InputError("broken YAML: an escape names no character", Place(name)) from None
    if len(roots) > 1:
        place = Place(name, Lines(text).number(roots[1].start - base))
        raise InputError("a second YAML document starts here; give each a file of its own", place)
    return roots[0] if roots else Node("", len(text), len(text), is_blank=True)


class _Reader:
    """Builds the outline from the parser's events, so that no alias is ever expanded."""

    def __init__(self, text: str, name: str, base: int, events: Iterator[Any]) -> None:
        self._text, self._name, self._base, self._events = text, name, base, events
        self._line_end, self._anchors = Lines(text[:10_000]).end, set[str | None]()

    def node(self, event: Any, in_flow: bool, depth: int) -> Node:
        start, end = event.start_mark.index, event.end_mark.index
        node = Node("", self._base + start, self._base + end)
        if depth > DEEPEST:
            raise InputError(TOO_DEEP, Place(self._name, event.start_mark.line + 1))
        anchor = event.anchor
        if isinstance(event, yaml.AliasEvent) and anchor not in self._anchors:
            cause = f"broken YAML: no &{anchor} stands before this alias"
            raise InputError(cause, Place(self._name, Lines(self._text).number(start)))
        self._anchors.add(anchor)
        if isinstance(event, yaml.ScalarEvent):
            self._read_scalar(node, event, in_flow)
        elif isinstance(event, yaml.CollectionStartEvent):
            self._read_children(node, event, depth + 1)
        return node

    def _read_children(self, node: Node, opening: Any, depth: int) -> None:
        is_flow, is_mapping = bool(opening.flow_style), isinstance(opening, yaml.MappingStartEvent)
        node.inner, node.separator = node.end if is_flow else node.start, "," * is_flow
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            child = self.node(event, is_flow, depth)
            if is_mapping:
                key, child = child, self.node(next(self._events), is_flow, depth)
                if child.inner is not None and not child.separator:
                    child.inner = key.end
                child.key, child.label = getattr(event, "value", ""), (key.start, key.end)
                child.start, child.end = key.start, max(child.end, key.end)
                child.is_private = child.key == "<<"
            else:
                child.key = str(len(node.children))
                dash = self._text.rfind("-", 0, child.start - self._base) if not is_flow else -1
                child.start = child.start if dash < 0 else self._base + dash
            node.children.append(child)
        closing: Any = event
        node.end = self._base + closing.end_mark.index if is_flow else node.children[-1].end
        node.plurals = nested_plurals(node, _label) if is_mapping else []
        node.is_list = not is_mapping
        if "<<" in node.by_key:  # An entry that is added would hide one that is merged in.
            node.inner = None

    def _read_scalar(self, node: Node, event: Any, in_flow: bool) -> None:
        text, value, style = self._text, event.value, event.style or ""
        start, end = node.start - self._base, node.end - self._base
        tag = event.tag or _RESOLVER.resolve(yaml.ScalarNode, value, event.implicit)
        node.is_blank = tag == _NULL
        # A colon makes a symbol in Ruby, which names another entry.
        if tag not in (_STRING, "!") or (not style and value.startswith(":")):
            return
        start = found.end() if (found := _PROPERTIES.match(text, start, end)) else start
        quoted = partial(_scalar, style, in_flow)
        if style in ("|", ">"):
            end = start + len(text[start:end].rstrip())
            if (block := _BLOCK.match(text, start, end)) is None:
                node.end, node.is_blank = self._base + end, True
                return
            quoted = partial(_block_scalar, block[1], self._line_end + block[2])
            value = value.rstrip("\n")
        node.end = self._base + end
        node.passage = Passage.of_string(self._base + start, node.end, [value], quoted)


def _label(key: str, like: str) -> str:
    return like[0] + key + like[0] if like[0] in "'\"" else key


def _scalar(style: str, in_flow: bool, text: str) -> str:
    """Write a string in the style that its source has, if that style can hold it."""
    if text.isprintable() and style == "'":
        return "'" + text.replace("'", "''") + "'"
    is_plain = text.isprintable() and _PLAIN.fullmatch(text) and style != '"'
    is_string = _RESOLVER.resolve(yaml.ScalarNode, text, (True, False)) == _STRING
    if is_plain and is_string and not (in_flow and re.search(r"[,\[\]{}?:]", text)):
        return text
    return _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", json_string(text))


def _block_scalar(header: str, new_line: str, text: str) -> str:
    """In a folded block, a line break between lines without an indent is an empty line."""
    if not text[:1].strip() or _UNPRINTABLE.search(text) or re.search("[\0-\b\v-\x1f]", text):
        return _scalar('"', False, text)
    if header.startswith(">"):
        text = re.sub(r"(?m)^(\S.*\n)(?=\n*\S)", r"\1\n", text)
    lines = (new_line + line if line else new_line.rstrip(" ") for line in LINE_END.split(text))
    return header + "".join(lines)
