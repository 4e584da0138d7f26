"""Tells what kind of file something is: by its content first, and then by its name."""

import re
from contextlib import closing, suppress
from pathlib import Path
from typing import Literal

from cascade.formats.catalogues.catalogue import Catalogue
from cascade.formats.catalogues.gettext.mo import MAGIC
from cascade.formats.pairs import UNNAMED, Languages
from cascade.formats.streams.reading import (
    decode_lines,
    name_of,
    read_chunks,
    read_verbatim,
    suffix_of,
)
from cascade.support.errors import InputError

FileKind = Literal["po", "mo", "xliff", "tmx", "text"]

BY_SUFFIX: dict[str, FileKind] = {
    **{".po": "po", ".pot": "po", ".mo": "mo", ".gmo": "mo", ".tmx": "tmx"},
    **{".xlf": "xliff", ".xliff": "xliff", ".sdlxliff": "xliff", ".mqxliff": "xliff"},
}
HEAD = 1 << 16  # How far into a file its kind shows.
_ROOT = re.compile(r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*+>)*+<(?:\w+:)?(tmx|xliff)\b", re.S)
_PO_START = re.compile(r'(\s*+#.*+)*+\s*+(msgid|msgctxt|domain "[^"]*"\s+msgid)\s*"')


def kind_of_data(head: bytes, path: str | Path) -> FileKind:
    """`head` is the beginning of the file at `path`, unpacked."""
    if head[:4] in MAGIC:
        return "mo"
    lines: list[str] = []
    with suppress(InputError):  # Its reader will name the fault.
        lines.extend(decode_lines([head[:HEAD]], "", "latin-1"))
    if root := _ROOT.match(text := "\n".join(lines)):
        return "tmx" if root[1] == "tmx" else "xliff"
    return "po" if _PO_START.match(text) else BY_SUFFIX.get(suffix_of(path), "text")


def kind_of_file(path: str | Path) -> FileKind:
    """What can be read only once, such as a pipe, is told by its name."""
    if str(path) == "-" or not Path(path).is_file():
        return BY_SUFFIX.get(suffix_of(path), "text")
    with closing(read_chunks(path)) as chunks:
        return kind_of_data(next(chunks, b""), path)


def open_catalogue(
    path: str | Path, kind: str, encoding: str | None, fallback: Languages = UNNAMED, gap: str = ""
) -> tuple[Catalogue, str]:
    """The catalogue, and the encoding that it is written in.

    `fallback` fills in for a PO header, and `gap` goes round the inline codes of XLIFF.
    """
    text, encoding = read_verbatim(path, encoding)
    return parse_catalogue(text, name_of(path), kind, encoding, fallback, gap), encoding


def parse_catalogue(
    text: str, name: str, kind: str, encoding: str, fallback: Languages = UNNAMED, gap: str = ""
) -> Catalogue:
    """`text` is the whole file as it is, with any byte-order mark."""
    from cascade.formats.catalogues.gettext.po import PoFile
    from cascade.formats.catalogues.xliff.file import XliffFile

    if kind == "xliff":
        return XliffFile(text, name, fallback, gap)
    return PoFile.read(text, name, encoding, fallback)
