"""Lets the neural scorer choose among the best translations of a lattice.

One network judges all the candidates, and the other only those that are still in the running.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from cascade.lm.markup import ngram_words
from cascade.neural.scorer import DIRECTIONS, NeuralScorer
from cascade.search.features import NEURAL, NEURAL_WORDS
from cascade.search.lattice import Arc
from cascade.support.arrays import Doubles, Longs
from cascade.text.glue import glued

Words = Sequence[str]

WORK = 1_050_000  # the candidates times the square of the networks' width: 64 at 128
FINALISTS = 16
# A translation that the other features put so far behind is not worth the networks' time.
FARTHEST_BEHIND = 9.0
LONGEST_SOURCE = 200  # words; a longer sentence is left to the other features
_UNKNOWN_COST = 6.0  # so that a guess at a word is read in its place, as the search mostly does


class NeuralRescorer:
    def __init__(self, scorer: NeuralScorer) -> None:
        from cascade.neural.scoring import Judge

        self._judge = Judge(scorer)
        self.candidates = int(np.clip(WORK // self._judge.width**2, FINALISTS, 100))

    def charge(self, arcs: Sequence[Arc], translation: Words, features: Doubles) -> None:
        """Enter the values of `NEURAL` and `NEURAL_WORDS`."""
        for direction in DIRECTIONS:
            features[[NEURAL, NEURAL_WORDS]] += self._values(direction, arcs, [translation])[0]

    def ranked(
        self,
        arcs: Sequence[Arc],
        translations: Sequence[Words],
        features: Doubles,
        weights: Doubles,
        count: int,
    ) -> Longs:
        """The rows of the `count` best, whose `features` it completes. They come in best first.

        The winner is the same for any count, so a translation that was no finalist and would have
        beaten it is left out.
        """
        own, (last, first) = np.array([NEURAL, NEURAL_WORDS]), DIRECTIONS

        def judge(direction: str, rows: Longs) -> None:
            if len(rows):
                chosen = [translations[row] for row in rows]
                features[np.ix_(rows, own)] += self._values(direction, arcs, chosen)

        costs = features @ weights
        rows = np.arange((costs[: self.candidates] <= costs[0] + FARTHEST_BEHIND).sum())
        judge(first, rows)
        # Each network gives half of the value, and the first half stands in for the second.
        guesses = costs[rows] + 2 * features[rows][:, own] @ weights[own]
        rows = rows[np.argsort(guesses, kind="stable")]
        judge(last, finalists := rows[:FINALISTS])
        more = np.append(rows[FINALISTS:], np.arange(len(rows), len(costs)))
        more = more[: 2 * max(count - len(finalists), 0)]
        judge(first, more[more >= len(rows)])
        judge(last, more)
        costs = features @ weights
        rows = np.append(finalists, more[costs[more] > costs[finalists].min()])
        best: Longs = rows[np.argsort(costs[rows], kind="stable")[:count]]
        return best

    def _values(
        self, direction: str, arcs: Sequence[Arc], translations: Sequence[Words]
    ) -> Doubles:
        """One network's half of the two values, in a row for each translation."""
        source = ngram_words(self._likeliest_words(arcs))
        if len(source) > LONGEST_SOURCE:
            return np.zeros((len(translations), 2))
        targets = [ngram_words(glued(words)) for words in translations]
        costs = self._judge.costs(direction, source, targets)
        values: Doubles = np.column_stack([costs, list(map(len, targets))]) / len(DIRECTIONS)
        return values

    def _likeliest_words(self, arcs: Sequence[Arc]) -> list[str]:
        """One path serves all the translations, which can then share their work."""
        best: dict[int, tuple[float, Arc | None]] = {0: (0.0, None)}
        for arc in sorted(arcs, key=lambda arc: arc.end):
            cost = best[arc.start][0] + arc.cost
            cost += _UNKNOWN_COST * (not self._judge.codes.knows(arc.word) and not arc.stands_for)
            if cost < best.get(arc.end, (inf,))[0]:
                best[arc.end] = cost, arc
        words, last = [], best[max(best)][1]
        while last:
            words.append(last.word)
            last = best[last.start][1]
        return words[::-1]
