"""Ranks sentences by how much likelier their n-grams are in one text, after Moore and Lewis."""

import numpy as np

from cascade.support.arrays import Doubles, Longs
from cascade.text.vocabulary import Sentences


def resemblance(own: Sentences, general: Sentences) -> Doubles:
    """Return by how much each general sentence is likelier in `own`, as a mean log ratio.

    The two texts must number their words alike. Words and pairs of neighbours count equally.
    """
    gains = np.zeros(len(general.words))
    for length in 1, 2:
        ours, theirs = _ngrams(own, length), _ngrams(general, length)
        _, which = np.unique(np.append(ours, theirs), return_inverse=True)
        in_own = np.bincount(which[: len(ours)], minlength=len(which))[which[len(ours) :]]
        in_general = np.bincount(which[len(ours) :])[which[len(ours) :]]
        gains += np.log1p(in_own / max(len(ours), 1) / ((in_general + 1) / max(len(theirs), 1)))
    totals = np.diff(np.append(0, np.cumsum(gains))[general.offsets])
    # One word more keeps a line of a single common word from the top.
    means: Doubles = totals / (np.diff(general.offsets) + 1)
    return means


def _ngrams(text: Sentences, length: int) -> Longs:
    """Return a key for each word, or for each word with the one before it."""
    words = text.words.astype(np.int64)
    before = np.roll(words, 1) + 1
    before[text.offsets[:-1][np.diff(text.offsets) > 0]] = 0
    return words if length == 1 else before << 32 | words
