"""Tunes feature weights on k-best lists by batch MIRA (Cherry and Foster 2012).

`optimise` finds weights under which the good candidates of a `Pool` win. Three things are added to
the paper's method. Every step decays toward prior weights, the weights stay about as large as the
prior, and a last search sets the length of the output.
"""

import numpy as np

from cascade.evaluate.statistics import COLUMNS, ERRORS, LENGTH, MATCHED, ORDER, TOTAL
from cascade.support.arrays import Doubles, Flags, Longs
from cascade.support.compiled import compiled, inline
from cascade.train.tune.pool import Lists, Pool, corpus_score, list_variances, model_costs, one_best

# These hold in units where each feature varies by 1 within a list and the prior has size 1.
_MARGIN = 1.0  # the lead in cost that is asked for a typical lead in quality
_FIRST_CAP, _LAST_CAP = 0.01, 0.0005  # the paper's C, which here shrinks from epoch to epoch
_PULL = 12.0  # of the prior, against the sum over all sentences
_SIZE_TOLERANCE = 1.25
_LENGTH_STEPS = (0.4, 0.2, 0.1, 0.05, 0.025, 0.0125)
_EPOCHS = 16
_FEWEST_VISITS = 8000


def optimise(pool: Pool, start: Doubles, *, prior: Doubles, frozen: Flags, seed: int) -> Doubles:
    """Return weights that pick good candidates from the pool. The search begins at `start`.

    The fewer sentences there are, the nearer the result lies to `prior`, and it never picks worse
    than `prior` does. A weight keeps its value in `start` if it is `frozen` or if its feature tells
    no two candidates apart.
    """
    lists = pool.lists()
    spread = _typical_spread(lists.variances)
    free = ~frozen & (spread > 0)
    prior = np.where(free, prior, start).astype(np.float64)
    if not free.any():
        return prior
    size = float(np.linalg.norm(prior * spread)) or 1.0
    units = np.divide(size, spread, out=np.zeros(len(spread)), where=free)
    weights = _average_epochs(lists, start.astype(np.float64), prior, units, size, seed)
    weights = _set_length(lists, weights, units)
    return max(prior, weights, key=pool.quality)


