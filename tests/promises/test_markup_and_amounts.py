"""Each syntax is kept wherever it stands, and amounts are written as the target language does."""

import io
from itertools import product
from pathlib import Path

import pytest
from serving import Server

import cascade

CASES = Path(__file__).parent / "cases"
WORDS = {
    **{"force": "erzwingen", "name": "Bezeichnung", "file": "Datei", "files": "Dateien"},
    **{"settings": "Einstellungen", "project": "Projekt", "page": "Seite", "etc": "usw"},
    **{"one": "eine", "other": "andere", "count": "Anzahl", "and": "und", "to": "nach"},
}
PAIRS = [*WORDS.items(), *((f"Open the {s}", f"Öffne die {t}") for s, t in WORDS.items())]
SYNTAXES = [
    *("--force", "--name=file", "/etc/project", ".file", "name=file", "%name%", "[[name]]"),
    *("@:project.page", "%#@files@", "%1$#@files@", "$t(settings)", "I<file>", "B<--force>"),
    *("|project|", ":ref:`project`", "`project`_", "%0:s", "%1%", "%|1$s|", "~a", "%arg"),
]
PLACES = ["{}", "<b>{}</b>", "**{}**", "*{}*", '"{}"', "'{}'", "({})", '<a href="x">{}</a>']


@pytest.fixture(scope="module")
def translator():
    return cascade.Translator(cascade.train_model(PAIRS, languages=("en", "de")))


def test_each_syntax_is_kept_in_each_place(translator):
    kept = [place.format(syntax) for syntax, place in product(SYNTAXES, PLACES)]
    found = {each: translator.translate(f"Open the {each} file") for each in kept}
    assert {e: text for e, text in found.items() if text != f"Öffne die {e} Datei"} == {}


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        (
            "{ $count -> [one] one file *[other] { $count } files }",
            "{ $count -> [one] eine Datei *[other] { $count } Dateien }",
        ),
        ("Open the `page <https://example.org/s>`_", "Öffne die `Seite <https://example.org/s>`_"),
        ("Open the file {#open-the-file}", "Öffne die Datei {#open-the-file}"),
        ("^[%lld file](inflect: true)", "^[%lld Datei](inflect: true)"),
        ("\u200fOpen the file\u200e", "\u200fÖffne die Datei\u200e"),
        ("%s.%.*s and %zu%.2f and %ld%-5s and %1%2", "%s.%.*s und %zu%.2f und %ld%-5s und %1%2"),
        ("`%s' and file `%s'", "`%s' und Datei `%s'"),
        ("--[no-]force and \\other and .5", "--[no-]force und \\other und .5"),
        ("%sfile%s", "%sDatei%s"),
        ("Open the file\nOpen the page", "Öffne die Datei\nÖffne die Seite"),
    ],
)
def test_the_text_within_a_syntax_is_translated(translator, source, wanted):
    assert translator.translate(source) == wanted


def test_restructured_text_parses_in_a_script_without_spaces():
    core = pytest.importorskip("docutils.core")
    pairs = [("Use %s and %d", "使用%s和%d"), ("Use it", "使用它"), ("and", "和"), ("Use", "使用")]
    translator = cascade.Translator(cascade.train_model(pairs))
    text, warnings = translator.translate("Use ``a`` and `it <https://b.org>`_ and"), io.StringIO()
    tree = core.publish_doctree(text, settings_overrides={"warning_stream": warnings}).pformat()
    assert "<literal>" in tree and "<reference" in tree and not warnings.getvalue(), text


def test_a_particle_is_attached_as_the_corpus_does():
    pairs = [(f"{s} from %s", f"%s에서 {t}") for s, t in (("read", "읽기"), ("copy", "복사"))]
    translator = cascade.Translator(
        cascade.train_model([*pairs, ("move", "이동"), ("from", "에서")])
    )
    assert "%s에서" in translator.translate("move from %s")


def test_a_percent_sign_stands_where_the_corpus_has_it():
    pairs = [
        ("Red %d%%", "Kırmızı %%%d"),
        ("Blue 5%", "Mavi %5"),
        ("Red", "Kırmızı"),
        ("Blue", "Mavi"),
    ]
    translator = cascade.Translator(cascade.train_model(pairs))
    assert translator.translate("Blue %d%%") == "Mavi %%%d"
    assert translator.translate("Red 70%") == "Kırmızı %70"


