"""Tells the structured files from lines of text, so that none is taken for prose."""

import codecs
import io
import json
from contextlib import suppress

from cascade.formats import table
from cascade.formats.table import BY_SUFFIX, FORMATS, STRING, Format
from cascade.support.errors import InputError, Place
from cascade.support.expressions import expression

_HEAD = 1 << 16
_ZIP_MARK = b"PK\3\4"
_MARKS = {
    b"\xd0\xcf\x11\xe0": table.OLD_OFFICE,
    b"%PDF-": table.PDF,
    b"{\\rtf": table.RTF,
    b"\x28\xb5\x2f\xfd": Format("a Zstandard archive"),
    b"7z\xbc\xaf": Format("a 7-Zip archive"),
    b"\x3c\xb8\x64\x18": Format("a compiled Qt catalogue (.qm)"),
    b"bplist0": table.PLIST,
}
_MEMBERS = {
    b"opendocument.spreadsheet": table.OPEN_WORKBOOK,
    b"application/vnd.oasis": table.OPEN_DOCUMENT,
    b"application/epub": table.EPUB,
    b"word/document": table.WORD,
    b"ppt/presentation": table.SLIDES,
    b"xl/workbook.bin": table.BINARY_WORKBOOK,
    b"xl/work": table.WORKBOOK,
}
_JSON_START = expression(rf"(?:\[\s*+)*+(?:\{{\s*+{STRING}\s*+:|(?<=[\[\s]){STRING}\s*+,)")
# Without these, an HTML file has a fragment on each line, and each line is translated alone.
_OF_A_PAGE = expression(
    r"(?i)<(?:p|div|h\d|[ou]l|li|table|title|section|article|nav|form|script|style|pre|img|body|html"
    r"|button|label|input|template|header|footer|main|blockquote|dl)\b|<!|\{[{%]"
)


def is_zip(data: bytes) -> bool:
    return data.startswith(_ZIP_MARK)


def foreign_kind(data: bytes, suffix: str) -> Format | None:
    """Return the format of a file that is no plain text. `data` may be just its beginning.

    The formats of gettext, XLIFF and TMX are left to `detection.kinds`.
    """
    named = BY_SUFFIX.get(suffix)
    named = None if named in (table.PO, table.MO, table.XLIFF, table.TMX) else named
    if is_zip(data):
        members = _members(data)
        return next(
            (kind for mark, kind in _MEMBERS.items() if mark in members), named or table.ZIP
        )
    if kind := next((kind for mark, kind in _MARKS.items() if data.startswith(mark)), None):
        return named if kind == table.OLD_OFFICE and suffix in (".xls", ".ppt") else kind
    text = head_text(data)
    # A table's first cell may hold anything, and a table that is misnamed is still a table.
    if suffix in (".tsv", ".csv") or " ||| " in text.partition("\n")[0]:
        return None
    if named == table.HTML and not _OF_A_PAGE.search(text):
        named = None
    if named and (named.reader or named.suffixes.startswith(".json")):
        return named
    found = (each for each in FORMATS if each.begins(text))
    if kind := next(found, table.JSON if _is_json(text) else None):
        return kind
    return None if named == table.WORKBOOK and "\0" not in text else named


def head_text(data: bytes) -> str:
    """The beginning, decoded well enough to tell its syntax."""
    encoding = "utf-8-sig"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0\0" in (data[0:4:2], data[1:4:2]):
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    return data[:_HEAD].decode(encoding, "replace").replace("\r\n", "\n")


def _members(data: bytes) -> bytes:
    """The names in an archive, after the type that some formats put first."""
    import zipfile

    with suppress(zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        return data[:100] + " ".join(zipfile.ZipFile(io.BytesIO(data)).namelist()).encode()
    return data[:_HEAD]


def _is_json(text: str) -> bool:
    if not _JSON_START.match(text := text.lstrip()):
        return False
    try:
        _, end = json.JSONDecoder().raw_decode(text)
    except (ValueError, RecursionError) as error:
        return len(text) > 4000 and getattr(error, "pos", len(text)) > len(text) // 2
    return not text[end:].partition("\n")[0].strip()


def refusal(kind: Format, name: str, advice: str) -> InputError:
    if kind in (table.OLD_WORKBOOK, table.BINARY_WORKBOOK, table.OPEN_WORKBOOK):
        advice = "save a table as .xlsx or .csv, without a password"
    elif kind == table.OLD_OFFICE:
        advice = "save it as .xlsx or .docx, without a password"
    elif kind.title.endswith("archive"):
        advice = "unpack it first"
    reason = "which cannot stand here" if kind.reader else "which cascade does not read"
    return InputError(f"this is {kind.title}, {reason}; {advice}", Place(name))
