"""The cheapest sequence of beads through a band of the grid of two documents' sentences.

A bead pairs some source sentences with some target sentences. Node (i, j) lies after i source and
j target sentences. Row i of the band has the nodes from `low[i]` up to `high[i]`.
"""

from math import exp, inf, log1p
from typing import NamedTuple

import numpy as np

from cascade.support.arrays import Doubles, Floats, Ints, Longs, offsets_of
from cascade.support.compiled import compiled, inline

# The first two kinds leave a sentence out. A state says which of them came last, if any.
STATES = 3
_PAIRED = 2


class Band(NamedTuple):
    low: Longs
    high: Longs
    offsets: Longs


class BeadKinds(NamedTuple):
    """`going_on` is the cost of leaving a sentence out when the one before was left out too."""

    shapes: Ints  # [kind, source / target]
    costs: Doubles
    going_on: float


def band_around(path: Longs, width: Longs | int, shape: tuple[int, int]) -> Band:
    """The nodes within `width` rows and columns of the rectangles between the path's nodes."""
    rows, columns = shape
    low, high = np.full(rows + 1, columns), np.zeros(rows + 1, np.int64)
    margin = np.broadcast_to(width, len(path))[1:]
    np.minimum.at(low, np.minimum(path[1:, 0] + margin, rows), path[:-1, 1] - margin)
    np.maximum.at(high, np.maximum(path[:-1, 0] - margin, 0), path[1:, 1] + margin)
    low = np.maximum(np.minimum.accumulate(low[::-1])[::-1], 0)
    high = np.minimum(np.maximum.accumulate(high), columns) + 1
    return Band(low, high, offsets_of(high - low))


@inline
def node_at(band: Band, row: int, column: int) -> int:
    """The number of a node, or -1 outside the band."""
    if not (0 <= row < len(band.low) and band.low[row] <= column < band.high[row]):
        return -1
    return int(band.offsets[row] + column - band.low[row])


@inline
def _semiring_plus(first: float, second: float, soft: bool) -> float:
    """The sum of two costs in the log semiring if `soft`, and else in the tropical one."""
    least = min(first, second)
    gap = max(first, second) - least
    return least - log1p(exp(-gap)) if soft and gap < 20 else least


@inline
def _prior(kinds: BeadKinds, kind: int, state: int) -> float:
    """-ln of a bead's prior. A run of omissions has an affine gap cost."""
    cost: float = kinds.going_on if kind == state != _PAIRED else kinds.costs[kind]
    return cost


@compiled
def _forward(band: Band, kinds: BeadKinds, costs: Floats, soft: bool, totals: Doubles) -> None:
    """The forward algorithm if `soft`, and else Viterbi.

    `costs[node, kind]` is that of the bead that ends at the node, without its prior.
    """
    for row in range(len(band.low)):
        for column in range(band.low[row], band.high[row]):
            node = node_at(band, row, column)
            for kind in range(len(kinds.costs)):
                before = node_at(band, row - kinds.shapes[kind, 0], column - kinds.shapes[kind, 1])
                for state in range(STATES if before >= 0 else 0):
                    cost = totals[before, state] + _prior(kinds, kind, state) + costs[node, kind]
                    after = min(kind, _PAIRED)
                    totals[node, after] = _semiring_plus(totals[node, after], cost, soft)


@compiled
def _backward(band: Band, kinds: BeadKinds, costs: Floats, totals: Doubles) -> None:
    """The backward algorithm: -ln of the probability of all paths from each node to the end."""
    for row in range(len(band.low) - 1, -1, -1):
        for column in range(band.high[row] - 1, band.low[row] - 1, -1):
            node = node_at(band, row, column)
            for kind in range(len(kinds.costs)):
                after = node_at(band, row + kinds.shapes[kind, 0], column + kinds.shapes[kind, 1])
                for state in range(STATES if after >= 0 else 0):
                    rest = costs[after, kind] + totals[after, min(kind, _PAIRED)]
                    cost = _prior(kinds, kind, state) + rest
                    totals[node, state] = _semiring_plus(totals[node, state], cost, True)


@compiled
def _trace_back(band: Band, kinds: BeadKinds, costs: Floats, totals: Doubles, path: Longs) -> int:
    """Write (row, column, kind of the bead that ends there) from the end on; return how many."""
    row, column, count = len(band.low) - 1, band.high[len(band.high) - 1] - 1, 0
    state = 0
    for other in range(STATES):
        if totals[len(totals) - 1, other] < totals[len(totals) - 1, state]:
            state = other
    while row > 0 or column > 0:
        node, best, best_kind, best_state = node_at(band, row, column), inf, 0, 0
        for kind in range(state, state + 1 if state < _PAIRED else len(kinds.costs)):
            before = node_at(band, row - kinds.shapes[kind, 0], column - kinds.shapes[kind, 1])
            for other in range(STATES if before >= 0 else 0):
                cost = totals[before, other] + _prior(kinds, kind, other) + costs[node, kind]
                if cost < best:
                    best, best_kind, best_state = cost, kind, other
        path[count, 0], path[count, 1], path[count, 2] = row, column, best_kind
        row, column = row - kinds.shapes[best_kind, 0], column - kinds.shapes[best_kind, 1]
        state, count = best_state, count + 1
    return count


def _totals(band: Band, kinds: BeadKinds, costs: Floats, soft: bool) -> Doubles:
    totals = np.full((band.offsets[-1], STATES), inf)
    totals[0, _PAIRED] = 0
    _forward(band, kinds, costs, soft, totals)
    return totals


def best_path(band: Band, kinds: BeadKinds, costs: Floats) -> Longs:
    """Rows of (row, column, kind of the bead that ends there), starting with the node (0, 0)."""
    path = np.zeros((len(band.low) + band.high[len(band.high) - 1], 3), np.int64)
    count = _trace_back(band, kinds, costs, _totals(band, kinds, costs, False), path)
    return path[count::-1].copy()


def bead_posteriors(band: Band, kinds: BeadKinds, costs: Floats, path: Longs) -> Doubles:
    """The probability of each bead of a path, over all paths."""
    before, after = _totals(band, kinds, costs, True), np.full((band.offsets[-1], STATES), inf)
    after[-1] = 0
    _backward(band, kinds, costs, after)
    nodes, kind = band.offsets[path[:, 0]] + path[:, 1] - band.low[path[:, 0]], path[1:, 2]
    goes_on = (kind[:, None] == np.arange(STATES)) & (kind[:, None] < _PAIRED)
    priors = np.where(goes_on, kinds.going_on, kinds.costs[kind, None])
    rest = costs[nodes[1:], kind] + after[nodes[1:], np.minimum(kind, _PAIRED)]
    shares = np.exp(after[0, _PAIRED] - before[nodes[:-1]] - priors - rest[:, None])
    posteriors: Doubles = np.minimum(shares.sum(1), 1)
    return posteriors
