"""A model of each released format must go on translating the same.

The models in `stored/` were trained on about 20 model-written pairs, and hold every kind of part: a
Thrax export, written and induced patterns, both kinds of edit, a dictionary entry and an ARPA file.
"""

from dataclasses import replace
from pathlib import Path

import pytest
from corpora import appointments

from cascade import (
    Judgements,
    Translator,
    WordAligner,
    WordModel,
    load_model,
    read_corpus,
    save_model,
)
from cascade.formats.annotations.link_files import format_links
from cascade.grammar.syntax.loading import load_grammar
from cascade.model.disk.folder import FORMAT
from cascade.model.disk.migration import from_format_1

STORED = Path(__file__).parent / "stored"


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_it_translates_the_same_as_stored_and_saved_anew(version, tmp_path):
    sources, expected = zip(*read_corpus(STORED / f"format-{version}.tsv"), strict=True)
    model = load_model(STORED / f"format-{version}")
    save_model(model, tmp_path / "anew")
    for each in model, tmp_path / "anew":
        assert tuple(Translator(each).translate_all(sources)) == expected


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
