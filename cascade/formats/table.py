"""The table of formats: how each is told, and which module reads it, if any does."""

import re
from typing import Literal, NamedTuple

# A catalogue holds a source with its translation, and a memory only serves for training.
# A resource file or a document holds one language, and its translation is a second file.
Family = Literal["catalogue", "memory", "resource", "document", "other"]


class Format(NamedTuple):
    """One kind of file.

    Attributes:
        name: as `--format` has it. A format that is only refused has none.
        start: a regular expression for the beginning of such a file.
        reader: a module of `cascade.formats`, whose `read` makes a catalogue of a `RawFile`.
        has_references: it writes a letter that its encoding lacks as `&#228;`.
        legacy_encoding: that of a file which is not in Unicode.
        signs: `start` needs one of these characters, so a text without any is spared compiling it.
    """

    title: str
    suffixes: str = ""
    start: str = ""
    name: str = ""
    family: Family = "other"
    reader: str = ""
    has_references: bool = False
    legacy_encoding: str = ""
    signs: str = ""

    @property
    def is_monolingual(self) -> bool:
        return self.family in ("resource", "document")

    def begins(self, text: str) -> bool:
        """Return whether the text begins as a file of this format does."""
        has_sign = not self.signs or any(sign in text for sign in self.signs)
        return bool(self.start and has_sign and re.match(self.start, text, re.DOTALL))


_PROLOG = r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!(?i:doctype)[^>]*+>)*+"
_TAG_END = r"(?:\s[^>]*+)?>\s*+(?:<|\Z)"  # A line that only mentions the tag goes on in words.
_COMMENTS = r"(?:\s*+[#!;][^\n]*+)*+\s*+"
STRING = r'"(?:\\.|[^"\\\n])*+"'

PO = Format("a PO file", ".po .pot", "", "po", "catalogue", "catalogues.gettext.po")
MO = Format("a compiled gettext catalogue", ".mo .gmo", "", "mo", "memory")
MO_MARKS = {b"\xde\x12\x04\x95": "<", b"\x95\x04\x12\xde": ">"}  # Each gives its byte order.
TMX = Format("a TMX translation memory", ".tmx", "", "tmx", "memory")
XLIFF = Format(
    "an XLIFF file",
    ".xlf .xliff .sdlxliff .mqxliff",
    name="xliff",
    family="catalogue",
    reader="catalogues.xliff.file",
    has_references=True,
)
TEXT = Format("lines of text", name="text", reader="catalogues.lines")
JSON = Format(
    "a JSON file",
    ".json .jsonc .arb",
    # It is over several lines, so that it may be cut short or have comments.
    rf"\s*+(?:\[\s*+)?\{{ *+\n(?:\s*+//[^\n]*+)*+\s*+{STRING}\s*+:|\s*+\[ *+\n\s*+[\"{{\[]",
    "json",
    "resource",
    "resources.json_messages",
    signs="{[",
)
# No `.ts`, which is also TypeScript's suffix and a language's code.
QT = Format(
    "a Qt Linguist file",
    "",
    rf"{_PROLOG}<TS{_TAG_END}",
    "qt",
    "catalogue",
    "catalogues.qt",
    True,
    signs="<",
)
XCSTRINGS = Format(
    "an Apple string catalogue",
    ".xcstrings",
    r'\s*+\{\s*+"sourceLanguage"\s*+:',
    "xcstrings",
    "catalogue",
    "catalogues.xcstrings",
    signs="{",
)
ANDROID = Format(
    "an Android resource file",
    start=rf"{_PROLOG}<resources(?:{_TAG_END}|\s*+/>)",
    name="android",
    family="resource",
    reader="resources.android",
    has_references=True,
    signs="<",
)
HTML = Format(
    "an HTML document",
    ".html .htm .xhtml",
    rf"(?i:\s*+<!doctype html{_TAG_END}|{_PROLOG}<(?:html|head|body){_TAG_END})",
    "html",
    "document",
    "documents.html",
    True,
    signs="<",
)
MARKDOWN = Format(
    "a Markdown document", ".md .markdown .mdown", "", "markdown", "document", "documents.markdown"
)
WORD = Format("a Word document", ".docx", "", "docx", "document", "documents.word")

