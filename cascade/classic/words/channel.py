"""IBM model 4 as the channel that turns a target sentence into its source. Costs are -ln p."""

from typing import NamedTuple

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.words.cells import number_cells
from cascade.align.words.cherry_lin import no_trees
from cascade.align.words.hmm import BACKWARD, FORWARD, WIDEST_JUMP
from cascade.align.words.ibm345 import CLASSES
from cascade.align.words.ibm345_probability import HEAD, MOST_FERTILITY, NON_HEAD
from cascade.align.words.methods import train_method
from cascade.support.arrays import Doubles, Ints, Longs, offsets_of
from cascade.text.markup.conservation import guard_of

CANDIDATES = 12  # target words for a source word
SILENT_WORDS = 40
_LEAST_SHARE = 1e-4  # of the product of both directions, against that of a word's best candidate


class Channel(NamedTuple):
    """Words are numbered in one vocabulary, and a source word's candidates come best first."""

    offsets: Longs  # by source word, into the next two
    candidates: Ints
    translation: Doubles  # t(source word | candidate)
    from_empty: Doubles  # by source word
    fertility: Doubles  # [target word, number of source words]; the last row is for unknown words
    classes: Ints  # by source word
    distortion: Doubles  # [head or not, class, distance + WIDEST_JUMP]
    spurious: Doubles  # p0 and p1
    silent: Ints  # the target words that may have fertility zero


def train_channel(bitext: Bitext, jobs: int | None) -> Channel:
    """Numbers and markup are copied, so they are neither given candidates nor made one."""
    cells, words = number_cells(bitext.source, bitext.target), bitext.symbols.words
    arrays = train_method("ibm4", cells, words, no_trees(cells), jobs)
    lexicon = arrays["entry_lexicon"].astype(np.float64)
    is_free = np.array([not guard_of(word) for word in words])
    both_ways = lexicon[FORWARD] * lexicon[BACKWARD]
    merit = both_ways * is_free[cells.source_word] * is_free[cells.target_word]
    order = np.lexsort((-merit, cells.source_word))
    first = np.searchsorted(cells.source_word[order], cells.source_word[order])
    is_near_top = np.arange(len(order)) - first < CANDIDATES
    kept = order[is_near_top & (merit[order] > _LEAST_SHARE * merit[order[first]])]
    fertility = -arrays["word_fertility"][BACKWARD].T
    seen = np.bincount(bitext.target.words, minlength=len(words))
    times_silent = seen * np.exp(-fertility[:, 0]) * is_free
    silent = np.argsort(-times_silent, kind="stable")[:SILENT_WORDS]
    p1 = arrays["p1"][BACKWARD]
    return Channel(
        offsets_of(np.bincount(cells.source_word[kept], minlength=len(words))),
        cells.target_word[kept],
        -np.log(lexicon[BACKWARD, kept]),
        -np.log(arrays["word_from_empty"][BACKWARD].astype(np.float64)),
        np.vstack([fertility, -np.log(seen @ np.exp(-fertility) / seen.sum())]),
        arrays["word_classes"][BACKWARD],
        -arrays["distortion"][BACKWARD, [HEAD, NON_HEAD]],
        -np.log([1 - p1, p1]),
        silent[times_silent[silent] >= 1].astype(np.int32),
    )


def is_sound(channel: Channel, words: int) -> bool:
    entries, jumps = len(channel.candidates), 2 * WIDEST_JUMP + 1
    expected = [
        *(("i8", (words + 1,)), ("i4", (entries,)), ("f8", (entries,)), ("f8", (words,))),
        *(("f8", (words + 1, MOST_FERTILITY + 1)), ("i4", (words,))),
        *(("f8", (2, CLASSES + 1, jumps)), ("f8", (2,)), ("i4", (len(channel.silent),))),
    ]
    limits = (channel.offsets, entries + 1), (channel.candidates, words), (channel.silent, words)
    in_range = (((a >= 0) & (a < n)).all() for a, n in (*limits, (channel.classes, CLASSES + 1)))
    return (
        [(array.dtype, array.shape) for array in channel] == [(np.dtype(t), s) for t, s in expected]
        and all(np.isfinite(array).all() for array in channel)
        and all(in_range)
    )
