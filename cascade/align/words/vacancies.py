"""The distortion of IBM model 5, which places a word only where there is room for it.

Distances count vacant positions. Each has a weight, and the weights are normalised over the
vacancies that leave room for the rest of the cept. So no probability is lost on impossible strings.
"""

from math import log

import numpy as np

from cascade.align.words.hmm import WIDEST_JUMP, jump_index
from cascade.support.arrays import Doubles, Ints
from cascade.support.compiled import inline


def running_sums(log_weights: Doubles) -> Doubles:
    """What `log_normaliser` takes as `sums`."""
    return np.cumsum(np.exp(log_weights), -1)


@inline
def vacancies_up_to(is_vacant: Ints, position: int, known: int, up_to_known: int) -> int:
    """Counted from a position for which it is known, since the next word is seldom far."""
    count = up_to_known
    for between in range(known + 1, position + 1):
        count += is_vacant[between]
    for between in range(position + 1, known + 1):
        count -= is_vacant[between]
    return count


@inline
def _weight_up_to(sums: Doubles, distance: int) -> float:
    """The weights of all distances up to this one, less a constant. The widest weights repeat."""
    below = min(distance + WIDEST_JUMP, 0) * sums[0]
    above = max(distance - WIDEST_JUMP, 0) * (sums[len(sums) - 1] - sums[len(sums) - 2])
    total: float = sums[jump_index(1, distance)] + below + above
    return total


@inline
def log_normaliser(sums: Doubles, least: int, most: int, chances: Doubles, weight: float) -> float:
    """ln of the weights of the distances that are open. `chances` counts each as `weight` asks."""
    total = _weight_up_to(sums, most) - _weight_up_to(sums, least - 1)
    if weight > 0:
        for distance in range(least, most + 1):
            chances[jump_index(1, distance)] += weight / total
    return log(total)
