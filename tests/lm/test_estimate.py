import random
from math import exp

import pytest

from cascade.lm.compiling import compile_ngrams
from cascade.lm.estimate import estimate


def probability(model, history, word):
    return exp(-model.word_costs([*history, *([word] if word else [])])[len(history)])


def test_a_bigram_model_worked_on_paper():
    # Every word follows one other, but the end follows two: continuation counts 1, 1 and 2.
    # The discounts 0.5, 0.5 and 1 leave half the mass for a, b, the end and the unknown word.
    model = compile_ngrams(estimate([["a", "b"], ["a"]], 2))
    unigram_b = 0.5 / 4 + 0.5 / 4
    assert probability(model, ["a"], "b") == pytest.approx(0.5 / 2 + 0.5 * unigram_b)
    assert probability(model, ["b"], "b") == pytest.approx(0.5 * unigram_b)
    assert probability(model, ["b"], "new") == pytest.approx(0.5 * 0.5 / 4)


@pytest.mark.parametrize("order", range(1, 7))
@pytest.mark.parametrize(("size", "whole"), [(1, 6), (3, 6), (300, 6), (300, 2)])
def test_every_distribution_sums_to_one(order, size, whole):
    rng = random.Random(order * size)
    words = ["a", "b", "c", "<s>", "</s>", "<unk>"]
    text = [rng.choices(words, [9, 5, 3, 1, 1, 1], k=rng.randint(0, 8)) for _ in range(size)]
    model = compile_ngrams(estimate(text, order, whole_up_to=whole))
    events = [*{word for sentence in text for word in sentence}, "new", None]
    for history in [], text[0], text[-1][:3], ["new", "a"]:
        assert sum(probability(model, history, word) for word in events) == pytest.approx(1)
