"""The entries of a compiled catalogue. The standard library reads one only to look messages up."""

import struct
from collections.abc import Iterator

from cascade.formats.catalogues.gettext.syntax import Entry, Part
from cascade.formats.streams.reading import declared_encoding
from cascade.formats.table import MO_MARKS
from cascade.support.errors import InputError, Place


def mo_entries(data: bytes, name: str) -> list[Entry]:
    try:
        pairs = list(_string_pairs(data))
        encoding = declared_encoding(b'msgid ""' + dict(pairs).get(b"", b"")) or "utf-8"
        return [_entry(*(side.decode(encoding) for side in pair)) for pair in pairs]
    except (struct.error, LookupError, ValueError):
        raise InputError("this compiled catalogue is damaged or cut short", Place(name)) from None


def _string_pairs(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    order = MO_MARKS[data[:4]]
    count, originals, translations = struct.unpack_from(f"{order}3I", data, 8)
    size = 0

    def string(table: int, number: int) -> bytes:
        nonlocal size
        length, offset = struct.unpack_from(f"{order}2I", data, table + 8 * number)
        size += length
        if offset + length > len(data) or size > 10 * len(data):
            raise ValueError
        return data[offset : offset + length]

    return ((string(originals, n), string(translations, n)) for n in range(count))


def _entry(original: str, translation: str) -> Entry:
    context, _, original = original.rpartition("\x04")
    singular, is_plural, plural = original.partition("\0")
    texts = {"msgctxt": context, "msgid": singular}
    if is_plural:
        texts["msgid_plural"] = plural
        texts |= {f"msgstr[{n}]": form for n, form in enumerate(translation.split("\0"))}
    else:
        texts["msgstr"] = translation
    return Entry(fields={keyword: Part(text, 0, 0) for keyword, text in texts.items()})
