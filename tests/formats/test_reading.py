import bz2
import gzip
import lzma
import os
import sys

import pytest

from cascade.formats.streams import reading
from cascade.formats.streams.reading import decode_lines, read_lines, read_tables, read_text
from cascade.support.errors import InputError

LINES = ["Grüße\u2028a\x85b\fc", "", "Ende"]


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_every_form_gives_the_same_lines(tmp_path, pack, encoding):
    path = tmp_path / "text"
    for end in ("\n", "\r\n", "\r"):
        for last in (end, ""):
            text = end.join(LINES).replace("ü", "u\u0308") + last
            path.write_bytes(pack(text.encode(encoding)))
            assert list(read_lines(path)) == LINES


def test_bytes_may_arrive_one_by_one():
    data = "\r\n".join(LINES).encode("utf-16")
    assert list(decode_lines((bytes([byte]) for byte in data), "x")) == LINES


@pytest.mark.parametrize(
    ("data", "text"),
    [(b"", ""), (b"\xef\xbb\xbf", ""), (b"a\rb\nc", "a b\nc\n"), (b"BZh9 x", "BZh9 x\n")],
)
def test_odd_files(tmp_path, data, text):
    (tmp_path / "f").write_bytes(data)
    assert read_text(tmp_path / "f") == text


def test_standard_input_is_answered_as_it_arrives(monkeypatch):
    output, feed = os.pipe()
    os.set_blocking(output, False)  # Reading ahead would then end the input, not hang the test.
    with os.fdopen(output) as stream, os.fdopen(feed, "wb", 0) as writer:
        monkeypatch.setattr(sys, "stdin", stream)
        lines = read_lines("-")
        for word in ("B", "", "zwei"):
            writer.write(word.encode() + b"\n")
            assert next(lines) == word


@pytest.mark.parametrize("end", [b"\n", b"\r"])
def test_a_wrong_byte_names_its_line(tmp_path, end):
    path = tmp_path / "old.txt"
    path.write_bytes((b"ok" + end) * 30000 + b"M\xe4rz" + end)
    with pytest.raises(InputError, match=r"old.txt:30001: .*--encoding"):
        read_text(path)
    assert read_text(path, "cp1252").endswith("März\n")


def test_what_cannot_be_read(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "LONGEST_LINE", 50)
    monkeypatch.setattr("cascade.formats.unpacking.LARGEST_UNPACKED", 500)
    files = {
        "cut short": gzip.compress(b"a\n" * 9)[:-9],
        "unpacks to more": gzip.compress(b"a\n" * 900),
        "longer than": b"a" * 60,
        "not text": b"\0\0\0\0\1",
    }
    for cause, data in files.items():
        (tmp_path / "f").write_bytes(data)
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / "f")
    with pytest.raises(InputError, match="unknown encoding"):
        read_text(tmp_path / "f", "zip")
    with pytest.raises(InputError, match="missing: no such file"):
        read_text(tmp_path / "missing")
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)


def test_rows(tmp_path):
    (tmp_path / "t.csv.gz").write_bytes(gzip.compress(b";\r\n a ; b ;0,5\r\n"))
    assert read_tables(tmp_path / "t.csv.gz")[0].rows == [(2, ["a", "b", "0,5"])]