def _average_epochs(
    lists: Lists, weights: Doubles, prior: Doubles, units: Doubles, size: float, seed: int
) -> Doubles:
    """Run MIRA. `units` is the change in each weight that counts as 1, and 0 if it is fixed."""
    count = len(lists.offsets) - 1
    picked = one_best(lists, model_costs(lists, weights))
    sums = lists.statistics[picked].sum(axis=0, dtype=np.int64)
    slopes = _metric_gradient(lists, sums)
    gains = lists.statistics @ slopes[:COLUMNS] + slopes[COLUMNS] * lists.statistics[:, LENGTH] / 2
    gain_spread = _typical_spread(list_variances(gains[:, np.newaxis], lists.offsets))[0]
    if not gain_spread:
        return prior
    random = np.random.default_rng(seed)
    epochs = max(_EPOCHS, min(_FEWEST_VISITS // count, 10 * _EPOCHS))
    total = np.zeros(len(weights))
    for epoch, cap in enumerate(np.geomspace(_FIRST_CAP, _LAST_CAP, epochs)):
        margins = _metric_gradient(lists, sums) * (_MARGIN * size / gain_spread)
        mean = np.zeros(len(weights))
        order = random.permutation(count)
        decay = cap * _PULL / count
        _run_epoch(
            lists, order, margins, prior, units, cap / size, decay, weights, mean, picked, sums
        )
        weights = _limit_norm(weights, prior, units)
        if epoch >= epochs // 3:
            total += mean
    average = np.where(units > 0, total / (epochs - epochs // 3), prior)
    return _limit_norm(average, prior, units)


def _metric_gradient(lists: Lists, sums: Longs) -> Doubles:
    """Return the metric's slope in each statistic, and last the slope of the brevity penalty."""
    slopes = np.zeros(COLUMNS + 1)
    if lists.by_bleu:
        slopes[MATCHED : MATCHED + ORDER] = 1 / (ORDER * (sums[MATCHED : MATCHED + ORDER] + 1))
        slopes[TOTAL : TOTAL + ORDER] = -1 / (ORDER * (sums[TOTAL : TOTAL + ORDER] + 1))
        slopes[COLUMNS] = 1 / (sums[LENGTH] + 1)
    else:
        slopes[ERRORS] = -1
    return slopes


def _limit_norm(weights: Doubles, prior: Doubles, units: Doubles) -> Doubles:
    """Scale the free weights to about the prior's size, for which the beams are set."""
    free = units > 0
    size, wanted = (np.linalg.norm(vector[free] / units[free]) for vector in (weights, prior))
    if not size or not wanted:
        return weights
    allowed = np.clip(size, wanted / _SIZE_TOLERANCE, wanted * _SIZE_TOLERANCE)
    return np.where(free, weights * (allowed / size), weights)


def _set_length(lists: Lists, weights: Doubles, units: Doubles) -> Doubles:
    """Tune the output's length by a line search, since MIRA sees the brevity penalty badly."""
    sample = slice(None, None, 1 + len(lists.features) // 20_000)
    lengths = lists.statistics[:, LENGTH]
    longer = (lengths - np.repeat(lengths[lists.offsets[:-1]], np.diff(lists.offsets)))[sample]
    if not lists.by_bleu or not longer.any():
        return weights
    fit = np.linalg.lstsq(lists.features[sample] * units, longer, rcond=1e-3)[0]
    direction: Doubles = units * fit / (np.linalg.norm(fit) or 1.0)
    costs, change = model_costs(lists, weights), model_costs(lists, direction)
    best = 0.0
    for step in _LENGTH_STEPS:
        trials = (best, best - step, best + step)
        best = max(trials, key=lambda at: corpus_score(lists, costs + np.float32(at) * change))
    count = len(lists.offsets) - 1
    return weights + best * count / (count + _PULL) * direction


def _typical_spread(variances: Doubles) -> Doubles:
    """Return each column's standard deviation, over only those lists in which it varies."""
    # What varies far less here than elsewhere varies only by rounding.
    varying = (variances > 1e-8 * variances.max(axis=0)).sum(axis=0)
    spread: Doubles = np.sqrt(variances.sum(axis=0) / np.maximum(varying, 1))
    return spread


@inline
def _best_hope_fear(
    lists: Lists, number: int, weights: Doubles, margins: Doubles, missing: int
) -> tuple[int, int, int, float]:
    """Return the rows of the 1-best, the hope and the fear candidate, and the hinge loss.

    The rest of the corpus is `missing` words shorter than the references.
    """
    best = hope = fear = lists.offsets[number]
    best_cost = hope_value = fear_value = np.inf
    hope_loss = 0.0
    for row in range(lists.offsets[number], lists.offsets[number + 1]):
        cost = 0.0
        for feature in range(len(weights)):
            cost += weights[feature] * lists.features[row, feature]
        gain = margins[COLUMNS] * min(0, lists.statistics[row, LENGTH] - missing)
        for column in range(COLUMNS):
            gain += margins[column] * lists.statistics[row, column]
        if cost < best_cost:
            best, best_cost = row, cost
        if cost - gain < hope_value:
            hope, hope_value, hope_loss = row, cost - gain, cost + gain
        if cost + gain < fear_value:
            fear, fear_value = row, cost + gain
    return best, hope, fear, hope_loss - fear_value


@compiled
def _run_epoch(
    lists: Lists,
    order: Longs,
    margins: Doubles,
    prior: Doubles,
    units: Doubles,
    cap: float,
    decay: float,
    weights: Doubles,
    mean: Doubles,
    picked: Longs,
    sums: Longs,
) -> None:
    """Make one clipped update for each list, away from its fear and toward its hope candidate.

    `sums` holds the statistics of the `picked` rows, which are the paper's background corpus.
    """
    for number in order:
        missing = lists.reference_length - sums[LENGTH] + lists.statistics[picked[number], LENGTH]
        best, hope, fear, loss = _best_hope_fear(lists, number, weights, margins, missing)
        for column in range(COLUMNS):
            sums[column] += (
                lists.statistics[best, column] - lists.statistics[picked[number], column]
            )
        picked[number] = best
        distance = 0.0
        for feature in range(len(weights)):
            apart = (lists.features[fear, feature] - lists.features[hope, feature]) * units[feature]
            distance += apart * apart
        step = min(cap, loss / distance) if distance > 0 else 0.0
        for feature in range(len(weights)):
            apart = (lists.features[fear, feature] - lists.features[hope, feature]) * units[feature]
            weights[feature] += step * apart * units[feature]
            weights[feature] += decay * (prior[feature] - weights[feature])
            mean[feature] += weights[feature] / len(order)
