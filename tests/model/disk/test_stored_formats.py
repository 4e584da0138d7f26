"""A model of each released format must go on translating the same.

The models in `stored/` were trained on a few dozen model-written pairs. Each has a Thrax export,
written and induced patterns, both kinds of edit, a dictionary entry and an ARPA file.
`tests/full_model.py` made that of format 3, with the parts that are new in it.
"""

import shutil
from dataclasses import fields, replace
from pathlib import Path

import pytest
from corpora import appointments

from cascade import (
    Corrections,
    Judgements,
    Translator,
    WordAligner,
    WordModel,
    load_model,
    read_corpus,
    save_model,
)
from cascade.engines.base import Query
from cascade.formats.annotations.link_files import format_links
from cascade.grammar.syntax.loading import load_grammar
from cascade.model.disk.folder import FORMAT
from cascade.model.disk.migration import from_format_1
from cascade.search.features import INDUCED
from cascade.translate.translator import pipeline_of

STORED = Path(__file__).parent / "stored"


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_it_translates_the_same_as_stored_and_saved_anew(version, tmp_path):
    sources, expected = zip(*read_corpus(STORED / f"format-{version}.tsv"), strict=True)
    model = load_model(STORED / f"format-{version}")
    save_model(model, tmp_path / "anew")
    for each in model, tmp_path / "anew":
        assert tuple(Translator(each, engine="none").translate_all(sources)) == expected


def test_format_3_opens_whole():
    model = load_model(STORED / "format-3")
    empty = {part.name for part in fields(model) if not getattr(model, part.name)}
    assert empty == {"barred", "modifiers"}  # Only format 1 bars rows, and English joins no nouns.
    assert all(each.is_given for each in model.morphologies)
    assert len(list(model.pairs)) == 62 <= model.aligned.text.source.size
    assert [(each.name, each.text.source.size) for each in model.background] == [("more.tsv", 3)]
    assert [(each.number, each[1]) for each in model.corrections] == [
        (2, "I need the lift on Monday.")
    ]
    grammar = model.grammar.both_ways
    assert {(e.label, e.direction) for e in grammar.exports if e.direction} == {
        ("FLOOR", "forward"),
        ("FLOOR", "backward"),
    }
    assert [p.direction for p in grammar.patterns if p.direction] == ["forward", "backward"]
    induced = {each.label for each, own in model.standings.items() if own.origin == INDUCED}
    assert induced == {"LIKE_ROOM", "L1", "PHRASE"}


def test_format_3_translates_with_the_engine_that_it_keeps(caplog):
    translator = Translator(STORED / "format-3")
    drafter = pipeline_of(translator).resources.setup.engine
    assert drafter.engine.name == load_model(STORED / "format-3").engine_tuning.name
    assert any(drafter.drafts([Query("das Haus ist klein")])[0])  # Its weights are random.
    assert "Sunday" in translator.translate("Wir haben fünf Betten am Sonntag.")
    assert not caplog.records


def test_format_3_is_saved_anew_with_the_same_files_and_goes_on_learning(tmp_path):
    def files(folder):
        return {path.relative_to(folder) for path in folder.rglob("*")}

    copy = shutil.copytree(STORED / "format-3", tmp_path / "copy")
    save_model(load_model(copy), copy)
    assert files(copy) == files(STORED / "format-3")
    assert Corrections(copy).add([("Wir haben den Garten.", "We have the yard.")])[0].number == 3
    assert "yard" in Translator(copy, engine="none").translate("Ich brauche den Garten, bitte.")


def test_a_shipped_grammar_in_format_1_gets_its_values():
    model = load_model(STORED / "format-1")
    shipped = replace(load_grammar("de-en"), values=())
    migrated = from_format_1(replace(model, grammar=shipped, learned=None))
    assert {"NUMBER", "MONEY", "_CLOCK"} <= {value.label for value in migrated.grammar.values}
    assert not model.grammar.values


def test_an_aligner_of_format_1_links_as_it_did():
    links = WordAligner.load(STORED / "ibm4-1.aligner").align(appointments()[:40])
    assert list(map(format_links, links)) == (STORED / "ibm4-1.links").read_text().splitlines()


def test_a_stored_word_based_model_opens():
    assert WordModel.load(STORED / "words-2").translate("ein Buch") == "a book"


def test_stored_judgements_open():
    assert list(Judgements(STORED / "judgements-1.db")) == [
        ("ein Buch", "a book", 10, "model-labelled")
    ]
