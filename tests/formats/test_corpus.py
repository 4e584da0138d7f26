import pytest

from cascade.corpora.corpus import read_corpus
from cascade.support.errors import InputError

PAIRS = [("grün, ja", "green, yes"), ("rot", "red")]
TMX = """<?xml version="1.0" encoding="ISO-8859-1"?><tmx><body>
<tu><tuv xml:lang="de"><seg>grün,
 ja</seg></tuv><tuv xml:lang="en"><seg>green, yes</seg></tuv></tu>
<tu><tuv xml:lang="en"><seg>red</seg></tuv><tuv xml:lang="de"><seg>rot</seg></tuv></tu>
</body></tmx>"""
PO = """msgid ""
msgstr ""
"Content-Type: text/plain; charset=ISO-8859-1\\n"
msgid "grün, ja"
msgstr "green, yes"
msgid "rot"
msgstr "red"
"""


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("c.tsv", "grün, ja\tgreen, yes\n\nrot\tred".encode()),
        ("c.txt", "de\ten\r\ngrün, ja\tgreen, yes\r\nrot\tred".encode("utf-16")),
        ("c.csv", "Colours;\n;\nSource;Target\ngrün, ja;green, yes\nrot;red".encode("utf-8-sig")),
        ("c.csv", '"grün, ja","green, yes"\nrot,red'.encode()),
        ("c", "grün, ja ||| green, yes\nrot ||| red".encode()),
        ("c", TMX.encode("latin-1")),
        ("c", TMX.replace("ISO-8859-1", "UTF-16").encode("utf-16")),
        ("c", PO.encode("latin-1")),
    ],
)
def test_every_format_gives_the_same_pairs(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    assert read_corpus(tmp_path / name) == PAIRS


def test_two_files(tmp_path):
    source, target = tmp_path / "s", tmp_path / "t"
    source.write_text("a\n\nb ||| c\n")
    target.write_text("x\ny\nz")
    assert read_corpus(source, target) == [("a", "x"), ("", "y"), ("b ||| c", "z")]
    target.write_text("x\ny\n")
    with pytest.raises(InputError) as caught:
        read_corpus(source, target)
    assert str(caught.value).startswith(f"{target}:2: ") and str(source) in caught.value.cause


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Well, one side\nOh, only", "c:1: expected two languages"),
        ("a ||| b\nc", "c:2: expected 2 columns"),
        ("a ||| b\nc ||| d ||| e", "c:2: expected 2 columns"),
        ("", "no translated pairs"),
    ],
)
def test_refusals(tmp_path, text, message):
    (tmp_path / "c").write_text(text)
    with pytest.raises(InputError, match=message):
        read_corpus(tmp_path / "c")


@pytest.mark.parametrize(
    "header",
    ["Quelle\tZiel", "Ausgangstext\tZieltext", "Texte source\tTexte cible", "原文\t译文"],
)
def test_a_header_in_another_language(tmp_path, header):
    (tmp_path / "c.tsv").write_text(f"{header}\na\tb\n", "utf-8")
    assert read_corpus(tmp_path / "c.tsv") == [("a", "b")]


def test_a_header_word_with_its_translation_is_a_pair(tmp_path):
    (tmp_path / "c.tsv").write_text("Quelle\tsource\n")
    assert read_corpus(tmp_path / "c.tsv") == [("Quelle", "source")]
