"""Fung and McKeown's method: two words correspond if they recur at like intervals.

The intervals between a word's occurrences are its arrival vector. Dynamic time warping compares the
vectors, and the best pairs of words make a small dictionary. Once that has given a path, words that
keep standing opposite each other make a larger one. Spelling is never compared.
"""

from math import inf, log, sqrt
from typing import NamedTuple

import numpy as np
import regex

from cascade.align.words.association import association
from cascade.classic.offsets.chaining import Chain
from cascade.classic.offsets.dots import Dots, Marks, dots_of
from cascade.support.arrays import Doubles, Longs, offsets_of, ranges_of
from cascade.support.compiled import compiled
from cascade.text.vocabulary import Vocabulary

_WORD, _UNSPACED_WORD = regex.compile(r"[^\s\p{P}]+"), regex.compile(r"[0-9A-Za-z]+|[^\s\p{P}]")
_LONGEST_MEAN_WORD = 15
_RAREST, _COMMONEST = 4, 150  # occurrences
_UNLIKE = 1.6  # words whose frequencies differ by more are not compared
_CELLS = 60_000_000  # of all the warping tables
_PAIRS = 100
_SPANNED, _MISSED, _SKIPPED = 3, 1.2, 0.5  # occurrences that one step may pass; the costs
_STRETCH, _SURE_ASSOCIATION = 120, 15.0


class Dictionary(NamedTuple):
    """Pairs of words, of which none has two partners."""

    source: Longs
    target: Longs
    trust: Doubles


def words_of(text: str) -> Marks:
    """In a text with hardly any spaces, each character is a word."""
    is_spaced = len(text) < _LONGEST_MEAN_WORD * len(text.split())
    found = list((_WORD if is_spaced else _UNSPACED_WORD).finditer(text))
    kinds = Vocabulary().encode([[word[0].casefold() for word in found]]).words
    offsets = np.array([word.start() for word in found], np.int64)
    return Marks(offsets, kinds.astype(np.int64), len(text))


def word_dots(source: Marks, target: Marks, dictionary: Dictionary, near: Longs | None) -> Dots:
    def marks(side: Marks, words: Longs) -> Marks:
        entries = np.full(side.kinds.max(initial=0) + 1, -1)
        entries[words] = np.arange(len(words))
        is_listed = entries[side.kinds] >= 0
        return Marks(side.offsets[is_listed], entries[side.kinds[is_listed]], side.length)

    ours, theirs = marks(source, dictionary.source), marks(target, dictionary.target)
    return dots_of(ours, theirs, dictionary.trust, near)


def by_arrival(source: Marks, target: Marks, slope: float) -> Dictionary:
    """The pairs whose arrival vectors are most alike."""
    counts = [np.bincount(side.kinds) for side in (source, target)]
    ours, theirs = (_most_frequent(own) for own in counts)
    ratio = counts[1][theirs] / counts[0][ours, None] * slope * source.length / target.length
    rows, columns = np.nonzero(np.abs(np.log(ratio)) < log(_UNLIKE))
    order = np.argsort(np.maximum(rows, columns), kind="stable")
    first, second = ours[rows[order]], theirs[columns[order]]
    is_affordable = np.cumsum(counts[0][first] * counts[1][second]) < _CELLS
    first, second = first[is_affordable], second[is_affordable]
    places = [
        side.offsets[np.argsort(side.kinds, kind="stable")].astype(np.float64)
        for side in (source, target)
    ]
    starts, scores = [offsets_of(own) for own in counts], np.empty(len(first))
    scratch = np.empty((_COMMONEST, _COMMONEST)), np.empty((_SPANNED + 1, 3))
    _compare(places[0] * slope, starts[0], first, places[1], starts[1], second, scores, *scratch)
    scores /= np.sqrt(counts[0][first] + counts[1][second])
    best = _one_to_one(first, second, scores)[:_PAIRS]
    return Dictionary(first[best], second[best], np.full(len(best), 0.3))


