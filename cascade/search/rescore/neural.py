"""Reranks the n-best list of a lattice with the neural scorer.

One of its two networks scores all the candidates, and the other scores only the finalists.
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

WORK = 1_050_000  # This budget is candidates times squared network width: 64 at width 128.
FINALISTS = 16
# A translation that the other features put so far behind is not worth the networks' time.
FARTHEST_BEHIND = 9.0
LONGEST_SOURCE = 200  # words; a longer sentence is left to the other features
_UNKNOWN_COST = 6.0  # It makes the source path prefer a guess to an unknown word, like the search.


class NeuralRescorer:
    def __init__(self, scorer: NeuralScorer) -> None:
        from cascade.neural.scoring import Judge

        self._judge = Judge(scorer)
        self.candidates = int(np.clip(WORK // self._judge.width**2, FINALISTS, 100))

    def charge(self, arcs: Sequence[Arc], translation: Words, features: Doubles) -> None:
        """Add the translation's values of `NEURAL` and `NEURAL_WORDS` to `features`."""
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
        """Rerank a sorted list: add the neural `features`, and return the rows of the `count` best.

        The winner must not depend on `count`, so a translation that was not a finalist is left out
        if it would have beaten the winner.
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
        """Return one network's half of `NEURAL` and `NEURAL_WORDS` for each translation."""
        source = ngram_words(self._likeliest_words(arcs))
        if len(source) > LONGEST_SOURCE:
            return np.zeros((len(translations), 2))
        targets = [ngram_words(glued(words)) for words in translations]
        costs = self._judge.costs(direction, source, targets)
        values: Doubles = np.column_stack([costs, list(map(len, targets))]) / len(DIRECTIONS)
        return values

    def _likeliest_words(self, arcs: Sequence[Arc]) -> list[str]:
        """Return the lattice's best path. All translations are scored against it, to share work."""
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
