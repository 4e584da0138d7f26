"""The translated messages of a gettext PO file."""

import re
from collections.abc import Iterator, Sequence

from cascade.support.errors import InputError, Place
from cascade.text.columns import Pair, is_reversed

_LINE = re.compile(r'(msgctxt|msgid|msgid_plural|msgstr|msgstr\[\d+\])?\s*"((?:[^"\\]|\\.)*+)"')
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "f": "\f", "v": "\v", "a": "", "b": "", '"': '"'}
_SIDES = (("msgid", "msgstr"), ("msgid", "msgstr[0]"), ("msgid_plural", "msgstr[1]"))


def pairs_of_po(lines: Sequence[str], name: str, columns: Pair | None) -> list[Pair]:
    """One pair a message, two for a plural. Fuzzy, obsolete and empty ones are left out."""
    pairs = []
    language = ""
    for fields, is_fuzzy in _entries(lines, name):
        if not fields.get("msgid"):
            if match := re.search(r"(?m)^Language: *(\S+)", fields.get("msgstr", "")):
                language = match[1]
        elif not is_fuzzy:
            pairs += [(fields[s], fields[t]) for s, t in _SIDES if fields.get(s) and fields.get(t)]
    if is_reversed(columns, "", language, Place(name)):
        return [(target, source) for source, target in pairs]
    return pairs


def _entries(lines: Sequence[str], name: str) -> Iterator[tuple[dict[str, str], bool]]:
    """Each entry's strings by keyword, and whether it is marked fuzzy."""
    pieces: dict[str, list[str]] = {}
    keyword, is_fuzzy = "", False
    for number, line in enumerate(map(str.strip, [*lines, "#"]), 1):
        if keyword.startswith("msgstr") and line.startswith(("#", "msgid", "msgctxt")):
            yield {key: _unescape("".join(texts)) for key, texts in pieces.items()}, is_fuzzy
            pieces, keyword, is_fuzzy = {}, "", False
        if line.startswith("#,"):
            is_fuzzy = is_fuzzy or "fuzzy" in re.split(r"[,\s]+", line)
        elif line.startswith("#~"):
            is_fuzzy = False  # The flag belonged to this obsolete entry.
        elif line and not line.startswith("#"):
            match = _LINE.fullmatch(line)
            if not match or not (match[1] or keyword):
                cause = "expected msgid, msgstr or a string in double quotes"
                raise InputError(cause, Place(name, number))
            if match[1] in pieces:
                raise InputError(f"a second {match[1]} in one entry", Place(name, number))
            keyword = match[1] or keyword
            pieces.setdefault(keyword, []).append(match[2])
    if pieces:
        raise InputError("the last entry has no msgstr", Place(name, len(lines)))


def _unescape(text: str) -> str:
    return re.sub(r"\\(.)", lambda m: "\\" if m[1] == "\\" else _ESCAPES.get(m[1], m[0]), text)
