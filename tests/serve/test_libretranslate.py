"""The protocol, by LibreTranslate's documented parameters, answers and messages."""

import pytest
from corpora import commands
from libretranslatepy import LibreTranslateAPI
from serving import GERMAN, Server, saved

import cascade

MONDAY, MEET = "Wir treffen uns am Montag.", "We will meet on Monday."


@pytest.fixture(scope="module")
def folder(example, tmp_path_factory):
    return saved(example, tmp_path_factory.mktemp("served") / "model")


@pytest.fixture(scope="module")
def server(folder):
    chinese = saved(cascade.train_model(commands("en", "zh")), folder.with_name("chinese"))
    others = (
        "-m",
        chinese,
        "--languages",
        "en",
        "zh_Hans",
        "-m",
        chinese,
        "--languages",
        "nl",
        "zh_Hans",
    )
    with Server("-m", folder, *others) as running:
        yield running


def test_a_real_client(server):
    client = LibreTranslateAPI(server.url)
    assert client.translate(MONDAY, "de", "en") == MEET
    assert client.detect(MONDAY)[0] == {"confidence": 100.0, "language": "de"}
    assert client.languages()[:3] == [
        {"code": "de", "name": "German", "targets": ["de", "en"]},
        {"code": "en", "name": "English", "targets": ["en", "zh-Hans"]},
        {"code": "zh-Hans", "name": "Chinese (Simplified)", "targets": ["zh-Hans"]},
    ]


def test_every_kind_of_body(server):
    wanted = 200, {"translatedText": MEET}
    assert server.post("/translate", q=MONDAY, **GERMAN, format="text", api_key="") == wanted
    assert server.form("/translate", q=MONDAY, **GERMAN) == wanted
    assert (
        server.request("/translate?q=Wir+treffen+uns+am+Montag.&source=de&target=en", b"") == wanted
    )
    fields = (GERMAN | {"q": MONDAY}).items()
    body = "".join(
        f'--b\r\nContent-Disposition: form-data; name="{k}"\r\n\r\n{v}\r\n' for k, v in fields
    )
    kind = {"Content-Type": "multipart/form-data; boundary=b"}
    assert server.request("/translate", f"{body}--b--\r\n".encode(), kind) == wanted


def test_a_list_keeps_its_order_its_blanks_and_its_line_breaks(server):
    texts = [MONDAY, "", " ", f" {MONDAY}\n\n{MONDAY}\n"]
    assert server.translate(texts) == [MEET, "", " ", f" {MEET}\n\n{MEET}\n"]


def test_alternatives_differ_from_the_translation(server):
    source = "Haben Sie am dritten Mai um 14:30 Uhr Zeit?"
    _, one = server.form("/translate", q=source, alternatives=2, **GERMAN)
    assert len({one["translatedText"], *one["alternatives"]}) == 3
    _, many = server.post("/translate", q=[source], alternatives=2, **GERMAN)
    assert many == {name: [value] for name, value in one.items()}


def test_auto_needs_a_model_from_the_detected_language(server):
    detected = {"confidence": 100.0, "language": "de"}
    answer = server.post("/translate", q=MONDAY, source="auto", target="en")
    assert answer == (200, {"translatedText": MEET, "detectedLanguage": detected})
    assert server.translate("Open the new folder.", source="auto", target="zh") == "打开新的目录。"
    answer = server.post("/translate", q=MONDAY, source="auto", target="zh")
    assert answer == (400, {"error": "zh is not available as a target language from de"})


def test_a_code_fits_its_variants(server):
    assert server.translate(MONDAY, source="de-AT", target="en_GB") == MEET
    assert server.translate("Open the new folder.", source="en", target="zh") == "打开新的目录。"
    assert server.translate(MONDAY, target="de") == MONDAY


