"""The complete model of §6.3, on cases worked on paper."""

from collections import Counter

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.graphs.matching import EdgePair, Matches
from cascade.align.graphs.reestimating import Owners, reestimated
from cascade.align.graphs.top_level import best_labellings
from cascade.align.words.em import first_parameters
from cascade.align.words.hmm import WIDEST_JUMP
from cascade.align.words.joint import Aligner
from cascade.grammar.grammar import Grammar


def labelled(first_target, cost_of_other):
    """The first pair chose NUMBER for "2", which is also an HOUR. Three others have an HOUR."""
    sources = [["um", hour] for hour in "2345"]
    targets = [first_target, *(["at", hour] for hour in "345")]
    matches = [EdgePair(label, (1, 2), (1, 2)) for label in ("NUMBER", *["HOUR"] * 4)]
    found = Matches(Grammar(), matches, [0, 2, 3, 4, 5], Counter(), Counter())
    chosen = {0: [0], 1: [2], 2: [3], 3: [4]}
    return best_labellings(found, [0, cost_of_other, 0, 0, 0], chosen, sources, targets)


def test_a_commoner_top_pattern_wins_by_the_log_of_its_count():
    assert labelled(["at", "2"], 1.09) == {0: [1], 1: [2], 2: [3], 3: [4]}  # ln 3 is 1.0986
    assert labelled(["at", "2"], 1.11)[0] == [0]


def test_a_top_pattern_must_give_the_whole_target():
    assert labelled(["by", "2"], 0)[0] == [0]


def test_labels_teach_the_lexicon_and_the_jumps_what_the_text_alone_cannot():
    bitext = Bitext([["a", "b"], ["c", "d", "e"]] * 3, [["x", "y"], ["u", "v", "w"]] * 3)
    trained = bitext.aligner(1)
    assert trained.links().row(0) == [(0, 0), (1, 1)]
    before = Aligner(trained.cells, first_parameters(trained.cells, len(bitext.symbols)))
    crossed = Owners(np.array([7, -1, 8, 9, -1] * 3), np.array([-1, 7, -1, 9, 8] * 3))
    after = reestimated(before, crossed, bitext.symbols.words, 1)
    assert set(after.links().row(0)) <= {(0, 1), (1, 0)}
    for _ in range(3):
        after = reestimated(after, crossed, bitext.symbols.words, 1)
    assert after.links().rows()[:2] == [[(0, 1), (1, 0)], [(0, 2), (1, 1), (2, 0)]]
    back = WIDEST_JUMP - 1
    assert (after.parameters.jumps[:, back] > trained.parameters.jumps[:, back]).all()
