"""Repeats, fillers, swallowed words and typos, on a model-written domain that hardly varies."""

import random
from itertools import product

import pytest

from cascade import Doubt, Translator, explain, load_model, save_model, train_model

PARTS = [
    {"quiero": "I want", "necesito": "I need", "no quiero": "I do not want", "busco": "I seek"},
    {
        "la llave": "the key",
        "la cuenta": "the bill",
        "el desayuno": "breakfast",
        "un taxi": "a taxi",
    },
    {"de la habitación": "of room", "para la mesa": "for table"},
    {"dos": "two", "tres": "three", "cinco": "five", "dieciséis": "sixteen", "dos dos": "two two"},
    {"hoy": "today", "mañana": "tomorrow", "ahora": "now", "esta tarde": "this afternoon"},
    {".": ".", ", por favor .": ", please .", ", señor Vidal .": ", Mr Vidal ."},
]
PAIRS = [
    tuple(map(" ".join, zip(*row, strict=True))) for row in product(*(p.items() for p in PARTS))
]
random.Random(0).shuffle(PAIRS)
CLEAN = "quiero la llave de la habitación tres hoy ."


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slips") / "model"
    save_model(train_model(PAIRS[100:], tokenized=True), folder)
    return load_model(folder)


@pytest.mark.parametrize(
    ("meant", "written", "word"),
    [
        ("la llave", "la llave llave", "llave"),
        ("la llave", "la ehm llave", "ehm"),
        ("de la", "de", "la"),
        ("llave", "lalve", "lalve"),
        ("habitación", "habitacón", "habitacón"),
        ("habitación", "habitacion", "habitacion"),
        ("tres", "trse", "trse"),
    ],
)
def test_a_slip_is_mended_and_reported(model, meant, written, word):
    translator = Translator(model)
    found = translator.assess(CLEAN.replace(meant, written))
    assert found.text == "I want the key of room three today ."
    assert found.doubts == (Doubt("edit", (word,)),)
    assert "read as" in str(explain(translator, CLEAN.replace(meant, written)))


def test_clean_sentences_are_left_alone(model):
    found = list(Translator(model).assess_all(source for source, _ in PAIRS[:100]))
    assert [doubt for each in found for doubt in each.doubts if doubt.kind == "edit"] == []


@pytest.mark.parametrize(
    ("written", "kept"),
    [
        ("dieciséis dieciséis", "sixteen sixteen"),
        ("tres Ruiz", "Ruiz"),
        ("tres 7", "7"),
        ("tres %s", "%s"),
        ("seis", "seis"),
        ("tres inmediatamente", "inmediatamente"),
    ],
)
def test_no_number_name_or_long_word_is_taken_for_a_slip(model, written, kept):
    found = Translator(model).assess(CLEAN.replace("tres", written))
    assert "edit" not in [doubt.kind for doubt in found.doubts]
    assert kept in found.text


@pytest.mark.parametrize("negation", ["no", "nunca"])
def test_a_stray_negation_is_not_taken_for_a_filler(model, negation):
    # Any other short word in this place is dropped.
    found = explain(Translator(model), CLEAN.replace("la llave", f"la {negation} llave"))
    assert found.slips == ()
    assert negation in [word for step in found.steps for word in step.read]


def test_nothing_is_mended_without_edits_or_where_new_words_are_common(model, example):
    assert "ehm" in Translator(model, edits=0).translate(f"ehm {CLEAN}")
    assert "ehm" in Translator(example).translate("Wir treffen uns ehm am Montag.")


def test_what_a_rule_reads_is_no_slip(model, tmp_path):
    (tmp_path / "g.grm").write_text("@FIX # ya # already\n")
    assert "already" in Translator(model, tmp_path / "g.grm").translate(f"ya {CLEAN}")
