"""A negated sentence stays negated, and one that is not gains no negation."""

import random
import re
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest
from negation_probes import is_reversed, probes

import cascade
from cascade.train import pipeline

CASES = Path(__file__).parent / "cases"
PAIRS = cascade.read_corpus(CASES / "negation.tsv")


@pytest.fixture(scope="module")
def model():
    return cascade.train_model(PAIRS, languages=("en", "de"))


def kinds(assessment):
    return {doubt.kind for doubt in assessment.doubts}


@pytest.mark.parametrize("source", (CASES / "negation.en").read_text().splitlines())
def test_a_negation_that_moves_is_kept_and_none_is_invented(model, source):
    translator = cascade.Translator(model)
    for each in translator.nbest(source, 10):
        assert bool(re.search("nicht|kein", each.text, re.IGNORECASE)) == ("cannot" in source)
    assert "negation" not in kinds(translator.assess(source))


def test_no_probe_is_reversed_without_a_doubt(model):
    made = probes(400, seed=1)
    found = dict(zip(made, cascade.Translator(model).assess_all(made), strict=True))
    undoubted = {s: each.text for s, each in found.items() if "negation" not in kinds(each)}
    assert [s for s, text in undoubted.items() if is_reversed(made[s], text, "de")] == []
    assert sum(map(made.get, undoubted)) > 20


def test_an_unknown_contraction_is_spelled_out(model):
    translator = cascade.Translator(model)
    assert translator.translate("You can’t copy a folder.") == "Sie können keinen Ordner kopieren."


def test_a_negator_that_the_corpus_lacks_is_a_doubt(model):
    doubts = cascade.Translator(model).assess("Never delete a file").doubts
    assert any(d.kind == "negation" and d.words[0].lower() == "never" for d in doubts)


def test_a_model_with_unfaithful_patterns_is_checked_all_the_same(monkeypatch):
    """A model of an earlier release has such patterns, and has learned nothing of negation."""
    monkeypatch.setattr(pipeline, "_faithful", lambda patterns, *_: patterns)
    monkeypatch.setattr(pipeline, "with_linked_negations", lambda _, links, *rest: (links, rest[1]))
    old = cascade.train_model(PAIRS, languages=("en", "de"))
    for source in (CASES / "negation.en").read_text().splitlines():
        found = cascade.Translator(old).assess(source)
        assert "negation" in kinds(found) or not is_reversed("cannot" in source, found.text, "de")


VERBS = {"open": "avur", "read": "lisek", "send": "gonder", "save": "sakul", "keep": "tenop"}
NOUNS = {"file": "dosya", "page": "pagun", "list": "sirak", "note": "notuk", "map": "harit"}


@pytest.mark.parametrize(
    ("negated", "mark"),
    [
        ("biz {n} zo {v}", r"\bzo\b"),
        ("biz ka {v} pu {n}", r"\bka\b.*\bpu\b"),
        ("biz {n} {v}mex", "mex"),
    ],
    ids=["a word", "two words", "an affix"],
)
def test_a_language_without_a_list_is_learned_from_the_corpus(negated, mark):
    rows = [
        (f"we {'never ' * is_negated}{v} a {n}", frame.format(v=VERBS[v], n=NOUNS[n]))
        for v, n, is_negated in product(VERBS, NOUNS, (0, 1))
        for frame in [negated if is_negated else "biz {n} {v}"]
    ]
    random.Random(0).shuffle(rows)
    translator = cascade.Translator(cascade.train_model(rows[:40], languages=("en", "xx")))
    for source, _ in rows[40:]:
        found = translator.assess(source)
        assert bool(re.search(mark, found.text)) == ("never" in source), found
        assert "negation" not in kinds(found)


def test_a_negation_that_cannot_be_checked_is_a_doubt():
    pairs = [("we open a file", "biz dosya avur"), ("never", "zo")]
    translator = cascade.Translator(cascade.train_model(pairs, languages=("en", "xx")))
    assert "negation" in kinds(translator.assess("we never open a file"))


def test_a_rewording_stands_if_several_pairs_have_it(model):
    nouns = {"name": "Name", "folder": "Ordner", "title": "Titel"}
    pairs = [(f"The {s} cannot be empty.", f"Der {t} ist erforderlich.") for s, t in nouns.items()]
    pairs += [
        ("The folder is empty.", "Der Ordner ist leer."),
        ("The key is new.", "Der Code ist neu."),
    ]
    pairs += [("key", "Code"), ("empty", "leer"), *nouns.items()]
    translator = cascade.Translator(cascade.train_model([*PAIRS, *pairs], languages=("en", "de")))
    found = translator.assess("The key cannot be empty.")
    assert (found.text, found.doubts) == ("Der Code ist erforderlich.", ())
    assert translator.translate("The key is empty.") == "Der Code ist leer."


def test_a_person_may_reword_a_negation(model, tmp_path):
    (tmp_path / "rule.grm").write_text("@FIX # cannot be opened # ist gesperrt\n")
    found = cascade.Translator(model, tmp_path / "rule.grm").assess("This folder cannot be opened.")
    assert "ist gesperrt" in found.text and "negation" not in kinds(found)


def test_a_correction_spreads_no_half_of_a_negation(model):
    translator = cascade.Translator(replace(model))
    translator.learn("This folder is not valid.", "Dieser Ordner ist ungültig.")
    assert "ungültig" not in translator.translate("This ticket is valid.")


def test_a_correction_that_adds_a_negation_spreads_only_whole(model):
    translator = cascade.Translator(model)
    translator.learn("Leave the folder open", "Den Ordner nicht schließen")
    found = translator.translate("Please leave it open")
    assert "schließen" not in found or "nicht" in found


def test_a_prefixed_word_never_gets_the_translation_of_its_base():
    pairs = [(f"{s} changed", f"{t} modifié") for s, t in (("file", "fichier"), ("list", "liste"))]
    pairs += [("file unchanged", "non fichier modifié"), ("list", "liste"), ("no", "non")]
    translator = cascade.Translator(cascade.train_model(pairs, languages=("en", "fr")))
    for each in translator.nbest("list unchanged", 10):
        assert "modifié" not in each.text or "non" in each.text
