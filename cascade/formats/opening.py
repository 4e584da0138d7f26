"""Opens a file of any translatable format as a catalogue, and turns it into bytes again."""

import importlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from cascade.formats.messages.catalogue import Catalogue, Change, RawFile
from cascade.formats.pairs import UNNAMED, Languages
from cascade.formats.streams.reading import decode_verbatim, name_of, read_chunks
from cascade.formats.table import TEXT, WORD, Format
from cascade.support.errors import InputError, Place

LARGEST_MONOLINGUAL = 50_000_000  # bytes. Its tree takes many times as much memory.


@dataclass(frozen=True)
class OpenFile:
    format: Format
    raw: RawFile
    catalogue: Catalogue

    def written(self, changes: Mapping[int, Change], languages: Languages) -> bytes:
        """Return the file with these translations, in the encoding that it had."""
        written = self.catalogue.written(changes, languages)
        return written if isinstance(written, bytes) else self.encoded(written)

    def encoded(self, text: str, line: int = 0) -> bytes:
        """Raises InputError for a letter that the file can hold in no way."""
        encoding = self.raw.encoding
        is_escaped = self.format.has_references or self.format.legacy_encoding
        try:
            return text.encode(encoding, "xmlcharrefreplace" if is_escaped else "strict")
        except UnicodeEncodeError as error:
            cause = f"{encoding} has no {error.object[error.start]!r}; convert the file to UTF-8"
            raise InputError(cause, Place(self.raw.name, line)) from None


def raw_file(
    path: str | Path,
    format: Format,
    encoding: str | None,
    languages: Languages = UNNAMED,
    gap: str = "",
    data: bytes | None = None,
) -> RawFile:
    """Read and decode a file, unless its `data` is given. See `RawFile` for the other arguments."""
    name = name_of(path)
    data = _read(path, format) if data is None else data
    if format == WORD:
        return RawFile("", name, "utf-8", languages, gap, data)
    try:
        text, encoding = decode_verbatim(data, name, encoding)
    except InputError:
        if encoding or not format.legacy_encoding:
            raise
        text, encoding = decode_verbatim(data, name, format.legacy_encoding)
    return RawFile(text, name, "utf-8" if format == TEXT else encoding, languages, gap)


def _read(path: str | Path, format: Format) -> bytes:
    data = bytearray()
    for chunk in read_chunks(path):
        data += chunk
        if len(data) > LARGEST_MONOLINGUAL and format.is_monolingual and format != WORD:
            cause = f"this is larger than {LARGEST_MONOLINGUAL:,} bytes; split it"
            raise InputError(cause, Place(name_of(path)))
    return bytes(data)


def parsed(raw: RawFile, format: Format) -> OpenFile:
    return OpenFile(
        format, raw, importlib.import_module(f"{__package__}.{format.reader}").read(raw)
    )


def open_file(
    path: str | Path, format: Format, encoding: str | None, languages: Languages = UNNAMED
) -> OpenFile:
    return parsed(raw_file(path, format, encoding, languages), format)
