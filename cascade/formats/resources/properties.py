"""Java's `.properties` files, as `Properties.load` and `MessageFormat` read them."""

import re
from collections.abc import Iterator
from functools import partial

from cascade.formats.messages.catalogue import RawFile
from cascade.formats.passages.inline import Code, Piece
from cascade.formats.passages.outline import Node
from cascade.formats.passages.passage import Passage
from cascade.formats.passages.splicing import Lines
from cascade.formats.resources.resource import ResourceFile
from cascade.support.errors import InputError, Place

_GOES_ON = r"\\(?:\r\n?|\n)[ \t\f]*+"
_BLANK = rf"(?:[ \t\f]|{_GOES_ON})*+"
_LINE = re.compile(
    rf"[ \t\f\ufeff]*+(?:[#!][^\r\n]*+|(?P<key>(?:[^\\=: \t\f\r\n]++|{_GOES_ON}|\\.)*+)"
    rf"{_BLANK}[=:]?{_BLANK}(?P<value>(?:[^\\\r\n]++|{_GOES_ON}|\\.?)*+))(?:\r\n?|\n|\Z)"
)
_ESCAPE = re.compile(r"\\(?:u([0-9a-fA-F]{4})|(.?))")
_UNESCAPED = dict(zip("tnrf", "\t\n\r\f", strict=True))
_ESCAPED = str.maketrans({"\\": "\\\\", **{c: f"\\{letter}" for letter, c in _UNESCAPED.items()}})
_ARGUMENT = re.compile(r"\{\d+[,}]")
_LIMIT = r"\s*-?[\d.∞]+\s*[#<≤]"
_CHOICE = re.compile(rf"(\{{\d+\s*,\s*choice\s*,{_LIMIT})((?:[^{{}}]|\{{[^{{}}]*+\}})*+)\}}")


def read(raw: RawFile) -> ResourceFile:
    """Letters beyond ASCII are escaped, unless the file is in Unicode and has some already."""
    is_unicode = raw.encoding.lower().startswith("utf") and (
        raw.is_unicode or not raw.text.isascii()
    )
    root = Node("", 0, len(raw.text), inner=0)
    for line in _LINE.finditer(raw.text):
        if not (line["key"] or line["value"]):
            continue
        try:
            key, value = map(_unescaped, line.group("key", "value"))
        except ValueError as error:
            raise InputError(
                str(error), Place(raw.name, Lines(raw.text).number(line.start()))
            ) from None
        # A lone apostrophe shows that a text with an argument is not for `MessageFormat`.
        is_format = bool(_ARGUMENT.search(value)) and "'" not in value.replace("''", "")
        pieces = list(_choices(value.replace("''", "'"))) if is_format else [value]
        passage = Passage.of_string(
            *line.span("value"), pieces, partial(_quoted, is_format, is_unicode)
        )
        root.children.append(Node(key, line.start("key"), line.end("value"), passage))
    return ResourceFile(raw, root)


def _unescaped(written: str) -> str:
    def character(found: re.Match[str]) -> str:
        if found[2] == "u":
            raise ValueError("expected four hexadecimal digits after \\u")
        return chr(int(found[1], 16)) if found[1] else _UNESCAPED.get(found[2], found[2])

    joined = re.sub(rf"(\\[^\r\n])|{_GOES_ON}", lambda found: found[1] or "", written)
    return (
        _ESCAPE.sub(character, joined).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    )


def _choices(text: str) -> Iterator[Piece]:
    """Yield a text in which each branch of `{0,choice,0#none|1#one}` is a pair of codes."""
    done = 0
    for choice in _CHOICE.finditer(text):
        yield text[done : choice.start()]
        parts = [choice[1], *re.split(rf"(\|{_LIMIT})", choice[2])]
        for number in range(0, len(parts), 2):
            order = "no" if number else "yes"
            yield (start := Code(parts[number], ("start", "code", str(number)), can_reorder=order))
            yield parts[number + 1]
            yield Code(
                "}" * (number + 2 == len(parts)), ("end", "code", str(number)), partner=start
            )
        done = choice.end()
    yield text[done:]


def _quoted(is_format: bool, is_unicode: bool, text: str) -> str:
    def as_escapes(found: re.Match[str]) -> str:
        return "\\u" + found[0].encode("utf-16-be").hex(" ", 2).upper().replace(" ", "\\u")

    text = (text.replace("'", "''") if is_format else text).translate(_ESCAPED)
    text = "\\" * text.startswith((" ", "=", ":")) + text
    return re.sub("[\0-\x1f]+" if is_unicode else "[^ -~]+", as_escapes, text)
