"""Background text, through the command and saved models. The pairs are model-written."""

import json
import shutil
from dataclasses import replace
from functools import partial
from itertools import permutations

import numpy as np
import polib
import pytest
from corpora import write_pairs

import cascade
from cascade.model.disk.folder import checksum
from cascade.settings.settings import Settings

VERBS = {"delete": "löschen", "open": "öffnen", "save": "speichern", "close": "schließen"}


def messages(nouns, you):
    """Labels and sentences for each noun. `you` is the German for "you can"."""
    return [
        pair
        for noun, word in nouns.items()
        for verb, infinitive in VERBS.items()
        for pair in (
            (f"{verb.title()} the {noun}", f"Das {word} {infinitive}"),
            (f"Now you can {verb} the {noun}.", f"Jetzt {you} das {word} {infinitive}."),
            (noun.title(), word),
        )
    ]


OWN = messages({"project": "Vorhaben", "image": "Bild", "account": "Konto"}, "kannst du")
GENERAL = [
    *messages({"project": "Projekt", "window": "Fenster", "chart": "Diagramm"}, "können Sie"),
    *messages({"image": "Abbild", "password": "Kennwort"}, "können Sie"),
    ("Print the project", "Das Projekt drucken"),
    ("Print the window", "Das Fenster drucken"),
    ("Now you can print the chart.", "Jetzt können Sie das Diagramm drucken."),
    ("Print", "Drucken"),
]
LANGUAGES = "--languages", "en", "de"


@pytest.fixture
def general(tmp_path):
    return write_pairs(tmp_path / "office.tsv", GENERAL)


@pytest.fixture
def model(trained, general):
    return trained(OWN, "--background", general, *LANGUAGES)


def catalogue(path, pairs, language=None):
    file = polib.POFile()
    file.metadata = {"Content-Type": "text/plain; charset=UTF-8"}
    file.metadata |= {"Language": language} if language else {}
    file.extend(polib.POEntry(msgid=source, msgstr=target) for source, target in pairs)
    path.parent.mkdir(parents=True, exist_ok=True)
    file.save_as_mofile(path) if path.suffix == ".mo" else file.save(path)


def test_it_fills_what_the_corpus_lacks(model, trained, translate):
    assert translate(["Print the account"], *model) == ["Das Konto drucken"]
    assert "drucken" not in translate(["Print the account"], *trained(OWN))[0]


def test_the_users_terms_and_form_of_address_win_over_whole_sentences_of_it(model, translate):
    lines = ["Print the project", "Now you can print the chart.", "Image"]
    expected = ["Das Vorhaben drucken", "Jetzt kannst du das Diagramm drucken.", "Bild"]
    assert translate(lines, *model) == expected == translate(lines, *model, "--no-stored")


def test_explain_and_export_name_the_corpus(model, run):
    output = run("explain", "Print the account", *model)[1]
    assert "background office.tsv, seen" in output
    levels = run("export", model[1])[1].split("# Level")
    (borrowed,) = [level for level in levels if "the background 'office.tsv'" in level]
    assert "@BACKGROUND # window # Fenster" in borrowed
    assert "Vorhaben" not in borrowed
    assert not any("Fenster" in level for level in levels if level is not borrowed)


def test_a_word_that_only_it_knows_lowers_the_confidence(model, translate):
    lines = ["Delete the account", "Delete the window"]
    own, borrowed = map(json.loads, translate(lines, *model, "--json", "--no-stored"))
    assert borrowed["text"] == "Das Fenster löschen"
    assert borrowed["confidence"] < own["confidence"] - 0.05


def test_retraining_keeps_it_and_keeps_it_apart(model, general, run, translate):
    general.unlink()
    cascade.Corrections(model[1]).add([("Print the chart", "Das Schaubild drucken")])
    status, _, log = run("train", model[1], "-o", model[1])
    assert status == 0
    assert "of the background" not in log
    lines = ["Print the account", "Print the chart", "Open the password"]
    assert translate(lines, *model)[1:] == ["Das Schaubild drucken", "Das Kennwort öffnen"]
    assert len(cascade.training_pairs(cascade.load_model(model[1]))) == len(OWN) + 1


def test_a_model_serves_without_being_aligned_again(trained, general, translate, monkeypatch):
    office = trained(general, *LANGUAGES)[1]
    monkeypatch.setattr("cascade.train.background.gathering.aligned_pairs", None)
    model = trained(OWN, "--background", office, *LANGUAGES)
    assert translate(["Print the account"], *model) == ["Das Konto drucken"]