@pytest.mark.parametrize(
    ("source", "wanted", "unsure"),
    [
        ("1,000 files", "1.000 Dateien", ()),
        ("1,234,567.50 files", "1.234.567,50 Dateien", ()),
        ("2.5 files and 99.5%", "2,5 Dateien und 99,5%", ()),
        ("page 2.5", "Seite 2.5", ("2.5",)),
        ("1.5 files and `sleep 1.5`", "1,5 Dateien und `sleep 1.5`", ()),
        ("file and 255,255,255", "Datei und 255,255,255", ("255,255,255",)),
        ("1,5 files", "1,5 Dateien", ("1,5",)),
        ("file and Python 3.11", "Datei und Python 3.11", ()),
        ("1.2.3 and 10.0.0.1 and v1,000", "1.2.3 und 10.0.0.1 und v1,000", ()),
    ],
)
def test_separators_follow_the_target_language(translator, source, wanted, unsure):
    found = translator.assess(source)
    assert found.text == wanted
    assert tuple(d.words[0] for d in found.doubts if d.kind == "value") == unsure


def test_a_number_stays_with_its_noun():
    nouns = {"page": "Seite", "file": "Datei", "list": "Liste"}
    pairs = [(f"Move {s}", f"{t} verschieben") for s, t in nouns.items()] * 3
    pairs += [(f"the {s}", f"die {t}") for s, t in nouns.items()] + [("to", "nach")]
    translator = cascade.Translator(cascade.train_model(pairs, languages=("en", "de")))
    for each in translator.nbest("Move page 3 to list 5", 5):
        assert "Seite 3" in each.text or "3 Seite" in each.text, each
    assert "Seite 3" in translator.translate("Move page 3")


def test_the_users_own_placeholders_are_kept(translate, trained, run, tmp_path):
    line, wanted = "Open the @@file name@@ page", "Öffne die @@file name@@ Seite"
    plain, keeping = trained(PAIRS), trained(PAIRS, "--keep", "@@.+?@@")
    assert translate([line], *plain) != [wanted]
    assert translate([line], *plain, "--keep", "@@.+?@@") == translate([line], *keeping) == [wanted]
    assert run("train", keeping[1], "-o", keeping[1])[0] == 0
    assert translate([line], *keeping) == [wanted]
    with Server(*plain, "--languages", "en", "de", "--keep", "@@.+?@@") as server:
        assert server.translate(line, source="en", target="de") == wanted
    file = tmp_path / "new.po"
    file.write_text(f'#, placeholders:r"@@.+?@@"\nmsgid "{line}"\nmsgstr ""\n', "utf-8")
    assert wanted in run("translate", file, *plain)[1]
    status, _, message = run("translate", *plain, "--keep", "(", stdin="a\n")
    assert status == 2 and "no regular expression" in message


def test_copied_sentences_are_left_out_and_names_are_kept(caplog):
    names = [("Open Source Initiative",) * 2, ("Status",) * 2]
    model = cascade.train_model([*cascade.read_corpus(CASES / "copies.tsv"), *names[1:]])
    assert "left out 22 training pair(s) whose target is an untranslated copy" in caplog.text
    assert names[1] in model.pairs
    assert cascade.Translator(model).translate("Please save the map now.") == (
        "Bitte jetzt die Karte speichern."
    )
    assert names[0] in cascade.train_model([*PAIRS, names[0]]).pairs


def test_a_term_with_a_capital_is_not_held_by_the_carried_word(tmp_path):
    (tmp_path / "terms.tsv").write_text("token\tToken\n")
    model = cascade.train_model(PAIRS)
    translator = cascade.Translator(model, glossary=tmp_path / "terms.tsv")
    assert translator.translate("Open the token") == "Öffne die Token"


def test_one_more_letter_makes_another_word_unless_the_corpus_shows_it_to_inflect():
    in_e = [(f"word{letter}e", f"Wort{letter}") for letter in "abcdefghijklmnopqrstuvw"]
    translator = cascade.Translator(cascade.train_model([*PAIRS, *in_e, ("past", "vergangen")]))
    assert translator.translate("paste") == "paste"
