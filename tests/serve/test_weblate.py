"""A message gives through Weblate's markers what it gives when it is sent as it is."""

import random
import re

import pytest
from serve.weblate_client import Weblate, masked
from serving import GERMAN, Server, saved

import cascade

FLAGS = "python-format", "python-brace-format", "md-text", "rst-text"
STORED = {
    "%(user)s invited you to %(project)s.": "Zu %(project)s lud Sie %(user)s ein.",
    "%(project)s invited you to %(user)s.": "%(project)s bat Sie zu %(user)s.",
    "Copied %s to %d places": "An %2$d Orte wurde %1$s kopiert",
    "%s of %d": "%2$d davon %1$s",
    "%(count)s year ago": "vor einem Jahr",
    'Read the <a href="%(url)s">small print</a>.': '<a href="%(url)s">Kleingedrucktes</a> lesen.',
    "Salt &amp; <b>pepper</b>": "<b>Pfeffer</b> und Salz",
    "Ticket #{id} is **late**": "**Verspätet** ist Ticket #{id}",
    "Consult :ref:`addons` first.": "Zuerst :ref:`addons` lesen.",
    "Cafe {0}\nand {1}": "{1} und\nLokal {0}",
    "Discard project": "Projekt verwerfen",
}


@pytest.fixture(scope="module")
def server(example, tmp_path_factory):
    home = tmp_path_factory.mktemp("weblate")
    pairs = [(english, german) for german, english in example.pairs]
    german = saved(cascade.train_model([*pairs, *STORED.items()]), home / "de")
    english = saved(example, home / "en")
    with Server("-m", english, "-m", german, "--languages", "en", "de") as running:
        yield running


@pytest.fixture(scope="module")
def from_german(server):
    return Weblate(server.url, "de", "en")


@pytest.fixture(scope="module")
def to_german(server):
    return Weblate(server.url, "en", "de")


def test_the_mock_numbers_markers_by_their_offsets():
    assert masked("a <b>%s</b>", FLAGS)[0] == "a [X2X][X5X][X7X]"


@pytest.mark.parametrize("source", [source for source in STORED if source != "%s of %d"])
def test_a_stored_message_comes_back(to_german, source):
    assert to_german.translate(source, FLAGS) == STORED[source]


@pytest.mark.parametrize(
    "form", ["Open the folder. {}", "{}\nOpen the folder.\n", "<p>{}</p>", "- {}", " {} ", "({})"]
)
def test_a_stored_sentence_is_found_within_a_message(to_german, form):
    source = "%(user)s invited you to %(project)s."
    found = to_german.translate(form.format(source), FLAGS)
    assert STORED[source] in found and found == to_german.raw(form.format(source))


def test_only_some_markup_may_be_replaced(to_german):
    source = 'Read the <a href="[X18X]">small print</a>.'
    assert to_german.raw(source) == '<a href="[X18X]">Kleingedrucktes</a> lesen.'


def test_a_marker_stands_for_no_word_and_for_nothing_of_another_length(to_german):
    assert "%s" in to_german.translate("Discard %s", FLAGS)
    assert re.findall("%.", to_german.translate("%s invited you to %d.", FLAGS)) == ["%s", "%d"]


def test_few_words_do_not_vouch_for_a_placeholder_that_was_not_sent(to_german):
    assert re.findall("{}|%", to_german.translate("{} of {}", FLAGS)) == ["{}", "{}"]


def test_the_latest_correction_is_found(server, from_german):
    for source, target in [
        ("Die Probe von {a} ist am %s.", "{a} rehearses on %s."),
        ("Die Probe von {a} ist am %(day)s.", "On %(day)s, {a} rehearses."),
    ]:
        assert server.post("/suggest", q=source, s=target, **GERMAN)[0] == 200
        assert from_german.translate(source, FLAGS) == target


def test_a_correction_may_be_taught_with_its_markers(server):
    source, target = "Die Probe von [X14X] fällt aus.", "[X14X] does not rehearse."
    server.post("/suggest", q=source, s=target, **GERMAN)
    assert server.translate(source) == target