WORKBOOK = Format("an Excel workbook", ".xlsx .xlsm")
OLD_WORKBOOK = Format("an old Excel workbook (.xls)", ".xls")
BINARY_WORKBOOK = Format("a binary Excel workbook (.xlsb)", ".xlsb")
OPEN_WORKBOOK = Format("an OpenDocument spreadsheet (.ods)", ".ods .fods")
OLD_OFFICE = Format("an old or password-protected Office file (.xls, .doc)", ".doc")
SLIDES = Format("a PowerPoint file", ".pptx .ppt")
OPEN_DOCUMENT = Format("an OpenDocument file", ".odt .odp")
PDF, RTF = Format("a PDF file", ".pdf"), Format("an RTF document", ".rtf")
EPUB, ZIP = Format("an EPUB book", ".epub"), Format("a ZIP archive")
PLIST = Format(
    "an Apple property list", ".plist .stringsdict", rf"{_PROLOG}<plist{_TAG_END}", signs="<"
)

# The first format whose `start` fits is a file's.
FORMATS = (
    *(PO, MO, TMX, XLIFF, TEXT, QT, XCSTRINGS, ANDROID),
    Format(
        "a .NET resource file (.resx)",
        ".resx .resw",
        rf"{_PROLOG}<root{_TAG_END}.*?(?:resheader|data) name=",
        "resx",
        "resource",
        "resources.resx",
        True,
        signs="<",
    ),
    *(PLIST, HTML, MARKDOWN, WORD),
    Format(
        "an XML file",
        ".xml",
        rf"\s*+<(?:\?xml|!DOCTYPE){_TAG_END}|\s*+<[\w:]++\s[^>]*?xmlns[^>]*+>\s*+<",
        signs="<",
    ),
    Format("a WebVTT subtitle file", ".vtt", r"WEBVTT\b", "vtt", "document", "documents.subtitles"),
    Format(
        "an SRT subtitle file",
        ".srt",
        r"\s*+\d++\s*\n\d++:\d\d:\d\d[,.]\d++ --> ",
        "srt",
        "document",
        "documents.subtitles",
        signs=">",
    ),
    Format("an ASS, SBV or TTML subtitle file", ".ass .ssa .sbv .ttml", r"\[Script Info\]"),
    Format(
        "an Apple .strings file",
        ".strings",
        rf"(?:\s++|/\*.*?\*/|//[^\n]*+)*+{STRING}\s*+=\s*+{STRING}\s*+;",
        "strings",
        "resource",
        "resources.apple_strings",
        signs="=",
    ),
    Format(
        "a YAML file",
        ".yaml .yml",
        rf"{_COMMENTS}(?:%YAML |---\n{_COMMENTS}[\w-]++:\s|[a-z][\w-]*+:\n+ ++[\w\"'-]++:\s)",
        "yaml",
        "resource",
        "resources.yaml_messages",
        signs=":%",
    ),
    Format(
        "an INI or TOML file",
        ".ini .toml",
        rf"{_COMMENTS}\[[\w. -]++\]\n{_COMMENTS}[\w.-]++ *+=",
        signs="=",
    ),
    Format(
        "a Java .properties file",
        ".properties",
        rf"(?:{_COMMENTS}[A-Za-z][\w-]*+(?:\.[\w-]++)++ *+=[^\n]*+\n){{2}}",
        "properties",
        "resource",
        "resources.properties",
        legacy_encoding="iso8859-1",
        signs="=",
    ),
    Format("a Fluent file", ".ftl", "", "fluent", "resource", "resources.fluent_messages"),
    Format("a PHP file", start=r"<\?php\s*?\n"),
    Format("a LaTeX document", start=r"(?:\s*+%[^\n]*+)*+\s*+\\documentclass[\[{]", signs="\\"),
    JSON,
    Format("a JSON Lines or JSON5 file", ".jsonl .ndjson .json5"),
    Format("a TBX termbase", ".tbx"),
    Format("a Parquet file", ".parquet"),
    *(WORKBOOK, OLD_WORKBOOK, BINARY_WORKBOOK, OPEN_WORKBOOK, OLD_OFFICE, SLIDES, OPEN_DOCUMENT),
    *(PDF, RTF, EPUB, ZIP),
)
BY_SUFFIX = {suffix: each for each in FORMATS for suffix in each.suffixes.split()}
TRANSLATABLE = {each.name: each for each in FORMATS if each.reader}


def suffixes_of(format: Format) -> list[str]:
    """Return the suffixes that a file of the format may be written under."""
    return [*format.suffixes.split(), *[".xml"] * (format in (XLIFF, ANDROID, QT))]