@pytest.mark.parametrize(
    ("values", "error"),
    [
        ({"q": None}, "Invalid request: missing q parameter"),
        ({"q": []}, "Invalid request: missing q parameter"),
        ({"source": ""}, "Invalid request: missing source parameter"),
        ({"target": None}, "Invalid request: missing target parameter"),
        ({"source": "fr"}, "fr is not supported"),
        ({"target": "fr"}, "fr is not supported"),
        ({"target": "zh"}, "zh is not available as a target language from de"),
        ({"format": "pdf"}, "pdf format is not supported"),
        ({"alternatives": "x"}, "Invalid request: alternatives parameter is not a number"),
        ({"q": ["a", 1]}, "Invalid request: q must be text"),
        ({"q": "\ud800"}, "Invalid request: q holds a NUL or half of a surrogate pair"),
        ({"q": "a" * 50_001}, "Invalid request: request (50001) exceeds text limit (50000)"),
        ({"q": ["a"] * 201}, "Invalid request: request (201) exceeds the limit of 200 texts"),
    ],
)
def test_errors(server, values, error):
    assert server.post("/translate", **{"q": MONDAY, **GERMAN} | values) == (400, {"error": error})


@pytest.mark.parametrize("body", [b"{", b"[]", b"\xff", b"[" * 100_000], ids=range(4))
def test_broken_json(server, body):
    answer = server.request("/translate", body, {"Content-Type": "application/json"})
    assert answer == (400, {"error": "Invalid JSON format"})


def test_other_paths_and_methods(server):
    assert server.request("/page/../app.py") == (404, {"error": "Not Found"})
    assert server.request("/suggest") == (405, {"error": "Method Not Allowed"})
    assert server.request("/health") == (200, {"status": "ok"})
    assert server.request("/frontend/settings")[1]["charLimit"] == 50_000


def test_html(server):
    page = '<p title="Montag">Wir treffen uns\n <b>am Montag</b>.</p><script>Montag</script>'
    wanted = '<p title="Montag">We will meet <b>on Monday</b>.</p><script>Montag</script>'
    assert server.translate(page, format="html") == wanted


def test_what_weblate_sends(server):
    agent = {"User-Agent": "Weblate/5.14"}
    probe = {"q": ["test"], "source": "en", "target": "de", "api_key": ""}
    assert server.post("/translate", agent, **probe) == (200, {"translatedText": ["test"]})
    assert server.post("/translate", **probe)[0] == 400
    assert server.translate(["Wir treffen uns am [X19X]."])[0].endswith(" [X19X].")


def test_a_suggestion_is_stored_when_it_is_answered(server, folder):
    pair = "Die Probe ist am Montag.", "The rehearsal is on Monday."
    assert server.form("/suggest", q=pair[0], s=pair[1], **GERMAN) == (200, {"success": True})
    assert pair in list(cascade.Corrections(folder))
    assert server.translate("Die Probe ist am Freitag.") == "The rehearsal is on Friday."
    missing = {"error": "Invalid request: missing s parameter"}
    assert server.post("/suggest", q=pair[0], **GERMAN) == (400, missing)


def test_a_suggestion_of_several_lines_comes_back(server):
    server.post("/suggest", q="Erste Zeile\nzweite Zeile", s="Both lines\nas one", **GERMAN)
    assert server.translate("Erste Zeile\nzweite Zeile") == "Both lines\nas one"


def test_our_own_routes(server):
    _, found = server.post("/api/assess", q="Wir treffen uns am Xylofon.", **GERMAN)
    assert found["doubts"] == [{"kind": "carried", "words": ["Xylofon"]}]
    assert 0 < found["confidence"] < server.post("/api/assess", q=MONDAY, **GERMAN)[1]["confidence"]
    completed = server.post(
        "/api/complete", q=f"{MONDAY}\n{MONDAY}\n", prefix="So.\nWe shall me", **GERMAN
    )
    assert completed == (200, {"text": "So.\nWe shall meet on Monday.\n"})
    _, why = server.post("/api/explain", q="Wir treffen uns am Xylofon.", **GERMAN)
    assert why["line"] == "@FIX # Xylofon # Xylofon" and why["line"] in why["report"]