@pytest.mark.parametrize(
    "middle",
    [
        "am <b>Montag</b>",
        "<b>am Montag</b> <i>leider</i>",
        'am <a href="x"><b>Montag</b></a>',
        "am <b>%s</b>",
        "am <strong>%(day)s%% Montag</strong>",
        "am <b>Montag (%s)</b>",
        "am „<b>Montag</b>“",
        "am **Montag**",
        "am *Montag*",
        "am <code>Montag</code>",
        "am <b> Montag </b>",
        "<b>am Montag </b>und",
        "am<b> Montag</b>",
        "am <b>Montag</b> &amp; Freitag",
        "am %s um %d Uhr",
        "um %02d:%02d:%02d",
        "am %dx%d",
        "Zeit.<br/>Wir haben am <b>Montag</b>",
    ],
)
def test_a_new_message_is_translated_as_without_markers(from_german, middle):
    source = f"Ich habe {middle} keine Zeit."
    assert from_german.translate(source, FLAGS) == from_german.raw(source)


def test_blocks_are_translated_apart(from_german):
    source = "<ul><li>am Montag</li><li>keine Zeit</li></ul>"
    assert from_german.translate(source) == from_german.raw(source)


def test_positional_placeholders_keep_their_order_in_every_alternative(server):
    generator = random.Random(0)
    for _ in range(60):
        words = ["Ich", "habe", "am", "Montag", "leider", "keine", "Zeit"]
        for directive in generator.sample(["%s", "%d", "%ld", "%.2fsec", "%-10.3lf", "%dx%d"], 3):
            words.insert(generator.randrange(len(words) + 1), directive)
        sent, originals = masked(" ".join(words), FLAGS)
        _, answer = server.post("/translate", q=sent, alternatives=3, **GERMAN)
        for text in answer["translatedText"], *answer["alternatives"]:
            assert re.findall(r"\[X\d+X\]", text) == list(originals)


@pytest.mark.parametrize(
    "text", ["[X0X]", "[X9X] am [X2X]Montag[X2X]", "[X0X] {:X0X} {X0X} %s", "[X0X][X1X]" * 100]
)
@pytest.mark.parametrize("form", ["text", "html"])
def test_numbers_that_are_no_offsets_and_text_that_looks_like_a_stand_in(server, text, form):
    marks = re.compile(r"\[X\d+X\]|\{.*?\}|%s")
    assert sorted(marks.findall(server.translate(text, format=form))) == sorted(marks.findall(text))


def test_auto_detects_before_it_chooses(server):
    english, german = "We will meet on Monday.", "Wir treffen uns am [X19X]."
    _, answer = server.post("/translate", q=[german, ""], source="auto", target="de")
    detected = {"confidence": 100.0, "language": "de"}
    assert answer == {"translatedText": [german, ""], "detectedLanguage": [detected] * 2}
    assert server.translate(english, source="auto", target="en") == english
    wanted = server.translate(english, source="en", target="de")
    assert server.translate(english, source="auto", target="de") == wanted != english


def test_a_list_is_detected_as_one_text(server):
    status, found = server.post("/detect", q=["Monday", "Wir treffen uns."])
    assert status == 200
    assert found == [{"confidence": 75.0, "language": "de"}, {"confidence": 25.0, "language": "en"}]


def test_regional_models_are_offered(example, tmp_path):
    options = []
    for target in "de-CH", "de-DE", "zh-CN", "fr-CA", "fr-BE":
        folder = saved(example, tmp_path / target)
        cascade.Corrections(folder).add([("Where", target)])
        options += "-m", folder, "--languages", "en-US", target
    with Server(*options) as server:
        for asked, served in {
            "de": "de-DE",
            "de_AT": "de-DE",
            "de_CH": "de-CH",
            "zh_Hans": "zh-CN",
            "fr": "fr-CA",
        }.items():
            assert Weblate(server.url, "en_GB", asked).translate("Where") == served
        assert Weblate(server.url, "en", "zh_Hant").codes is None
        assert server.translate("Where", source="auto", target="de") == "de-DE"
        assert "several models fit" in server.post("/api/assess", q="Where")[1]["error"]
