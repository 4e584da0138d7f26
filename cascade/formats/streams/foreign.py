"""Names the structured files that are not lines of text, so that none is taken for prose."""

import codecs
import io
import json
import re
from contextlib import suppress

from cascade.support.errors import InputError, Place

WORKBOOK = "an Excel workbook"
_OLD_WORKBOOK, _OPEN_WORKBOOK = "an old Excel workbook (.xls)", "an OpenDocument spreadsheet (.ods)"
_BINARY_WORKBOOK = "a binary Excel workbook (.xlsb)"
_OLD_OFFICE = "an old or password-protected Office file (.xls, .doc)"
_JSON, _YAML, _XML = "a JSON file", "a YAML file", "an XML file"
_HTML, _SUBTITLES, _RESX = "an HTML document", "a subtitle file", "a .NET resource file (.resx)"
_PROPERTIES, _STRINGS = "a Java .properties file", "an Apple .strings file"
_WORD, _SLIDES, _OPEN = "a Word document", "a PowerPoint file", "an OpenDocument file"
_PDF, _RTF, _INI, _ZIP = "a PDF file", "an RTF document", "an INI or TOML file", "a ZIP archive"
_QT, _PLIST = "a Qt Linguist file (.ts)", "an Apple property list"

# No `.ts`, which is also a language's code, and no `.html`, which may hold a fragment on each line.
SUFFIXES = {
    suffix: kind
    for kind, suffixes in {
        WORKBOOK: ".xlsx .xlsm",
        _OLD_WORKBOOK: ".xls",
        _BINARY_WORKBOOK: ".xlsb",
        _OPEN_WORKBOOK: ".ods .fods",
        _JSON: ".json .jsonl .ndjson .json5 .jsonc .arb .xcstrings",
        _YAML: ".yaml .yml",
        _XML: ".xml",
        _SUBTITLES: ".srt .vtt .ass .ssa .sbv .ttml",
        _RESX: ".resx .resw",
        _PROPERTIES: ".properties",
        _STRINGS: ".strings",
        _PLIST: ".plist .stringsdict",
        _WORD: ".docx .doc",
        _SLIDES: ".pptx .ppt",
        _OPEN: ".odt .odp",
        _PDF: ".pdf",
        _RTF: ".rtf",
        _INI: ".ini .toml",
        "a Fluent file": ".ftl",
        "an EPUB book": ".epub",
        "a TBX termbase": ".tbx",
        "a Parquet file": ".parquet",
    }.items()
    for suffix in suffixes.split()
}
_HEAD = 1 << 16
_ZIP_MARK = b"PK\3\4"
_MARKS = {
    b"\xd0\xcf\x11\xe0": _OLD_OFFICE,
    b"%PDF-": _PDF,
    b"{\\rtf": _RTF,
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"\x3c\xb8\x64\x18": "a compiled Qt catalogue (.qm)",
    b"bplist0": _PLIST,
}
_MEMBERS = {
    b"opendocument.spreadsheet": _OPEN_WORKBOOK,
    b"application/vnd.oasis": _OPEN,
    b"application/epub": SUFFIXES[".epub"],
    b"word/document": _WORD,
    b"ppt/presentation": _SLIDES,
    b"xl/workbook.bin": _BINARY_WORKBOOK,
    b"xl/work": WORKBOOK,
}
_PROLOG = r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!(?i:doctype)[^>]*+>)*+"
_TAG_END = r"(?:\s[^>]*+)?>\s*+(?:<|\Z)"  # A line that only mentions the tag goes on in words.
_COMMENTS = r"(?:\s*+[#!;][^\n]*+)*+\s*+"
_STRING = r'"(?:\\.|[^"\\\n])*+"'
_STARTS = {
    "an Android resource file (XML)": rf"{_PROLOG}<resources{_TAG_END}",
    _QT: rf"{_PROLOG}<TS{_TAG_END}",
    _RESX: rf"{_PROLOG}<root{_TAG_END}.*?(?:resheader|data) name=",
    _PLIST: rf"{_PROLOG}<plist{_TAG_END}",
    _HTML: rf"(?i:\s*+<!doctype html{_TAG_END}|{_PROLOG}<(?:html|head|body){_TAG_END})",
    _XML: rf"\s*+<(?:\?xml|!DOCTYPE){_TAG_END}|\s*+<[\w:]++\s[^>]*?xmlns[^>]*+>\s*+<",
    _SUBTITLES: r"WEBVTT\b|\[Script Info\]|\s*+\d++\s*\n\d++:\d\d:\d\d[,.]\d++ --> ",
    _STRINGS: rf"(?:\s++|/\*.*?\*/|//[^\n]*+)*+{_STRING}\s*+=\s*+{_STRING}\s*+;",
    _YAML: rf"{_COMMENTS}(?:%YAML |---\n{_COMMENTS}[\w-]++:\s|[a-z][\w-]*+:\n+ ++[\w\"'-]++:\s)",
    _INI: rf"{_COMMENTS}\[[\w. -]++\]\n{_COMMENTS}[\w.-]++ *+=",
    _PROPERTIES: rf"(?:{_COMMENTS}[A-Za-z][\w-]*+(?:\.[\w-]++)++ *+=[^\n]*+\n){{2}}",
    "a PHP file": r"<\?php\s*?\n",
    "a LaTeX document": r"(?:\s*+%[^\n]*+)*+\s*+\\documentclass[\[{]",
    # Over several lines, so that it may be cut short or have comments.
    _JSON: rf"\s*+(?:\[\s*+)?\{{ *+\n(?:\s*+//[^\n]*+)*+\s*+{_STRING}\s*+:|\s*+\[ *+\n\s*+[\"{{\[]",
}
_JSON_START = re.compile(rf"(?:\[\s*+)*+(?:\{{\s*+{_STRING}\s*+:|(?<=[\[\s]){_STRING}\s*+,)")


def is_zip(data: bytes) -> bool:
    return data.startswith(_ZIP_MARK)


def foreign_kind(data: bytes, suffix: str) -> str | None:
    """What a file is, such as "a PDF file", if it is no plain text. `data` may be its beginning."""
    named = SUFFIXES.get(suffix)
    if is_zip(data):
        members = _members(data)
        return next((kind for mark, kind in _MEMBERS.items() if mark in members), named or _ZIP)
    if kind := next((kind for mark, kind in _MARKS.items() if data.startswith(mark)), None):
        return named if kind == _OLD_OFFICE and suffix in (".xls", ".doc", ".ppt") else kind
    text = head_text(data)
    # A table's first cell may hold anything, and a table that is misnamed is still a table.
    if suffix in (".tsv", ".csv") or " ||| " in text.partition("\n")[0]:
        return None
    if _is_json(text):
        return _JSON
    found = (kind for kind, start in _STARTS.items() if re.match(start, text, re.DOTALL))
    return next(found, None if named == WORKBOOK and "\0" not in text else named)


def head_text(data: bytes) -> str:
    """The beginning, decoded well enough to tell its syntax."""
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encoding = "utf-16" if is_wide else "utf-8-sig"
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


def refusal(kind: str, name: str, advice: str) -> InputError:
    if kind in (_OLD_WORKBOOK, _BINARY_WORKBOOK, _OPEN_WORKBOOK, _OLD_OFFICE):
        advice = "save a table as .xlsx or .csv, without a password"
    elif kind.endswith("archive"):
        advice = "unpack it first"
    return InputError(f"this is {kind}, which cascade does not read; {advice}", Place(name))