def by_path(source: Marks, target: Marks, chain: Chain) -> Dictionary:
    """The pairs that stand in the same stretches, where the path follows the slope."""
    sides, stretches = [], source.length // _STRETCH + 1
    follows = np.append(chain.follows & (np.arange(len(chain.follows)) > 0), False)
    for side, anchors in zip((source, target), chain.anchors.T, strict=True):
        is_used = follows[np.searchsorted(anchors, side.offsets, "right")]
        at = np.interp(side.offsets[is_used], anchors, chain.anchors[:, 0]).astype(np.int64)
        stretch, word = np.divmod(np.unique(at // _STRETCH << 32 | side.kinds[is_used]), 1 << 32)
        sides.append((stretch, word, np.bincount(word)))
    (stretch, ours, our_counts), (their_stretch, theirs, their_counts) = sides
    starts = offsets_of(np.bincount(their_stretch, minlength=stretches))
    sizes = np.diff(starts)[stretch]
    opposite = ranges_of(starts[stretch], sizes)
    keys, both = np.unique(np.repeat(ours, sizes) << 32 | theirs[opposite], return_counts=True)
    (first, second), both = np.divmod(keys[both > 1], 1 << 32), both[both > 1]
    total = len(np.union1d(stretch, their_stretch))
    scores = association("llr", both, our_counts[first], their_counts[second], total)
    best = _one_to_one(first, second, scores - _SURE_ASSOCIATION)
    rarer = np.minimum(our_counts[first], their_counts[second])
    return Dictionary(first[best], second[best], (both / (rarer + 2))[best])


def _most_frequent(counts: Longs) -> Longs:
    order = np.argsort(-counts, kind="stable")
    return order[(counts[order] >= _RAREST) & (counts[order] <= _COMMONEST)][:1000]


def _one_to_one(first: Longs, second: Longs, scores: Doubles) -> Longs:
    """The pairs above 0 in which each word is the other's best, best first."""
    order = np.argsort(-scores, kind="stable")[: np.count_nonzero(scores > 0)]
    ours, theirs = (np.unique(words[order], return_index=True)[1] for words in (first, second))
    return order[np.intersect1d(ours, theirs)]


@compiled
def warped_likeness(ours: Doubles, theirs: Doubles, table: Doubles, intervals: Doubles) -> float:
    """The best warping of two words' offsets, as ln of how much likelier it is than chance.

    An interval may match the sum of several, since a word is not always translated alike. Stretches
    at the ends and in between may go unmatched.
    """
    mean, best = (theirs[len(theirs) - 1] - theirs[0]) / (len(theirs) - 1), 0.0
    for i in range(len(ours)):
        for back in range(1, min(i, _SPANNED) + 1):
            interval = ours[i] - ours[i - back]
            spread = sqrt(200 + 3 * interval) + 0.04 * interval
            intervals[back, 0], intervals[back, 1] = interval, 1 / spread
            odds = min(mean, 3 * interval + 0.2 * mean) / (2 * spread)
            intervals[back, 2] = log(odds) - _MISSED * (back - 1)
        for j in range(len(theirs)):
            score = max(
                0.0,
                table[i - 1, j] - _SKIPPED if i else -inf,
                table[i, j - 1] - _SKIPPED if j else -inf,
            )
            for back in range(1, min(i, _SPANNED) + 1):
                for other in range(1, min(j, _SPANNED + 1 - back) + 1):
                    error = abs(theirs[j] - theirs[j - other] - intervals[back, 0])
                    gain = intervals[back, 2] - error * intervals[back, 1] - _MISSED * (other - 1)
                    score = max(score, table[i - back, j - other] + gain)
            table[i, j], best = score, max(best, score)
    return best


@compiled
def _compare(
    ours: Doubles,
    our_starts: Longs,
    first: Longs,
    theirs: Doubles,
    their_starts: Longs,
    second: Longs,
    scores: Doubles,
    table: Doubles,
    intervals: Doubles,
) -> None:
    for pair in range(len(first)):
        one = ours[our_starts[first[pair]] : our_starts[first[pair] + 1]]
        other = theirs[their_starts[second[pair]] : their_starts[second[pair] + 1]]
        scores[pair] = warped_likeness(one, other, table, intervals)
