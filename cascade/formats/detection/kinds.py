"""Tells which format a file has, by its content and its name."""

import re
from contextlib import closing, suppress
from pathlib import Path

from cascade.formats.streams.foreign import foreign_kind, is_zip
from cascade.formats.streams.reading import decode_lines, read_chunks, suffix_of
from cascade.formats.table import BY_SUFFIX, MO, MO_MARKS, PO, TEXT, TMX, XLIFF, Format
from cascade.support.errors import InputError
from cascade.support.expressions import expression

HEAD = 1 << 16  # How far into a file its kind shows.
_ROOT = expression(r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*+>)*+<(?:\w+:)?(tmx|xliff)\b", re.S)
_PO_START = expression(r'(\s*+#.*+)*+\s*+(msgid|msgctxt|domain "[^"]*"\s+msgid)\s*"')


def kind_of_data(head: bytes, path: str | Path) -> Format:
    """`head` is the beginning of the file at `path`, unpacked, or all of it if it is an archive."""
    if head[:4] in MO_MARKS:
        return MO
    lines: list[str] = []
    with suppress(InputError):  # Its reader will name the fault.
        lines.extend(decode_lines([head[:HEAD]], "", "latin-1"))
    if root := _ROOT.match(text := "\n".join(lines)):
        return TMX if root[1] == "tmx" else XLIFF
    if _PO_START.match(text):
        return PO
    named = BY_SUFFIX.get(suffix := suffix_of(path))
    return named if named in (PO, MO, TMX, XLIFF) else foreign_kind(head, suffix) or TEXT


def kind_of_file(path: str | Path) -> Format:
    """What can be read only once, such as a pipe, is told by its name."""
    if str(path) == "-" or not Path(path).is_file():
        return BY_SUFFIX.get(suffix_of(path), TEXT)
    with closing(read_chunks(path)) as chunks:
        head = next(chunks, b"")
        return kind_of_data(head + b"".join(chunks) if is_zip(head) else head, path)
