"""A small model-written file in each translatable format, and a way to change its texts."""

import io
import json

import docx

from cascade.formats.messages.catalogue import Change
from cascade.formats.opening import parsed, raw_file
from cascade.formats.pairs import Languages
from cascade.formats.table import TRANSLATABLE

PAIRS = [
    ("Open the file", "Öffne die Datei"),
    ("Close the window", "Schließe das Fenster"),
    ("Open the window", "Öffne das Fenster"),
    ("Save the page", "Sichere die Seite"),
    ("the file", "die Datei"),
    ("the page", "die Seite"),
    *(("one file", "eine Datei"), ("files", "Dateien"), ("and", "und")),
]
STRINGS = {
    "sourceLanguage": "en",
    "strings": {"Open the file": {}, "Save the page": {"comment": "A button"}},
    "version": "1.0",
}
SAMPLES = {
    "json": (
        "en.json",
        '{\n  "a": "Open the file",\n  "b": {\n    "c": ["Save the page", 3]\n  }\n}\n',
    ),
    "android": (
        "values/strings.xml",
        '<resources>\n  <string name="a">Open <b>the file</b></string>\n  <!-- A list -->\n'
        '  <string-array name="b">\n    <item>Save the page</item>\n  </string-array>\n'
        "</resources>\n",
    ),
    "strings": ("en.lproj/A.strings", '/* A */\n"a" = "Open the file";\n"b" = "Save the page";\n'),
    "xcstrings": ("A.xcstrings", json.dumps(STRINGS, indent=2, separators=(",", " : "))),
    "properties": ("a.properties", "# A\na = Open the \\\n  file\nb:Save the page\n"),
    "yaml": ("en.yml", "en:\n  a: Open the file\n  b:\n    - 'Save the page'\n    - 3\n"),
    "qt": (
        "a.ts",
        '<!DOCTYPE TS>\n<TS version="2.1">\n<context>\n  <name>A</name>\n  <message>\n'
        '    <source>Open the file</source>\n    <translation type="unfinished"/>\n  </message>\n'
        "  <message>\n    <source>Save the page</source>\n  </message>\n</context>\n</TS>\n",
    ),
    "fluent": ("en/a.ftl", "# A\na = Open the file\nb =\n    .title = Save the page\n"),
    "resx": (
        "A.resx",
        '<root>\n  <data name="a"><value>Open the file</value></data>\n'
        '  <data name="b">\n    <value>Save the page</value>\n  </data>\n</root>\n',
    ),
    "markdown": ("a.md", "# Open *the file*\n\n> - Save\n>   [the page](a.md)\n\n    the file\n"),
    "html": ("a.html", "<h1>Open <b>the file</b></h1>\n<p>Save\n the page<pre>the file</pre>\n"),
    "srt": (
        "a.srt",
        "1\n00:00:01,000 --> 00:00:02,000\nOpen the file\n\n"
        "2\n00:00:09,000 --> 00:00:10,000\n<i>Save the page</i>\n",
    ),
    "vtt": (
        "a.vtt",
        "WEBVTT\n\nNOTE the file\n\n00:01.000 --> 00:02.000 line:0\nOpen the file\n\n"
        "last\n00:09.000 --> 00:10.000\n<v A>Save the page\n",
    ),
}


def word_file(*paragraphs):
    """Each paragraph is a list of texts, of which every second one is bold."""
    document = docx.Document()
    for texts in paragraphs:
        paragraph = document.add_paragraph()
        for number, text in enumerate(texts):
            paragraph.add_run(text).bold = bool(number % 2) or None
    document.save(data := io.BytesIO())
    return data.getvalue()


def sample(format):
    if format == "docx":
        return "a.docx", word_file(["Open ", "the file"], ["Save the page"])
    return SAMPLES[format][0], SAMPLES[format][1].encode()


def opened(format, data, language="de", name="file"):
    kind, data = TRANSLATABLE[format], data.encode() if isinstance(data, str) else data
    return parsed(raw_file(name, kind, None, Languages("en", language), "", data), kind)


def sources(format, data, language="de"):
    return [unit.source for unit in opened(format, data, language).catalogue.units]


def rewritten(format, data, texts, language="de"):
    """Return the file with these texts for its units in turn. None leaves a unit alone."""
    file = opened(format, data, language)
    assert len(texts) == len(file.catalogue.units), file.catalogue.units
    changes = {number: Change(text) for number, text in enumerate(texts) if text is not None}
    written = file.written(changes, Languages("en", language))
    return written.decode() if isinstance(data, str) else written
