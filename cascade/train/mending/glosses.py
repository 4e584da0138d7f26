"""Judges whether two spans of a pair belong together, by an aligner's word translations."""

from collections.abc import Sequence

import numpy as np

from cascade.align.bitext import Bitext
from cascade.search.constraints import Span
from cascade.support.arrays import Floats
from cascade.train.mending.proposals import Words

_CHANCE = 0.05  # A weaker bond between two words says nothing.


class Glosses:
    """The word translations that an aligner finds in some tokenized pairs."""

    def __init__(self, sources: Sequence[Words], targets: Sequence[Words], jobs: int | None):
        self._sources, self._targets = sources, targets
        self._aligner = Bitext(sources, targets).aligner(jobs)

    def bonds(self, pair: int, words: Words) -> Floats:
        """Return how well each of these words of a pair's source goes with each target word."""
        forward, backward = self._aligner.lexicon_grids(pair)
        rows = dict(zip(map(str.casefold, self._sources[pair]), forward * backward, strict=False))
        bonds = np.zeros((len(words), len(self._targets[pair])), np.float32)
        for place, word in enumerate(words):
            bonds[place] = np.sqrt(rows.get(word.casefold(), 0))
        return bonds


def cohesion(bonds: Floats, source: Span, target: Span) -> float:
    """Return 1 if each word's best partner is on its own side of the spans' borders, else less."""
    inside = [np.zeros(size, bool) for size in bonds.shape]
    inside[0][slice(*source)] = inside[1][slice(*target)] = True
    kept = bonds * (inside[0][:, None] == inside[1])
    shares = ((kept.max(axis) + _CHANCE) / (bonds.max(axis) + _CHANCE) for axis in (0, 1))
    return float(np.prod([share.prod() for share in shares]))


def strangers(bonds: Floats, source: Span, target: Span) -> int:
    """Count the words at the ends of the two spans that have no partner in the other span."""
    block = bonds[slice(*source), slice(*target)]
    ends = (best[sorted({0, len(best) - 1})] for best in (block.max(0), block.max(1)))
    return sum(int((own < _CHANCE).sum()) for own in ends)
