"""The promises about numbers, markup, marks and sentences, on generated lines and saved models."""

import random
import re

import pytest
from awkward_lines import BY_POSITION, NAMED, broken, trials
from corpora import EXAMPLE, FORMAT_1, appointments, commands, write_pairs

LINES = 600
GERMAN = [source for source, _ in appointments("test")]


def loosened(pairs):
    """Each item is put into one side of one pair, and so is lost or invented there."""
    dice, pairs = random.Random(5), [list(pair) for pair in pairs]
    items = [*BY_POSITION, *NAMED, *"()[]+−%€#", "<b>", "</b>", "**", *map(str, range(61, 400))]
    for item in items:
        pair, side = dice.choice(pairs), dice.randrange(2)
        words = pair[side].split(" ")
        words.insert(dice.randrange(len(words)), item)
        pair[side] = " ".join(words)
    return pairs


def spaced(line):
    return re.sub(r"([.,?!])( |$)", r" \1\2", line).lower()


def faults(translate, options, sentences, is_spaced=False):
    made = trials(sentences, LINES, seed=7, spaced=is_spaced)
    return broken(made, lambda lines: translate(lines, *options))


@pytest.mark.parametrize(
    "options",
    [(), ("-g", "de-en"), ("-m", FORMAT_1), ("--edits", 0, "--beam", 2), ("--no-stored",)],
    ids=["example", "grammar alone", "format 1", "narrow search", "nothing stored"],
)
def test_without_training(translate, options):
    assert faults(translate, options, GERMAN) == []


@pytest.mark.parametrize("options", [(), ("-g", "de-en")], ids=["alone", "with a grammar"])
def test_a_loose_corpus(translate, trained, options):
    assert faults(translate, trained(loosened(appointments()), *options), GERMAN) == []


def test_tokenized_text(translate, trained):
    model = trained([map(spaced, pair) for pair in loosened(appointments())], "--tokenized")
    assert faults(translate, model, list(map(spaced, GERMAN)), is_spaced=True) == []


def test_induced_levels(run, translate, tmp_path):
    corpus = write_pairs(tmp_path / "pairs.tsv", loosened(appointments()))
    options = "-g", EXAMPLE / "grammar.grm", "--levels", 3, "-o", tmp_path / "model"
    assert run("induce", corpus, *options)[0] == 0
    assert faults(translate, ("-m", tmp_path / "model"), GERMAN) == []


@pytest.mark.parametrize("languages", ["en zh", "zh en", "en ja", "ja en", "en th"])
def test_scripts_without_spaces(translate, trained, languages):
    pairs = commands(*languages.split())
    assert faults(translate, trained(pairs[:90]), [source for source, _ in pairs[90:]]) == []


def test_the_checks_notice_a_translator_that_breaks_the_promises():
    def shuffled(lines):
        return [" ".join(sorted(line.replace("%", "").replace("7", "").split())) for line in lines]

    found = {fault for fault, _, _ in broken(trials(GERMAN, LINES, seed=7), shuffled)}
    assert len(found) >= 5
