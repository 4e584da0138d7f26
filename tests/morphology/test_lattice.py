"""The search over forms and its gradient, against the sum over all paths."""

from itertools import pairwise, product

import numpy as np
import pytest

from cascade.morphology.inflecting.lattice import (
    FIRST_ROW,
    STOP_ROW,
    UNLINKED,
    Weights,
    Words,
    empty_trellis,
    find_best_forms,
)
from cascade.morphology.inflecting.learning import empty_sums, learn_forms
from cascade.support.hashing import HASH_FACTOR

SIZE = 1 << 14


def random_case(seed):
    dice = np.random.default_rng(seed)
    stops = np.cumsum([1, *dice.integers(1, 4, 4), 1])
    traits = dice.integers(1, 9, (stops[-1], 4)).astype(np.int32)
    target = dice.integers(1, 99, (len(stops), 7)).astype(np.int32)
    target[:, FIRST_ROW], target[:, STOP_ROW], target[:, -1] = [0, *stops[:-1]], stops, UNLINKED
    target[:, 0] = traits[target[:, FIRST_ROW], 0]
    weights = Weights(dice.normal(0, 0.1, SIZE).astype(np.float32), np.ones(16, np.float32))
    return Words(dice.integers(1, 99, (3, 5)).astype(np.int32), target, traits), weights


def slot(first, second):
    return ((int(first) << 31 ^ int(second)) * HASH_FACTOR >> 32) % SIZE


def all_paths(words, clues):
    """Yield each path's rows, and how often it uses each weight."""
    for path in product(*(range(*row) for row in words.target[:, [FIRST_ROW, STOP_ROW]])):
        uses = np.zeros(SIZE)
        for place, row in enumerate(path):
            has_choice = np.ptp(words.target[place, [FIRST_ROW, STOP_ROW]]) > 1
            for pair in product(words.traits[row], clues[place]) if has_choice else ():
                uses[slot(*pair)] += 1
        for before, row in pairwise(path):
            for left, right in product(words.traits[before], words.traits[row]):
                uses[slot(-left, right)] += 1
        yield np.array(path), uses


@pytest.mark.parametrize("seed", range(8))
def test_the_best_path_is_the_best_of_all(seed):
    (words, weights), trellis, chosen = random_case(seed), empty_trellis(6), np.empty(6, np.int32)
    find_best_forms(words, weights, trellis, np.full(6, 0.4, np.float32), chosen)

    def score(path, uses):
        return uses @ weights.forms + 0.4 * (words.traits[path, 0] == words.target[:, 0]).sum()

    best, _ = max(all_paths(words, trellis.clues), key=lambda each: score(*each))
    assert (words.target[:, FIRST_ROW] + chosen).tolist() == best.tolist()


@pytest.mark.parametrize("seed", range(4))
def test_a_small_step_follows_the_gradient_of_the_likelihood(seed):
    (words, weights), trellis = random_case(seed), empty_trellis(6)
    before, squares = weights.forms.copy(), np.full(SIZE, 1e6, np.float32)
    learn_forms(words, np.array([[0, 3, 0, 6]]), weights, squares, trellis, empty_sums(6), 1.0)
    paths, uses = map(np.array, zip(*all_paths(words, trellis.clues), strict=True))
    odds = np.exp(uses @ before)
    true = odds * (words.traits[paths, 0] == words.target[:, 0]).all(1)
    gradient = true @ uses / true.sum() - odds @ uses / odds.sum()
    assert np.abs(gradient).max() > 0.1
    assert 1000 * (weights.forms - before) == pytest.approx(gradient, abs=0.03)
