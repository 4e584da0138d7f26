"""Aligns one pair with the word HMM, under a lexicon that is made for it from the link counts.

Most of what a correction teaches is new words, of which the counts say nothing. So a probability
backs off from the words to their stems, and from those to spelling, company and novelty.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import product

import numpy as np
from rapidfuzz.distance import Indel
from rapidfuzz.process import cdist

from cascade.align.words.cells import Cells
from cascade.align.words.em import EMPTY_SHARE, first_parameters, posteriors_of
from cascade.align.words.hmm import HMM, Parameters
from cascade.learning.lexicon import NO_WORD, SOURCE, TARGET, Lexicon, LinkCounts, stem
from cascade.model.correction import LabelledSpan
from cascade.support.arrays import Doubles, Flags, Floats
from cascade.text.markup.conservation import is_prose
from cascade.text.vocabulary import Sentences

Keys = Sequence[str]
Link = tuple[int, int]

LONGEST_SIDE, THRESHOLD = 400, 0.5
# What a back-off counts, in links: the stems against the words, and all else against the stems.
STEMS_COUNT, GUESS_COUNT = 1.0, 2.0
MOST_COUNTED = 30.0  # however common a word is, a correction may give it a new translation
LEAST_LIKENESS, COMPANY, NOVELTY, FLOOR = 0.5, 0.2, 0.008, 0.0002
UNLINKED_COUNT = 0.04


def align_pair(
    source: Keys,
    target: Keys,
    spans: Sequence[LabelledSpan],
    lexicon: Lexicon,
    jumps: Floats | None,
) -> list[Link]:
    """The words of each labelled span are linked to those of its other side, and to no others."""
    if not 0 < min(len(source), len(target)) <= max(len(source), len(target)) <= LONGEST_SIDE:
        return []
    owners = np.full(len(source), -1), np.full(len(target), -1)
    for number, span in enumerate(spans):
        owners[SOURCE][span.start : span.end] = number
        owners[TARGET][span.first_target : span.target_end] = number
    may_link = owners[SOURCE][:, None] == owners[TARGET]
    must_link = may_link & (owners[TARGET] >= 0)
    odds = np.maximum(_lexicon_grids(source, target, lexicon) * may_link, 0.1 * must_link + 1e-10)
    linked = _posteriors(odds, source, target, lexicon, jumps) > THRESHOLD
    _link_leftovers(linked, may_link, source, target, lexicon)
    _widen_new_words(linked, may_link, source, target, lexicon)
    # Within a span, a word without a link goes with all the others.
    linked |= must_link & ~(linked.any(1, keepdims=True) & linked.any(0))
    return [(i, j) for i, j in np.argwhere(linked & may_link).tolist()]


def _grid(counts: LinkCounts, left: Keys, right: Keys) -> tuple[Doubles, Doubles, Doubles]:
    """The counts of the cells; and of the two sides, as a column and as a row."""
    rows = (counts.targets.get(key, {}) for key in left)
    cells = np.array([[row.get(key, 0) for key in right] for row in rows], float)
    sources = np.array([[counts.total(SOURCE, key)] for key in left], float)
    return cells, sources, np.array([[counts.total(TARGET, key) for key in right]], float)


def _lexicon_grids(left: Keys, right: Keys, lexicon: Lexicon) -> Doubles:
    """p(target|source) and its reverse, by source and target position."""
    words = _grid(lexicon.words, left, right)
    stems = _grid(lexicon.stems, list(map(stem, left)), list(map(stem, right)))
    alike = cdist(left, right, scorer=Indel.normalized_similarity, dtype=np.float64)
    spelling = (np.maximum(alike - LEAST_LIKENESS, 0) / (1 - LEAST_LIKENESS)) ** 2
    bits = [[lexicon.corrections_with(n, k) for k in side] for n, side in enumerate((left, right))]
    together = np.array([(a & b).bit_count() for a, b in product(*bits)]).reshape(alike.shape)
    seen = np.add.outer(*([each.bit_count() for each in side] for side in bits))
    company = (2 * together / (seen + 1)) ** 2
    is_word = [np.array(list(map(is_prose, side))) for side in (left, right)]
    same_kind = np.where(is_word[0][:, None] == is_word[1], 1.0, 0.05)
    grids = []
    for given, emitted in (1, 2), (2, 1):
        odds = NOVELTY * (1 + stems[emitted]) ** -0.6 * same_kind + FLOOR
        odds = odds + spelling + COMPANY * company
        for counts, weight in (stems, GUESS_COUNT), (words, STEMS_COUNT):
            scale = np.minimum(1, MOST_COUNTED / (counts[given] + 1))
            odds = (scale * counts[0] + weight * odds) / (scale * counts[given] + weight)
        grids.append(odds)
    return np.array(grids)


def _posteriors(
    odds: Doubles, left: Keys, right: Keys, lexicon: Lexicon, jumps: Floats | None
) -> Floats:
    """The mean of the two directions. Each position counts as a word of its own."""
    rows, columns = len(left), len(right)
    source, target = (Sentences.of([range(size)]) for size in (rows, columns))
    entries = np.arange(rows * columns, dtype=np.int32)
    cells = Cells(source, target, entries, np.array([0, len(entries)]), entries, entries)
    words, from_empty = lexicon.words, np.zeros((2, max(rows, columns)), np.float32)
    from_empty[0, :columns] = [words.of(NO_WORD, key) + UNLINKED_COUNT for key in right]
    from_empty[1, :rows] = [words.of(key, NO_WORD) + UNLINKED_COUNT for key in left]
    from_empty /= [[words.total(side, NO_WORD) + 200] for side in (SOURCE, TARGET)]
    jumps = first_parameters(cells, 1).jumps if jumps is None else jumps
    grids = np.ascontiguousarray(odds.reshape(2, -1), np.float32)
    found = posteriors_of(cells, Parameters(grids, from_empty, jumps, EMPTY_SHARE), HMM, (0, 1))
    mean: Floats = found.mean(0).reshape(rows, columns)
    return mean


def _link_leftovers(
    linked: Flags, may_link: Flags, source: Keys, target: Keys, lexicon: Lexicon
) -> None:
    """Two words with a sense of their own pair up if no others are left, or none beside a link."""
    free = [
        [
            place
            for place in np.flatnonzero(~linked.any(1 - side)).tolist()
            if is_prose(keys[place]) and not lexicon.is_frequent(side, keys[place])
        ]
        for side, keys in enumerate((source, target))
    ]
    left = [(i, j) for i, j in product(*free) if may_link[i, j]]
    if len(left) > 1:
        left = [
            (i, j) for i, j in left if linked[max(i - 1, 0) : i + 2, max(j - 1, 0) : j + 2].any()
        ]
    rows, columns = Counter(i for i, _ in left), Counter(j for _, j in left)
    for i, j in left:
        linked[i, j] = rows[i] == columns[j] == 1


def _widen_new_words(
    linked: Flags, may_link: Flags, source: Keys, target: Keys, lexicon: Lexicon
) -> None:
    """A new word may take several to say, so it gets the unlinked ones beside its translation."""

    def is_spare(j: int) -> bool:
        is_free = 0 <= j < len(target) and not linked[:, j].any()
        return is_free and is_prose(target[j]) and not lexicon.is_frequent(TARGET, target[j])

    for i, key in enumerate(source):
        if is_prose(key) and not lexicon.words.total(SOURCE, key):
            for step, j in product((-1, 1), np.flatnonzero(linked[i]).tolist()):
                while is_spare(j := j + step) and may_link[i, j]:
                    linked[i, j] = True
