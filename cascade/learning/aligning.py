"""Aligns one correction with the word HMM, whose lexicon is estimated for just that pair.

A correction mostly teaches new words, which have no counts. So the translation probabilities back
off from words to stems, and from stems to a prior from spelling, co-occurrence and rarity.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import product

import numpy as np

from cascade.learning.lexicon import NULL, SOURCE, TARGET, Lexicon, LinkCounts
from cascade.model.correction import LabelledSpan
from cascade.support.arrays import Doubles, Flags, Floats
from cascade.text.markup.conservation import is_prose
from cascade.text.vocabulary import Sentences

Keys = Sequence[str]
Link = tuple[int, int]


def align_pair(
    source: Keys,
    target: Keys,
    spans: Sequence[LabelledSpan],
    lexicon: Lexicon,
    jumps: Floats | None,
) -> list[Link]:
    """Return the word links of a pair. No link crosses the border of a labelled span."""
    if not all(0 < len(side) <= lexicon.settings.longest_aligned_side for side in (source, target)):
        return []
    owners = np.full(len(source), -1), np.full(len(target), -1)
    for number, span in enumerate(spans):
        owners[SOURCE][span.start : span.end] = number
        owners[TARGET][span.first_target : span.target_end] = number
    may_link = owners[SOURCE][:, None] == owners[TARGET]
    must_link = may_link & (owners[TARGET] >= 0)
    odds = _translation_probabilities(source, target, lexicon)
    odds = np.maximum(odds * may_link, 0.1 * must_link + 1e-10)
    linked = _posteriors(odds, source, target, lexicon, jumps) > lexicon.settings.link_threshold
    _link_leftovers(linked, may_link, source, target, lexicon)
    if lexicon.has_corpus:  # Without a corpus, every word would pass for a new content word.
        _grow_new_words(linked, may_link, source, target, lexicon)
    # Within a labelled span, an unaligned word is linked to every word of the other side.
    linked |= must_link & ~(linked.any(1, keepdims=True) & linked.any(0))
    return [(i, j) for i, j in np.argwhere(linked & may_link).tolist()]


def _count_matrix(counts: LinkCounts, left: Keys, right: Keys) -> tuple[Doubles, Doubles, Doubles]:
    """Return the link count of each word pair, the source totals, and the target totals."""
    rows = (counts.targets[key] for key in left)
    cells = np.array([[row.get(key, 0) for key in right] for row in rows], float)
    sources = np.array([[counts.total(SOURCE, key)] for key in left], float)
    return cells, sources, np.array([[counts.total(TARGET, key) for key in right]], float)


def _translation_probabilities(left: Keys, right: Keys, lexicon: Lexicon) -> Doubles:
    """Return p(target|source) and p(source|target), each by source and target position."""
    from rapidfuzz.distance import Indel
    from rapidfuzz.process import cdist

    settings, stem = lexicon.settings, lexicon.stem
    words = _count_matrix(lexicon.words, left, right)
    stems = _count_matrix(lexicon.stems, list(map(stem, left)), list(map(stem, right)))
    alike = cdist(left, right, scorer=Indel.normalized_similarity, dtype=np.float64)
    spelling = np.interp(alike, (settings.cognate_similarity, 1), (0, 1)) ** 2
    bits = [[lexicon.corrections_with(n, k) for k in side] for n, side in enumerate((left, right))]
    together = np.array([(a & b).bit_count() for a, b in product(*bits)]).reshape(alike.shape)
    seen = np.add.outer(*([each.bit_count() for each in side] for side in bits))
    dice = 2 * together / (seen + 1)
    is_word = [np.array(list(map(is_prose, side))) for side in (left, right)]
    same_kind = np.where(is_word[0][:, None] == is_word[1], 1.0, 0.05)
    tables = []
    for given, emitted in (1, 2), (2, 1):
        odds = settings.rare_word_prior * (1 + stems[emitted]) ** -0.6 * same_kind + 0.0002
        odds = odds + spelling + settings.cooccurrence_prior * dice**2
        for counts, weight in (stems, settings.prior_backoff), (words, settings.stem_backoff):
            scale = np.minimum(1, settings.most_counted_links / (counts[given] + 1))
            odds = (scale * counts[0] + weight * odds) / (scale * counts[given] + weight)
        tables.append(odds)
    return np.array(tables)


def _posteriors(
    odds: Doubles, left: Keys, right: Keys, lexicon: Lexicon, jumps: Floats | None
) -> Floats:
    """Return the link posteriors of the HMM, averaged over its two directions."""
    from cascade.align.words.cells import Cells
    from cascade.align.words.em import EMPTY_SHARE, first_parameters, posteriors_of
    from cascade.align.words.hmm import HMM, Parameters

    rows, columns = len(left), len(right)
    source, target = (Sentences.of([range(size)]) for size in (rows, columns))  # ids are positions
    entries = np.arange(rows * columns, dtype=np.int32)
    cells = Cells(source, target, entries, np.array([0, len(entries)]), entries, entries)
    words, from_empty = lexicon.words, np.zeros((2, max(rows, columns)), np.float32)
    from_empty[0, :columns] = [words.of(NULL, key) for key in right]
    from_empty[1, :rows] = [words.of(key, NULL) for key in left]
    from_empty += 0.04  # The null word's probabilities are smoothed over 5,000 words.
    from_empty /= [[words.total(side, NULL) + 200] for side in (SOURCE, TARGET)]
    jumps = first_parameters(cells, 1).jumps if jumps is None else jumps
    tables = np.ascontiguousarray(odds.reshape(2, -1), np.float32)
    found = posteriors_of(cells, Parameters(tables, from_empty, jumps, EMPTY_SHARE), HMM, (0, 1))
    mean: Floats = found.mean(0).reshape(rows, columns)
    return mean


def _link_leftovers(
    linked: Flags, may_link: Flags, source: Keys, target: Keys, lexicon: Lexicon
) -> None:
    """Link two unaligned content words if they are the only such pair, overall or beside a link."""
    free = [
        [
            place
            for place in np.flatnonzero(~linked.any(1 - side)).tolist()
            if is_prose(keys[place]) and not lexicon.is_function_word(side, keys[place])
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


def _grow_new_words(
    linked: Flags, may_link: Flags, source: Keys, target: Keys, lexicon: Lexicon
) -> None:
    """Link each new source word also to the unaligned content words beside its translation."""

    def is_free_content_word(j: int) -> bool:
        is_free = 0 <= j < len(target) and not linked[:, j].any()
        return is_free and is_prose(target[j]) and not lexicon.is_function_word(TARGET, target[j])

    for i, key in enumerate(source):
        if is_prose(key) and not lexicon.words.total(SOURCE, key):
            for step, j in product((-1, 1), np.flatnonzero(linked[i]).tolist()):
                while is_free_content_word(j := j + step) and may_link[i, j]:
                    linked[i, j] = True
