"""The entries of a PO file, with the place of each part, so that one can be changed in place.

polib and Babel would write the whole file anew, and refuse layouts that msgfmt takes.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from cascade.formats.catalogues.flags import split_flags
from cascade.support.errors import InputError, Place
from cascade.support.expressions import expression

_TOKEN = expression(
    r"(?P<space>[\s\ufeff]+)|(?P<comment>#[^\r\n]*)"
    r'|"(?P<string>(?:[^"\\\r\n]|\\\r\n|\\[\s\S])*+)"'
    r"|(?P<keyword>msgstr\s*\[\s*\d{1,3}\s*\]|(?:msgctxt|msgid_plural|msgid|msgstr|domain)\b)|."
)
_LINE_END = expression(r"\r\n?|\n")
_UNESCAPED = dict(zip('ntrfvab"\\', '\n\t\r\f\v\a\b"\\', strict=True))
_ESCAPED = {ord(character): f"\\{letter}" for letter, character in _UNESCAPED.items()}
_BYTE = expression(r"\\(?:([0-7]{1,3})|x([0-9a-fA-F]{1,2}))")
_ESCAPE = expression(rf"(?P<bytes>(?:{_BYTE.pattern})+)|\\(?P<letter>\r\n|[\s\S])")


class Part(NamedTuple):
    """A comment, or a keyword with its strings. `text` of the latter is unescaped."""

    text: str
    start: int
    end: int


@dataclass
class Entry:
    line: int = 0
    comments: list[Part] = field(default_factory=list)
    fields: dict[str, Part] = field(default_factory=dict)  # by keyword, in their order

    def get(self, keyword: str) -> str:
        return self.fields[keyword].text if keyword in self.fields else ""

    @property
    def flags(self) -> list[str]:
        lines = (each.text[2:] for each in self.comments if each.text.startswith(("#,", "#=")))
        return [flag for line in lines for flag in split_flags(line)]

    @property
    def targets(self) -> list[Part]:
        return [part for keyword, part in self.fields.items() if keyword.startswith("msgstr")]


def quoted(text: str) -> str:
    return f'"{text.translate(_ESCAPED)}"'


def entries(text: str, name: str, encoding: str) -> Iterator[Entry]:
    """Without the obsolete ones. Octal and hexadecimal escapes are bytes in `encoding`."""
    entry = Entry()
    for keyword, part, line in _parts(text, name, encoding):
        if entry.targets and not keyword.startswith("msgstr"):
            yield entry
            entry = Entry()
        if keyword == "#":
            entry.comments = [] if part.text.startswith("#~") else [*entry.comments, part]
        elif keyword != "domain":
            if keyword not in _expected(entry):
                cause = f"expected {' or '.join(_expected(entry))}, but found {keyword}"
                raise InputError(cause, Place(name, line))
            entry.fields[keyword], entry.line = part, entry.line or line
    if entry.targets:
        yield entry
    elif entry.fields:
        raise InputError("the last entry has no msgstr", Place(name, line))


def _expected(entry: Entry) -> tuple[str, ...]:
    if "msgid" not in entry.fields:
        return ("msgid",) if entry.fields else ("msgid", "msgctxt")
    if "msgid_plural" in entry.fields:
        return (f"msgstr[{len(entry.targets)}]",)
    return ("msgid",) if entry.targets else ("msgstr", "msgid_plural")


def _parts(text: str, name: str, encoding: str) -> Iterator[tuple[str, Part, int]]:
    """Each comment as "#", and each keyword with all its strings; and the line where it starts."""
    keyword, strings, start, end, line, first_line = "", list[str](), 0, 0, 1, 1
    for token in _TOKEN.finditer(f"{text}\n#"):
        if token.lastgroup == "string" and keyword:
            strings.append(token["string"])
            end = token.end()
        elif token.lastgroup in ("comment", "keyword"):
            if keyword:
                joined = _joined(strings, keyword, encoding, Place(name, first_line))
                yield keyword, Part(joined, start, end), first_line
            keyword = re.sub(r"\s|(?<=\[)0+(?=\d)", "", token["keyword"] or "")
            strings, start, first_line = [], token.start(), line
            if token["comment"] and start < len(text):
                yield "#", Part(token[0], *token.span()), line
        elif token.lastgroup != "space":
            cause = "expected msgid, msgstr or a string in double quotes"
            raise InputError(cause, Place(name, line))
        line += len(_LINE_END.findall(token[0]))


def _joined(strings: list[str], keyword: str, encoding: str, place: Place) -> str:
    def unescaped(escape: re.Match[str]) -> str:
        if letter := escape["letter"]:
            return "" if letter[0] in "\r\n" else _UNESCAPED.get(letter, escape[0])
        found = _BYTE.findall(escape[0])
        codes = (int(octal, 8) if octal else int(hexa, 16) for octal, hexa in found)
        return bytes(codes).decode(encoding)

    if not strings:
        raise InputError(f"expected a string in double quotes after {keyword}", place)
    # The bytes of one letter may be spread over two strings, but a number ends with its string.
    text = strings[0]
    for string in strings[1:]:
        text += string if string.startswith("\\") else f"\\\n{string}"
    try:
        return _ESCAPE.sub(unescaped, text)
    except ValueError:
        raise InputError(f"the escapes in {keyword} are no bytes of {encoding}", place) from None
