import io
import os
import sys
import threading
import zipfile

import pytest

from cascade import InputError, read_corpus
from cascade.formats.detection.sniffing import kind_to_translate
from cascade.formats.streams.reading import read_lines


def archive(name, text=""):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as file:
        file.writestr(name, text)
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b'{\n  "save": "Save"\n}\n', "JSON"),
        (b'[{"a": "b"}]', "JSON"),
        ('{"a": "b"}'.encode("utf-16"), "JSON"),
        (b'<?xml version="1.0"?>\n<resources>\n<string name="a">b</string>', "Android"),
        (b'<!DOCTYPE TS>\n<TS version="2.1">\n</TS>', "Qt"),
        (b'<root>\n<data name="a"><value>b</value></data>', "resx"),
        (b"<!doctype html>\n<title>a</title>", "HTML"),
        (b"en:\n  save: Save\n", "YAML"),
        (b"# menu\nfile.save=Save\nfile.open=Open\n", "properties"),
        (b'/* menu */\n"save" = "Save";\n', "strings"),
        (b"1\r\n00:00:01,000 --> 00:00:02,000\r\nHello\r\n", "subtitle"),
        (archive("word/document.xml"), "Word"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_translatable_file_is_told_by_its_content(tmp_path, data, kind):
    (path := tmp_path / "file").write_bytes(data)
    assert kind in kind_to_translate(path)[0].title
    with pytest.raises(InputError, match=r"name its translation after it|no translated pairs"):
        read_corpus(path)


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"%PDF-1.7\n", "PDF"),
        (b"[menu]\nsave = Save\n", "INI"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "xls"),
        (archive("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), "ods"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_structured_file_is_refused_by_name(run, tmp_path, data, kind):
    (path := tmp_path / "file").write_bytes(data)
    status, output, message = run("translate", path)
    assert (status, output) == (2, "")
    assert kind in message.partition("this is")[2]
    for files in [path], [path, path]:
        with pytest.raises(InputError, match=f"this is .*{kind}"):
            read_corpus(*files)


@pytest.mark.parametrize(
    "text",
    [
        *("{0} files", "<b>x</b>", "[1] see", "[1]", "{name}", '["a"] or b', "# Title", "Note: a"),
        *('{"a": 1} is JSON', "<html> opens a page", "x = 1", "1\n2", "msgid is a keyword"),
    ],
)
def test_prose_is_prose(tmp_path, text):
    (tmp_path / "file").write_text(f"{text}\n")
    assert kind_to_translate(tmp_path / "file")[0].name == "text"


def test_format_text_overrides(run, tmp_path):
    (path := tmp_path / "a.yml").write_text("Montag\n")
    assert "YAML" in run("translate", path)[2]
    assert run("translate", path, "--format", "text")[:2] == (0, "Monday\n")


@pytest.mark.parametrize("data", [b"\xde\x12\x04\x95" + bytes(24), b'<tmx version="1.4"></tmx>'])
def test_a_file_for_training_is_not_translated(run, data):
    assert "is for `cascade train`" in run("translate", stdin=data)[2]


def test_a_catalogue_on_standard_input_is_filled(run):
    assert 'msgstr "Monday"' in run("translate", stdin='# a\nmsgid "Montag"\nmsgstr ""\n')[1]


@pytest.mark.parametrize(
    ("first", "later", "kind"),
    [
        ("Hallo\n", "", "text"),
        ("# Titel\n", "", "text"),
        ("\n", "", "text"),
        ('<?xml version="1.0"?>\n', '<xliff version="1.2">\n', "xliff"),
    ],
)
def test_a_pipe_is_told_while_it_is_open(monkeypatch, first, later, kind):
    reader, writer = os.pipe()
    with os.fdopen(reader) as stdin, os.fdopen(writer, "wb", 0) as pipe:
        monkeypatch.setattr(sys, "stdin", stdin)
        pipe.write(first.encode())
        (timer := threading.Timer(0.2, pipe.write, [later.encode()])).start()
        found, path = kind_to_translate("-")
        assert (found.name, next(read_lines(path))) == (kind, first.strip())
        timer.join()
