"""`Translator.complete`."""

import random

import pytest
from corpora import appointments, commands

import cascade


@pytest.fixture(scope="module")
def translator(example):
    return cascade.Translator(example)


@pytest.mark.parametrize(
    ("prefix", "whole"),
    [
        ("", "We will meet on Monday."),
        ("We wi", "We will meet on Monday."),
        ("On Monday ", "On Monday we will meet."),
        ("On Mon", "On Monday we will meet."),
        ("We shall meet ", "We shall meet on Monday."),
        ("We will convene ", "We will convene on Monday."),
        ("Well, we will meet", "Well, we will meet on Monday."),
        ("we  will meet  o", "we  will meet  on Monday."),
        ("We will meet on Monday, okay?", "We will meet on Monday, okay?"),
    ],
)
def test_it_neither_repeats_nor_drops_what_the_prefix_has(translator, prefix, whole):
    assert translator.complete("Wir treffen uns am Montag.", prefix) == whole


def test_it_is_the_best_of_all_translations_that_start_so(tmp_path):
    """Against the exhaustive list, on a grammar that is full of choices and reorders."""
    dice = random.Random(0)
    lines = [
        f"@W # {word} # {word}{n}x # {dice.uniform(0.2, 0.9):.3f}"
        for word in ("alpha", "beta", "gamma", "delta")
        for n in "uv"
    ]
    lines += [
        "@P # @W:1 of @W:2 # @W:2 owns @W:1 # 0.7",
        "@P # @W:1 of @W:2 # @W:1 from @W:2 # 0.6",
    ]
    (tmp_path / "g.grm").write_text("\n".join(lines))
    translator = cascade.Translator(None, tmp_path / "g.grm", tokenized=True, beam=0)
    source = "gamma alpha of beta delta"
    listed = [each.text for each in translator.nbest(source, 32)]
    assert len(listed) == 32
    for words in map(str.split, listed):
        for count in range(1, len(words)):
            prefix = " ".join(words[:count]) + " "
            best = next(text for text in listed if text.startswith(prefix))
            assert translator.complete(source, prefix) == best


def test_any_prefix_gets_an_answer_that_starts_with_it(translator):
    dice, pairs = random.Random(1), appointments("test")
    scraps = [*"\"'(.,!?-% \n\t", "ß", "İ", "中", "e\u0301", "<b>", "{x}", "12", "\u00ad", "the"]
    for _ in range(150):
        (source, target), (_, other) = dice.sample(pairs, 2)
        prefix = dice.choice([target, other, ""])[: dice.randrange(30)]
        prefix += "".join(dice.choices(scraps, k=dice.randrange(3)))
        assert translator.complete(dice.choice([source] * 9 + [""]), prefix).startswith(prefix)
    assert translator.complete("Guten Tag. " * 100, "Good heavens. ").count(".") == 100


@pytest.mark.parametrize(
    "prefix", ["Surely ", "In %s ", "With 17 ", "With 1", "We will gather in %"]
)
def test_numbers_and_placeholders_come_once(translator, prefix):
    whole = translator.complete("Wir treffen uns in %s mit 17 Kollegen.", prefix)
    assert (whole.count("%s"), whole.count("17")) == (1, 1)


def test_it_uses_corrections_and_the_glossary(example, tmp_path):
    (tmp_path / "terms.tsv").write_text("Termin\tslot\n")
    translator = cascade.Translator(example, glossary=tmp_path / "terms.tsv")
    translator.learn("Das Gewächshaus ist gut.", "The greenhouse is good.")
    whole = translator.complete("Ich brauche einen Termin im Gewächshaus.", "I require ")
    assert "slot" in whole
    assert "greenhouse" in whole


def test_a_script_without_spaces():
    translator = cascade.Translator(cascade.train_model(commands("en", "zh")[:90]))
    assert translator.complete("Open the new folder.", "请打开") == "请打开新的目录。"