@pytest.mark.parametrize("kind", ["turned", "two files", "folder", "turned model"])
def test_other_ways_to_give_it(kind, tmp_path, trained, translate):
    (folder := tmp_path / "text").mkdir()
    for side, suffix in enumerate(("en", "de")):
        (folder / f"all.{suffix}").write_text("".join(f"{p[side]}\n" for p in GENERAL), "utf-8")
    turned = write_pairs(tmp_path / "turned.tsv", [pair[::-1] for pair in GENERAL])
    options = {
        "turned": lambda: [turned],
        "two files": lambda: [folder / "all.de", "--background", folder / "all.en"],
        "folder": lambda: [folder],
        "turned model": lambda: [trained(turned, "--languages", "de", "en")[1]],
    }[kind]()
    model = trained(OWN, "--background", *options, *LANGUAGES)
    assert translate(["Print the account"], *model) == ["Das Konto drucken"]


def test_a_locale_folder_works_as_it_is(tmp_path, run, translate):
    locale, marked = tmp_path / "locale", [("_Print", "_Drucken"), ("P_aste", "E_infügen")]
    catalogue(locale / "de/LC_MESSAGES/office.mo", [*dict(GENERAL).items(), *marked])
    catalogue(locale / "de/LC_MESSAGES/copy.mo", dict(GENERAL).items())
    catalogue(locale / "de_CH/LC_MESSAGES/office.mo", [("Paste", "Einkleben")])
    catalogue(locale / "fr/LC_MESSAGES/office.mo", [("Paste", "Coller")])
    (locale / "de/LC_MESSAGES/broken.mo").write_bytes(b"\xde\x12\x04\x95\0\0\0\0\xff\xff")
    (locale / "locale.alias").write_text("german de_DE\n")
    catalogue(tmp_path / "own.po", dict(OWN).items(), "de")
    status, _, log = run("train", tmp_path / "own.po", "--background", locale, "-o", tmp_path / "m")
    assert status == 0
    assert "read 2 file(s)" in log
    assert "broken.mo: this compiled catalogue is damaged" in log
    assert translate(["Paste"], "-m", tmp_path / "m") == ["Einfügen"]


def test_target_text_alone_chooses_among_the_corpus_translations(tmp_path, trained, translate):
    pairs = [("big", "große"), ("big", "dicke"), ("cat", "Katze"), ("dog", "Dogge")] * 2
    for adjective in "große", "dicke":
        (text := tmp_path / "news.txt").write_text(
            "".join(f"{n} sah die {adjective} Katze\n" for n in ("Eva", "Udo", "Ali")), "utf-8"
        )
        model = trained(pairs, "--background", text, "--tokenized")
        assert translate(["big cat"], *model) == [f"{adjective} Katze"]


def test_of_a_large_one_the_like_pairs_and_the_new_words_are_kept(tmp_path):
    junk = [
        (f"kernel {words}", f"Kern {words.upper()}")
        for words in map(" ".join, permutations("qrstu"))
    ]
    file = write_pairs(tmp_path / "mixed.tsv", [*junk, *GENERAL])
    settings = Settings()
    small = settings.training.background._replace(most_words=330)
    like = replace(
        cascade.train_model(OWN),
        settings=settings._replace(training=settings.training._replace(background=small)),
    )
    (corpus,) = cascade.train_model(OWN, like=like, background=file).background
    words = [corpus.text.words[number] for number in corpus.text.source.words]
    assert len(words) <= 330
    assert words.count("project") >= 9
    assert 0 < words.count("kernel") < 30


def test_it_helps_to_align_the_corpus(tmp_path):
    pairs = [("casa roja", "red house"), ("vino tinto", "dark wine")]
    file = write_pairs(tmp_path / "words.tsv", [("casa", "house"), ("roja", "red")])
    links = cascade.train_model(pairs, tokenized=True, background=file).aligned.text
    assert links.link_targets.row(0).tolist() == [1, 0]


def test_a_second_pass_needs_a_background_and_a_file(model, trained, run, tmp_path):
    (file := tmp_path / "new.txt").write_text("Print the account\n")
    assert run("translate", file, *model, "--second-pass")[:2] == (0, "Das Konto drucken\n")
    assert "this model has none" in run("translate", file, *trained(OWN), "--second-pass")[2]
    assert run("translate", *model, "--second-pass", stdin="Print\n")[0] == 2


