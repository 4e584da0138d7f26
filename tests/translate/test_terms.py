"""`--glossary`, on a small model-written corpus of English and German."""

import pytest
from corpora import commands, write_pairs

import cascade

NOUNS = {
    "file": "Datei",
    "files": "Dateien",
    "paper": "Unterlage",
    "papers": "Unterlagen",
    "group": "Gruppe",
    "language": "Sprache",
    "memory": "Ablage",
    "file name": "Dateiname",
    "windows": "Fenster",
}
VERBS = {"Delete": "löschen", "Open": "öffnen", "Copy": "kopieren", "Show": "zeigen"}
PAIRS = [
    (f"{verb} the {noun} now", f"Die {german} jetzt {VERBS[verb]}")
    for verb in VERBS
    for noun, german in NOUNS.items()
] + [("Save the group", "Die Gruppe speichern"), ("Save", "Speichern")]


@pytest.fixture(scope="module")
def model():
    return cascade.train_model(PAIRS)


@pytest.fixture
def with_terms(model, tmp_path):
    def translator(*entries, model=model):
        return cascade.Translator(model, glossary=write_pairs(tmp_path / "terms.tsv", entries))

    return translator


def test_a_line_that_has_the_term_in_any_form_does_not_change(model, with_terms):
    lines = [source for source, _ in PAIRS] + ["Save the files", "Save the file name now"]
    translator, plain = (
        with_terms(("file", "Datei"), ("Group", "Gruppe")),
        cascade.Translator(model),
    )
    assert list(translator.assess_all(lines)) == list(plain.assess_all(lines))


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ("Delete the file now", "Die Unterlage jetzt löschen"),
        ("Delete the files now", "Die Unterlagen jetzt löschen"),
        ("Open the file name now", "Die Bezeichnung jetzt öffnen"),
        ("Open the `file` now", "Die `file` jetzt öffnen"),
        ("Copy the group now", "Die Mannschaft jetzt kopieren"),
    ],
)
def test_a_term_comes_in_the_form_that_fits_and_the_longest_wins(with_terms, line, wanted):
    terms = ("file", "Unterlage"), ("file name", "Bezeichnung"), ("group", "Mannschaft")
    translator = with_terms(*terms)
    assert translator.translate(line) == translator.nbest(line, 2)[0].text == wanted


def test_a_term_that_maps_to_itself_is_never_translated(with_terms):
    translator = with_terms(("memory", "memory"), ("Windows", "Windows"))
    assert translator.translate("Open the memory now") == "Die memory jetzt öffnen"
    assert translator.translate("Open the memory, the memory").count("memory") == 2
    assert "Windows" in translator.translate("Open the Windows now")
    assert "Fenster" in translator.translate("Open the windows now")


def test_any_of_a_terms_translations_will_do(with_terms):
    translator = with_terms(("file", "Akte"), ("file", "Datei"))
    assert translator.translate("Open the file now") == "Die Datei jetzt öffnen"


def test_explain_names_the_term(with_terms):
    explanation = cascade.explain(with_terms(("file", "Akte")), "Open the file now")
    assert "Akte" in explanation.translation
    assert "glossary: file" in str(explanation)


def test_a_correction_goes_above_a_term_with_a_doubt(with_terms):
    translator = with_terms(("file", "Akte"))
    translator.learn("Open the file", "Aufmachen")
    found = translator.assess("Open the file")
    assert (found.text, found.doubts) == ("Aufmachen", (cascade.Doubt("term", ("file",)),))


def test_scripts_without_spaces(with_terms):
    translator = with_terms(("folder", "文件夹"), model=cascade.train_model(commands("en", "zh")))
    assert translator.translate("Open the new folder.") == "打开新的文件夹。"
    translator = with_terms(("目录", "directory"), model=cascade.train_model(commands("zh", "en")))
    assert translator.translate("打开新的目录。") == "Open the new directory."


def test_the_command_fills_a_catalogue_with_the_terms(run, trained, tmp_path):
    (tmp_path / "de.po").write_text('msgid "Open the file now"\nmsgstr ""\n')
    terms = write_pairs(tmp_path / "terms.tsv", [("source", "target"), ("file", "Akte")])
    options = *trained(PAIRS), "--glossary"
    assert "Die Akte jetzt" in run("translate", tmp_path / "de.po", *options, terms)[1]
    terms.write_text("file\tAkte\ngroup\n")
    status, _, messages = run("translate", *options, terms, stdin="Open\n")
    assert (status, "terms.tsv:2" in messages) == (2, True)


def test_a_plural_counts_though_it_mostly_ends_a_compound(with_terms):
    compounds = [
        (f"{verb} the {kind} files now", f"Die Übersetzungsdateien jetzt {german}")
        for verb, german in VERBS.items()
        for kind in ("gettext", "localised", "translated")
    ]
    model = cascade.train_model(PAIRS + compounds[:7])
    assert "Akte" in with_terms(("file", "Akte"), model=model).translate("Save the files")
