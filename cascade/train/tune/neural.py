"""Tunes the two weights of the neural scorer by a grid search.

The other weights stay as they are, because they produce the lists that the scorer reranks.
"""

from itertools import product

import numpy as np

from cascade.search.features import NEURAL, NEURAL_WEIGHTS, NEURAL_WORDS
from cascade.support.arrays import Doubles
from cascade.train.tune.pool import Pool

_WEIGHTS = np.geomspace(0.3, 9.6, 11)
_REWARDS = np.linspace(-0.25, 3.0, 14)  # for each word, in the scorer's own units
# In steps of the grid. A lone peak is luck, so each point is judged with its neighbours.
_REACH = 1.5


def best_neural_weights(pool: Pool, weights: Doubles) -> Doubles:
    def with_own(weight: float, reward: float) -> Doubles:
        changed = weights.copy()
        changed[[NEURAL, NEURAL_WORDS]] = weight, -weight * reward
        return changed.round(5)

    points = list(product(_WEIGHTS, _REWARDS))
    qualities = np.array([pool.quality(with_own(*point)) for point in points])
    places = np.array(list(np.ndindex(len(_WEIGHTS), len(_REWARDS))))
    nearness = np.exp(-((places[:, None] - places) ** 2).sum(2) / (2 * _REACH**2))
    smoothed = nearness @ qualities / nearness.sum(1)
    if np.ptp(smoothed) < 1e-9:  # the text cannot tell them apart
        weight, of_words = NEURAL_WEIGHTS.values()
        return with_own(weight, -of_words / weight)
    return with_own(*points[smoothed.argmax()])
