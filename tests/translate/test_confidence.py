"""The confidence, and its calibration."""

import random
from math import exp

import numpy as np
import pytest
import sacrebleu
from corpora import appointments

import cascade
from cascade.search.encoding import Encoder
from cascade.train.tune.calibration import fitted
from cascade.translate.request import Request
from cascade.translate.translator import pipeline_of


def test_fitting_finds_the_weights_that_made_the_scores():
    dice = random.Random(0)
    signals = [{"bias": 1.0, "x": dice.uniform(-2, 2)} for _ in range(3000)]
    scores = [1 / (1 + exp(-0.5 + 1.5 * each["x"])) for each in signals]
    weights = fitted(signals, scores, {"bias": 0.0, "x": 0.0, "unseen": 3.0}, pull=1.5)
    assert weights == pytest.approx({"bias": 0.5, "x": -1.5, "unseen": 3.0}, abs=0.03)


def test_it_says_which_lines_are_good_and_how_good(example):
    sources, targets = zip(*appointments("test"), strict=True)
    found = list(cascade.Translator(example).assess_all(sources))
    scores = [
        sacrebleu.sentence_chrf(each.text, [target]).score / 100
        for each, target in zip(found, targets, strict=True)
    ]
    confidences = [each.confidence for each in found]
    assert np.mean(confidences) == pytest.approx(np.mean(scores), abs=0.06)
    assert np.corrcoef(confidences, scores)[0, 1] > 0.3


def test_easy_held_out_text_does_not_make_it_sure_of_an_untranslated_word(example):
    translator = cascade.Translator(example)
    assert translator.assess("Wir treffen uns am Freitag in Bonn.").confidence > 0.9
    assert translator.assess("Bitte bringen Sie die Noten mit.").confidence < 0.9


def test_tuning_calibrates_a_saved_model_to_its_text(run, example, tmp_path):
    cascade.save_model(example, model := tmp_path / "model")
    line = "Wir treffen uns am Montag in Bonn."
    before = cascade.Translator(model).assess(line).confidence
    (tmp_path / "dev.tsv").write_text(
        "".join(f"{s}\tzzz\n" for s, _ in appointments("dev")), "utf-8"
    )
    assert run("tune", tmp_path / "dev.tsv", "-m", model)[0] == 0
    assert cascade.Translator(model).assess(line).confidence < 0.6 * before


def test_entries_below_the_least_confidence_stay_empty(run, example, tmp_path):
    lines = "Wir treffen uns am Montag.", "Wir jonglieren am Montag sieben Xylofone quer."
    good, bad = (cascade.Translator(example).assess(line).confidence for line in lines)
    (file := tmp_path / "en.po").write_text("".join(f'msgid "{s}"\nmsgstr ""\n\n' for s in lines))
    status, output, messages = run("translate", file, "--min-confidence", (good + bad) / 2)
    assert (status, output.count("Monday"), "We will meet" in output) == (0, 1, True)
    assert "1 of too low a confidence" in messages
    assert run("translate", "--min-confidence", 0.5, stdin="Hallo\n")[0] == 2


def test_a_confidence_takes_no_second_search_and_changes_no_text(example, monkeypatch):
    translator, searched = cascade.Translator(example, stored=False), []
    lines = ["Wir treffen uns lieber morgen.", "Das passt mir leider nicht gut."]
    encode = Encoder.batch
    monkeypatch.setattr(Encoder, "batch", lambda *own: searched.extend(own[1]) or encode(*own))
    texts, plain_searches = list(translator.translate_all(lines)), len(searched)
    rated = list(translator.assess_all(lines))
    assert [each.text for each in rated] == texts and len(searched) == 2 * plain_searches > 0
    scored = [Request(line, wants_scores=True, wants_confidence=True) for line in lines]
    assert pipeline_of(translator).assess(scored) == rated
