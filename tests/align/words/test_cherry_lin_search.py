import random
from itertools import permutations

import numpy as np
import pytest

from cascade.align.words import cherry_lin_search


def best_links(gains, heads=None, adjacent_odds=1.0):
    rows, columns = gains.shape
    kinds = np.ones(cherry_lin_search.KINDS, np.float32)
    kinds[[6, 18]] = adjacent_odds  # a link at (-1, -1) or (+1, +1)
    features = cherry_lin_search.Features(np.zeros(0, np.int64), np.zeros(0, np.float32), kinds)
    words = np.arange(rows, dtype=np.int32)
    grid = cherry_lin_search.Grid(
        columns,
        gains.ravel(),
        np.zeros(gains.size),
        np.arange(gains.size),
        words,
        np.array(heads or [-1] * rows, np.int32),
        words,
        np.argsort(-gains.ravel()).astype(np.int32),
        bool(heads),
    )
    agenda = cherry_lin_search.empty_agenda(max(rows, columns), gains.size)
    count = cherry_lin_search.search_links(grid, features, agenda)
    return tuple(agenda.links[agenda.scores[:count].argmax(), :rows])


@pytest.mark.parametrize("seed", range(20))
def test_the_search_finds_the_best_one_to_one_alignment_of_a_small_grid(seed):
    rng = random.Random(seed)
    gains = np.array([[rng.uniform(0.1, 1) for _ in range(4)] for _ in range(4)])
    assert best_links(gains) == max(permutations(range(4)), key=lambda p: gains[range(4), p].sum())


def test_a_neighbouring_link_decides_between_two_like_words():
    gains = np.array([[1.1, -9, 1.0, -9], [-9, -9, -9, 5.0]])
    assert best_links(gains) == (0, 3)
    assert best_links(gains, adjacent_odds=2.0) == (2, 3)


def test_cohesion_forbids_a_phrase_to_reach_over_its_head():
    # Word 0 depends on 1, and 1 on 2. Its best link would put the head between 0 and 1.
    gains = np.array([[1.0, -9, -9, 2.0], [-9, 5.0, -9, -9], [-9, -9, 5.0, -9]])
    assert best_links(gains) == (3, 1, 2)
    assert best_links(gains, heads=[1, 2, -1]) == (0, 1, 2)
