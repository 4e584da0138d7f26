"""The complete model of §6.3, on cases worked on paper."""

from collections import Counter

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.graphs.matching import EdgePair, Matches
from cascade.align.graphs.reestimating import Owners, reestimated
from cascade.align.graphs.top_level import best_labellings
from cascade.align.words.hmm import WIDEST_JUMP
from cascade.grammar.grammar import Grammar


def labelled(first_target, cost_of_hour, cost_of_number=0, others=("um",) * 3):
    """The first pair chose NUMBER for "2", which is also an HOUR. All others have an HOUR."""
    sources = [["um", "2"], *([word, "3"] for word in others)]
    targets = [first_target, *[["at", "3"]] * len(others)]
    matches = [EdgePair(label, (1, 2), (1, 2)) for label in ("NUMBER", *["HOUR"] * len(sources))]
    found = Matches(Grammar(), matches, [0, *range(2, len(matches) + 1)], Counter(), Counter())
    chosen = {0: [0]} | {pair: [pair + 1] for pair in range(1, len(sources))}
    costs = [cost_of_number, cost_of_hour, *[0] * len(others)]
    return best_labellings(found, costs, chosen, sources, targets)[0]


def test_a_top_pattern_costs_its_share_of_the_patterns_with_its_target():
    # p(um @HOUR | at @HOUR) is 3/4, which costs 0.2877. p(um @NUMBER | at @NUMBER) is 1.
    others = "um", "um", "um", "gegen"
    assert labelled(["at", "2"], 0, 0.29, others) == [1]
    assert labelled(["at", "2"], 0, 0.28, others) == [0]


def test_a_top_pattern_gains_nothing_by_its_count_alone():
    assert labelled(["at", "2"], 0.01) == [0]


def test_a_top_pattern_must_give_the_whole_target():
    assert labelled(["at", "2"], 0, 5) == [1]
    assert labelled(["by", "2"], 0, 5) == [0]


def test_labels_teach_the_lexicon_and_the_jumps_what_the_text_alone_cannot():
    bitext = Bitext([["a", "b"], ["c", "d", "e"]] * 3, [["x", "y"], ["u", "v", "w"]] * 3)
    trained = bitext.aligner(1)
    assert trained.links().row(0) == [(0, 0), (1, 1)]
    crossed = Owners(np.array([7, -1, 8, 9, -1] * 3), np.array([-1, 7, -1, 9, 8] * 3))
    after = reestimated(trained.cells, crossed, bitext.symbols.words, 1)
    assert after.links().rows()[:2] == [[(0, 1), (1, 0)], [(0, 2), (1, 1), (2, 0)]]
    back = WIDEST_JUMP - 1
    assert (after.parameters.jumps[:, back] > trained.parameters.jumps[:, back]).all()
