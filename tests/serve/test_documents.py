"""Files under review, through the routes that the page uses."""

from xml.etree import ElementTree

import httpx
import polib
import pytest
from serving import Server, saved

PO = b"""msgid ""
msgstr "Content-Type: text/plain; charset=ISO-8859-1\\nLanguage: en\\n"
"Plural-Forms: nplurals=2; plural=n != 1;\\n"

#, c-format
msgid "Der Gong %s\\n"
msgstr ""

msgid "Bis Montag!"
msgstr ""

#, fuzzy
msgid "Die Harfe"
msgstr "The heart"

msgid "ein Horn"
msgid_plural "viele H\xf6rner"
msgstr[0] ""
msgstr[1] ""
"""
XLIFF = b"""<xliff version="1.2"><file source-language="de" target-language="fr"><body>
<trans-unit id="1"><source>Die <g id="1">Tuba</g></source></trans-unit>
<trans-unit id="2" translate="no"><source>Bonn</source></trans-unit>
</body></file></xliff>"""


@pytest.fixture(scope="module")
def server(example, tmp_path_factory):
    with Server("-m", saved(example, tmp_path_factory.mktemp("files") / "model")) as running:
        yield running


def opened(server, name, data):
    status, answer = server.request(f"/page/open?name={name}", data)
    assert status == 200, answer
    return answer


def downloaded(server, file, *confirmed, drafts=()):
    rows = [(*row, row in confirmed, "") for row in (*confirmed, *drafts)]
    status, data = server.post("/page/download", id=file["id"], rows=rows)
    assert status == 200, data
    return data


def confirmed(server, file, text, number=0, **more):
    status, answer = server.post("/page/confirm", id=file["id"], number=number, text=text, **more)
    assert status == 200, answer
    return answer


def test_confirmed_entries_are_reviewed_and_the_rest_are_drafts(server):
    file = opened(server, "a.po", PO)
    drafts = (1, "Bye!"), (4, "horns")
    data = downloaded(
        server, file, (0, "The bell %s"), (2, "The hárp"), (3, "a horn"), drafts=drafts
    )
    entries = polib.pofile(data.decode("latin-1"))
    assert [(entry.msgstr, entry.fuzzy) for entry in entries[:3]] == [
        ("The bell %s\n", False),
        ("Bye!", True),
        ("The hárp", False),
    ]
    assert entries[3].fuzzy and entries[3].msgstr_plural[0] == "a horn"
    both = downloaded(server, file, (3, "a horn"), (4, "many horns"))
    assert not polib.pofile(both.decode("latin-1"))[3].fuzzy


@pytest.mark.parametrize(
    ("text", "cause"),
    [("The bell %d", "c-format"), (" ", "nothing but spaces"), ("钟 %s", "has no '钟'")],
)
def test_what_the_file_cannot_take_is_not_learned(server, text, cause):
    file = opened(server, "a.po", PO)
    answer = confirmed(server, file, text, insist=True)
    assert answer["is_refused"] and cause in answer["fault"]
    assert server.request("/api/status")[1]["models"][0]["revision"] == file["model"]["revision"]


def test_xliff_keeps_its_codes(server):
    file = opened(server, "a.xlf", XLIFF)
    assert file["warnings"] == ["The file's language is fr, but the model's is en."]
    assert confirmed(server, file, "The tuba", insist=True)["is_refused"]
    assert server.post("/page/confirm", id=file["id"], number=1, text="Bonn")[0] == 400
    target = ElementTree.fromstring(downloaded(server, file, (0, "A <1>tuba</1>"))).find(
        ".//target"
    )
    assert (target.text, target[0].text, target.get("state")) == ("A ", "tuba", "translated")


def test_text_keeps_its_blank_lines_and_line_ends(server):
    file = opened(server, "a.txt", "  am Montag\r\n\r\nDie Flöte\r\n".encode("utf-16"))
    assert (
        downloaded(server, file, (1, "The flute"), drafts=[(0, "on Monday")]).decode("utf-8-sig")
        == "  on Monday\r\n\r\nThe flute\r\n"
    )


def test_a_lost_placeholder_must_be_insisted_on(server):
    file = opened(server, "a.txt", b"Hallo {name}")
    assert confirmed(server, file, "Hello")["warnings"] == ["{name} is missing."]
    assert server.translate("Hallo {name}") != "Hello"
    assert not confirmed(server, file, "Hello", insist=True)["is_refused"]
    assert server.translate("Hallo {name}") == "Hello"


def test_an_undo_leaves_a_correction_that_is_older_than_the_work(server):
    assert server.post("/suggest", q="Die Pauke", s="The drum", source="de", target="en")[0] == 200
    file = opened(server, "a.txt", b"Die Pauke")
    confirmed(server, file, None, withdrawn=["The drum"], since=file["now"] + 1)
    assert server.translate("Die Pauke") == "The drum"
    confirmed(server, file, None, withdrawn=["The drum"], since=file["now"] - 60_000)
    assert server.translate("Die Pauke") != "The drum"


def test_a_client_cannot_write_a_rule_of_its_own(server):
    file = opened(server, "a.txt", b"Die Pauke")
    rule = {"text": "The drum", "line": "include 'other.grm';", "apply": True}
    assert server.post("/page/mend", id=file["id"], number=0, **rule)[0] == 400
    assert not server.post("/page/mends")[1]["rule"]["lines"]


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.po", b'msgid "a\n', "a.po:1"),
        ("a.txt", b"a\n\xff\n", "a.txt:2"),
        ("a.txt", b"\n", "nothing to translate"),
        ("a.pdf", b"%PDF-1.4", "a PDF file"),
    ],
)
def test_a_bad_file_is_refused(server, name, data, cause):
    status, answer = server.request(f"/page/open?name={name}", data)
    assert status == 400 and cause in answer["error"]


def test_a_resource_file_is_reviewed_like_a_catalogue(server):
    file = opened(server, "de.json", b'{"a": "Bis Montag!", "b": "Die Tuba"}')
    assert [unit["context"] for unit in file["units"]] == ["a", "b"]
    assert downloaded(server, file, (1, "The tuba")) == b'{"a": "Bis Montag!", "b": "The tuba"}'


@pytest.mark.parametrize("source", ["de", "auto"])
def test_a_file_is_translated_as_libretranslate_does_it(server, source):
    form = {"source": source, "target": "en"}
    files = {"file": ("Grüße.md", b"# Bis Montag!\n\n    Montag\n")}
    with httpx.Client(trust_env=False) as client:
        answer = client.post(f"{server.url.rstrip('/')}/translate_file", data=form, files=files)
        result = client.get(url := answer.json()["translatedFileUrl"])
        assert result.text == "# See you on Monday!\n\n    Montag\n"
        assert result.headers["Content-Disposition"].endswith("Gr%C3%BC%C3%9Fe.md")
        assert client.get(url.replace(".md", "0.md")).status_code == 404
    assert server.form("/translate_file", **form) == (
        400,
        {"error": "Invalid request: missing file parameter"},
    )
