"""An overlong sentence is translated in stretches, and loses nothing at their seams."""

import random
import re

import pytest

import cascade
from cascade.text.layout import find_seams
from cascade.text.tokenizer import spaced
from cascade.translate.request import Request
from cascade.translate.translator import pipeline_of

LONGEST = 150
WORDS = ["wir", "treffen", "uns", "gern", "morgen", "oder", "heute", "und", "dann"]


@pytest.fixture(scope="module")
def pipeline(example):
    return pipeline_of(cascade.Translator(example))


def words(count, seed=0):
    return " ".join(random.Random(seed).choices(WORDS, k=count))


@pytest.mark.parametrize(
    "shape", ["{0} {0}", "<b>{0} {0}</b>", "wir ({0}) und „{0}“ heute", "{0} ((({0}) gern) heute)"]
)
def test_no_search_gets_more_than_a_stretch(pipeline, shape):
    source = shape.format(words(400))
    ((best,),) = pipeline.run([Request(source)])
    lengths = [len(piece.segment.tokens) for piece in best.pieces if piece.sentence]
    assert max(lengths) <= LONGEST and sum(lengths) >= 800
    assert re.findall("[()<>]", best.text) == re.findall("[()<>]", source)
    assert "  " not in best.text


def test_signs_without_spaces_are_cut_too_and_stay_together(pipeline):
    ((best,),) = pipeline.run([Request("{7" * 200)])
    assert best.text == "{7" * 200 and len(best.pieces) == 3


def test_a_date_is_whole_wherever_the_seam_falls(pipeline):
    for before in range(LONGEST - 5, LONGEST):
        source = f"{'%s ' * before}am vierundzwanzigsten Mai um halb drei {'%d ' * 100}"
        text = pipeline.assess([Request(source)])[0].text
        assert "twenty-fourth of May" in text and "half past two" in text
        assert re.findall("%.", text) == ["%s"] * before + ["%d"] * 100


def test_alternatives_and_a_typed_start_are_of_the_whole_sentence(example):
    translator, source = cascade.Translator(example), f"{words(200)} 77"
    first, second = translator.nbest(source, 2)
    assert first.text == translator.translate(source) != second.text and "77" in second.text
    completed = translator.complete(source, "Well ")
    assert completed.startswith("Well ") and completed.count("77") == 1


def test_a_script_without_spaces_gets_none_at_a_seam():
    pairs = [("open", "打开"), ("file", "文件"), ("open file", "打开文件")] * 5
    translator = cascade.Translator(cascade.train_model(pairs))
    assert translator.translate("open file " * 100) == "打开文件" * 100


@pytest.mark.parametrize(
    ("text", "barred", "seams"),
    [
        ("a b c d e f", (), []),
        ("a b c d e f g h i j k l m", (), [6, 12]),
        ("a b c , e f g h", (), [4]),
        ("a b c d e 6 g h", (), [4]),
        ("a b c d e f G h", (), [5]),
        ("a b c d e f g h i j k l", range(3, 11), [2, 11]),
        ("a b c d e f g h", range(8), []),
    ],
)
def test_seams(text, barred, seams):
    assert find_seams(spaced(text.split()), barred, 6) == seams
