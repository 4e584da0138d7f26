"""The discounts of modified Kneser-Ney smoothing, for n-grams and for patterns."""

import numpy as np

from cascade.support.arrays import Doubles, Ints, Longs


def counts_of_counts(counts: Ints | Longs) -> Doubles:
    """Return how many events were seen once, twice, three times and four times."""
    return np.bincount(np.minimum(counts, 5), minlength=6)[1:5].astype(float)


def kneser_ney_discounts(seen: Doubles) -> Doubles:
    """Return D1, D2 and D3+ (Chen and Goodman 1998), given counts of counts that are all positive.

    On little data a discount may come out negative, and the caller must deal with that.
    """
    times = np.arange(1, 4)
    scale = seen[0] / (seen[0] + 2 * seen[1])
    discounts: Doubles = times - (times + 1) * scale * seen[1:] / seen[:-1]
    return discounts