def test_a_second_pass_prefers_the_wording_of_like_text(tmp_path):
    pairs = [("bank", "Bank"), ("bank", "Ufer"), ("river", "Fluss"), ("money", "Geld")] * 2
    lines = [*(f"Fluss {n} Ufer" for n in "abc"), *(f"Geld {n} Bank" for n in "abcdefghijkl")]
    (text := tmp_path / "text.txt").write_text("\n".join(lines))
    translator = cascade.Translator(
        cascade.train_model(pairs, tokenized=True, background=text), stored=False
    )

    def lead(of):
        scores = {each.text: each.score for each in of.nbest("bank", 2)}
        return scores["Ufer"] - scores["Bank"]

    assert lead(translator.adapted_to(["river"])) > lead(translator.adapted_to(["money"]))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("missing.tsv", "missing.tsv: no such file"),
        ("fr.po", "fr.po: there is no text here for en to de"),
        ("cut.mo", "cut.mo: this compiled catalogue is damaged"),
        ("empty", "empty: there is no text here"),
    ],
)
def test_an_unusable_one_is_refused(name, cause, tmp_path, run):
    catalogue(tmp_path / "fr.po", [("Paste", "Coller")], "fr")
    (tmp_path / "cut.mo").write_bytes(b"\xde\x12\x04\x95\0\0\0\0\xff\xff")
    (tmp_path / "empty").mkdir()
    own, options = write_pairs(tmp_path / "own.tsv", OWN), ("-o", tmp_path / "m", *LANGUAGES)
    status, _, log = run("train", own, "--background", tmp_path / name, *options)
    assert (status, (tmp_path / "m").exists()) == (2, False)
    assert cause in log


def test_links_that_leave_their_sentence_are_refused(model, tmp_path, run):
    folder = shutil.copytree(model[1], tmp_path / "altered")
    arrays = dict(np.load(folder / "aligned-1.npz"))
    np.savez(folder / "aligned-1.npz", **arrays | {"link_targets": arrays["link_targets"] + 99})
    manifest = json.loads((folder / "model.json").read_text())
    manifest["checksums"]["aligned-1.npz"] = checksum(folder / "aligned-1.npz")
    (folder / "model.json").write_text(json.dumps(manifest))
    status, _, log = run("train", folder, "-o", tmp_path / "again")
    assert status == 2
    assert "the model is damaged" in log


def test_it_does_not_give_away_the_held_out_pairs(tmp_path):
    own = [
        (f"Please mend the w{a}{b} now", f"Bitte das V{b}{a} jetzt heilen")
        for a in "abcdef"
        for b in "ghijk"
    ]
    train = partial(cascade.train_model, background=write_pairs(tmp_path / "same.tsv", own))
    assert cascade.hold_out(own, train, 10).scores.chrf < 90


def test_it_cannot_make_a_word_imply_a_negation(tmp_path, trained, translate):
    wrong = [(f"print the {a}", f"drucke nicht das {b}") for a, b in zip("xyz", "uvw", strict=True)]
    file = write_pairs(tmp_path / "wrong.tsv", [*wrong, ("print", "drucke nicht")])
    model = trained([*OWN, ("Do not save", "Nicht speichern")], "--background", file, *LANGUAGES)
    assert "nicht" not in translate(["print the account"], *model)[0]


def test_a_file_is_not_taken_for_a_model_of_its_name(tmp_path, general, run, translate):
    own = write_pairs(tmp_path / "own.tsv", OWN)
    assert run("train", own, "-o", tmp_path / "office")[0] == 0
    assert run("train", own, "--background", general, "-o", tmp_path / "m")[0] == 0
    assert translate(["Print the account"], "-m", tmp_path / "m") == ["Das Konto drucken"]


def test_a_corpus_that_is_given_twice_counts_once(model, general):
    again = cascade.train_model(OWN, background=[model[1], general], languages=("en", "de"))
    assert [corpus.name for corpus in again.background] == ["model", "office.tsv"]


def test_a_word_that_only_begins_like_a_term_is_not_that_term(tmp_path, trained, translate):
    file = write_pairs(tmp_path / "office.tsv", messages({"printer": "Druckerchen"}, "kannst du"))
    model = trained([*OWN, ("Printer", "Druckwerk")], "--background", file, *LANGUAGES)
    assert translate(["Open the printer"], *model) == ["Das Druckwerk öffnen"]
