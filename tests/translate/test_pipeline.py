"""The members of the pipeline plug in, and every path through it gives the same text."""

from dataclasses import replace
from itertools import product

import pytest
from corpora import write_pairs

import cascade
from cascade.search.features import Feature
from cascade.search.offers import Offer
from cascade.train.tune.tuning import Development, tuned_weights
from cascade.translate.members import STANDARD
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import Request
from cascade.translate.requirements.base import Requirement, Violation
from cascade.translate.resources import Setup
from cascade.translate.sources.base import EdgeSource
from cascade.translate.transforms.base import Transform, rewritten_as

VERBS = {"Save": "speichern", "Remove": "entfernen", "Open": "öffnen", "Show": "anzeigen"}
NOUNS = {"project": "Projekt", "file": "Dokument", "files": "Dokumente", "comment": "Kommentar"}
PAIRS = [(f"{v} the {n}", f"{NOUNS[n]} {VERBS[v]}") for v, n in product(VERBS, NOUNS)]
PAIRS += [*NOUNS.items(), ("Hello", "Hallo"), ("now", "jetzt"), ("please", "bitte")]
PAIRS += [(f"new {source}", f"neue {target}") for source, target in NOUNS.items()] * 6


@pytest.fixture(scope="module")
def model():
    return cascade.train_model(PAIRS, languages=("en", "de"))


class Reversals(EdgeSource):
    """Offers each word backwards, at a weight that never lets it win."""

    features = (Feature("reversed", 6.0),)

    def edges(self, sentence):
        arcs = sentence.readings.arcs
        return [Offer((arc,), (arc.word[::-1],), (("reversed", 1.0),), "reversal") for arc in arcs]


def test_a_new_source_brings_a_feature_that_tuning_weighs(model):
    members = STANDARD._replace(sources=(*STANDARD.sources, Reversals))
    pipeline = Pipeline(Setup(model, stored=False), members)
    sources = [" ".join(words) for words in product(["now", "please"], repeat=5)]
    dev = [(source, " ".join(word[::-1] for word in source.split())) for source in sources]
    weights = tuned_weights(pipeline, Development(model, dev, "wer"), 0, 1)
    assert weights["reversed"] < 6.0
    tuned = Pipeline(Setup(replace(model, weights=weights)), members)
    assert tuned.resources.decoder.weights[-1] == weights["reversed"]


def test_a_new_transform_and_a_new_requirement_hold_for_lists_and_completions(model):
    class Stars(Transform):
        def apply(self, segment):
            inner = self.resources.builder.rewritten(segment, segment.text.replace("★", "file"))
            return rewritten_as(segment, inner, lambda text, _: f"{text}☆")

    class NoPlural(Requirement):
        def check(self, sentence):
            doubt = cascade.Doubt("term", ("files",))
            return lambda candidate: [Violation(doubt)] * ("Dokumente" in candidate.text)

    members = STANDARD._replace(transforms=(Stars, *STANDARD.transforms), requirements=(NoPlural,))
    requests = Request("Open the ★ now", 9), Request("Open the ★ now", prefix="Jetzt öffnen ")
    pipeline = Pipeline(Setup(model, stored=False), members)
    texts = [each.text for result in pipeline.run(requests) for each in result]
    assert len(texts) > 2 and all("Dokument" in text and text.endswith("☆") for text in texts)
    assert pipeline.assess([Request("files")])[0].doubts == (cascade.Doubt("term", ("files",)),)


@pytest.mark.parametrize(
    ("source", "prefix", "wanted"),
    [
        (
            "{n, plural, one {# file} other {# files}}",
            "{n, plural, one {# Blatt",
            "{n, plural, one {# Blatt} other {# Dokumente}}",
        ),
        ("_Save the file", "Dokument jetzt ", "Dokument jetzt _speichern"),
        ("Hello {{ user }}", "Hallo {", "Hallo {{ user }}"),
        ('Hello <a href="x">now</a>', "Hallo <a hr", 'Hallo <a href="x">jetzt</a>'),
        ("Hello 91,74", "Hallo 91.7", "Hallo 91.74"),
        ("Remove the project", "Bitte ", "Bitte Vorhaben entfernen"),
    ],
)
def test_a_completion_keeps_what_a_translation_keeps(model, tmp_path, source, prefix, wanted):
    glossary = write_pairs(tmp_path / "terms.tsv", [("project", "Vorhaben")])
    assert cascade.Translator(model, glossary=glossary).complete(source, prefix) == wanted


def test_a_model_uses_only_the_closed_words_of_its_own_languages():
    pairs = [("los bultos", "the luggage"), ("no", "no")]
    spanish = cascade.train_model(pairs, languages=("es", "en")).source_text.closed_words
    german = cascade.train_model(pairs, languages=("de", "en")).source_text.closed_words
    assert german.is_closed("los") and not spanish.is_closed("los")
    assert spanish.is_negation("nunca") and not german.is_negation("nunca")


def test_a_term_that_the_layout_cuts_is_reported(model, tmp_path):
    glossary = write_pairs(tmp_path / "terms.tsv", [("Yahoo! Mail", "Postfach")])
    found = cascade.Translator(model, glossary=glossary).assess("Open Yahoo! Mail now")
    assert cascade.Doubt("term", ("Yahoo", "!", "Mail")) in found.doubts


def test_nothing_follows_a_whole_translation_and_a_space(model):
    assert cascade.Translator(model).complete("Hello", "Hallo ") == "Hallo "


def test_a_wanted_text_with_another_access_key_is_not_called_the_same(model):
    found = cascade.explain(cascade.Translator(model), "_Open the file", "Dokument ö_ffnen")
    assert (found.translation, found.wanted.verdict) == ("D_okument öffnen", "overruled")


def test_text_of_marks_alone_leaves_the_weights_as_they_are(model):
    tuned = cascade.tune_weights(model, [("( )", "( )"), ("[ ]", "[ ]")])
    assert tuned.weights.items() >= model.weights.items()
