"""The likeliest rising path through the dots, by dynamic programming.

A path's score is the log of how much likelier its dots are as a translation's than by chance. From
one dot to the next it either follows the slope, give or take what lengths vary by, or leaps over a
passage that one document lacks.
"""

from math import log, sqrt
from typing import NamedTuple

import numpy as np

from cascade.classic.offsets.dots import Dots
from cascade.support.arrays import Doubles, Flags, Longs
from cascade.support.compiled import compiled, inline

_WORD_ORDER, _VARIANCE = 8.0, 4.0  # in characters: how far a word strays; for each character passed
_LEAP = 6.0
_LANE, _LANES_SEEN, _DOTS_SEEN = 48, 4, 3  # a lane is a strip of the plot, along the slope


class Chain(NamedTuple):
    anchors: Longs  # [number, source or target]
    follows: Flags  # whether an anchor is reached along the slope, and not by a leap
    score: float

    def slope(self, otherwise: float) -> float:
        steps = np.diff(self.anchors, axis=0)[self.follows[1:]].sum(0)
        return float(steps[1] / steps[0]) if self.follows.sum() > 10 else otherwise

    def reach(self, lengths: tuple[int, int]) -> float:
        """The larger share of a document that it passes without leaping."""
        return float((np.diff(self.anchors, axis=0)[self.follows[1:]].sum(0) / lengths).max())


class _Table(NamedTuple):
    scores: Doubles  # of the best path that ends in each dot
    before: Longs
    follows: Flags
    lanes: Longs  # of each dot
    latest: Longs  # by lane
    earlier: Longs  # by dot: the one before it in its lane
    best_below: Longs  # a Fenwick tree over the target's offsets


def best_chain(dots: Dots, slope: float, lengths: tuple[int, int]) -> Chain:
    """`slope` is the characters of the target for one of the source."""
    count = len(dots.x)
    above_slope = dots.y - slope * dots.x + slope * lengths[0]
    lanes = (above_slope / (_LANE * sqrt(slope))).astype(np.int64)
    sizes = lanes.max(initial=0) + 2 * _LANES_SEEN + 1, count, lengths[1] + 1
    links = (np.full(size, -1) for size in sizes)
    scores, before, follows = np.zeros(count), np.full(count, -1), np.zeros(count, bool)
    table = _Table(scores, before, follows, lanes + _LANES_SEEN, *links)
    last, score = _fill(dots, slope, *lengths, table)
    path = []
    while last >= 0:
        path.append(last)
        last = table.before[last]
    own = np.array(path[::-1], np.int64)
    return Chain(np.stack([dots.x[own], dots.y[own]], 1), table.follows[own], score)


@inline
def _following(across: int, up: int, slope: float, rate: float) -> float:
    """ln of the density of the next true dot. The error has a Laplace distribution."""
    spread = sqrt(slope * (_WORD_ORDER**2 + _VARIANCE * across) / 2)
    return -abs(up - slope * across) / spread - log(2 * spread) - rate * across


@inline
def _leaping(across: int, up: int) -> float:
    """Short leaps are likelier than long ones."""
    return -_LEAP - log((across + 20.0) * (up + 20.0))


@inline
def _offer(table: _Table, dot: int, before: int, score: float, follows: bool) -> None:
    if score > table.scores[dot]:
        table.scores[dot], table.before[dot], table.follows[dot] = score, before, follows


@inline
def _publish(table: _Table, dot: int, y: int) -> None:
    """Let later dots come from this one."""
    table.earlier[dot], table.latest[table.lanes[dot]] = table.latest[table.lanes[dot]], dot
    node = y + 1
    while node < len(table.best_below):
        if table.best_below[node] < 0 or table.scores[dot] > table.scores[table.best_below[node]]:
            table.best_below[node] = dot
        node += node & -node


@compiled
def _fill(dots: Dots, slope: float, width: int, height: int, table: _Table) -> tuple[int, float]:
    """Returns the last dot of the best path, or -1, and its score over a path without dots."""
    last, best, published = -1, _leaping(width, height), 0
    for dot in range(len(dots.x)):
        x, y = dots.x[dot], dots.y[dot]
        while dots.x[published] < x:
            _publish(table, published, dots.y[published])
            published += 1
        table.scores[dot] = _leaping(x, y)
        _offer(table, dot, -1, _following(x, y, slope, dots.rate), True)
        node = y
        while node:
            other = table.best_below[node]
            if other >= 0 and table.scores[other] - _LEAP > table.scores[dot]:
                leap = _leaping(x - dots.x[other], y - dots.y[other])
                _offer(table, dot, other, table.scores[other] + leap, False)
            node -= node & -node
        for lane in range(table.lanes[dot] - _LANES_SEEN, table.lanes[dot] + _LANES_SEEN + 1):
            other = table.latest[lane]
            for _ in range(_DOTS_SEEN * (4 if abs(lane - table.lanes[dot]) < 2 else 1)):
                if other < 0:
                    break
                if dots.y[other] < y and table.scores[other] > table.scores[dot]:
                    step = _following(x - dots.x[other], y - dots.y[other], slope, dots.rate)
                    _offer(table, dot, other, table.scores[other] + step, True)
                other = table.earlier[other]
        table.scores[dot] += dots.surprise[dot]
        across, up = width - x, height - y
        ending = max(_leaping(across, up), _following(across, up, slope, dots.rate))
        if table.scores[dot] + ending > best:
            last, best = dot, table.scores[dot] + ending
    return last, best - _leaping(width, height)
