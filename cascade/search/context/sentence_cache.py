"""The context networks' values for one lattice, computed once and shared by all its edges."""

from typing import NamedTuple

import numpy as np

from cascade.context.network import (
    MOST_ROWS,
    ORDER_WIDTH,
    REACH,
    WORD_WIDTH,
    Context,
    activate,
    add_halves,
    add_scaled,
    clear,
    dot,
    dot_halves,
    list_rows,
    pair_hidden,
    softplus,
)
from cascade.search.graph import NONE, reserve
from cascade.search.parse.chart import Source
from cascade.support.arrays import Floats, Ints, Records
from cascade.support.compiled import inline

ODDS = np.dtype([("output", "i4"), ("odds", "f4"), ("if_absent", "f4")])
_CACHED_OUTPUTS = 64
_MOST_LOG_ODDS = 10.0


class SentenceCache(NamedTuple):
    """All arrays but the last three are indexed by lattice position."""

    words: Ints
    arcs: Ints  # the arcs that the words come from
    word_hidden: Floats
    order_hidden: Floats
    omission_cost: Floats  # the cost of writing none of the word's usual translations
    crossings: Floats  # [left, d]: the cost of putting all the next d words before it
    best_crossings: Floats  # the same, but counting only the words for which it is a gain
    odds: Records  # [position, slot]: a cache of the word network's recent outputs
    rows: Ints
    pair: Floats
    order_outputs: Floats  # `Context.order_outputs` as 32-bit floats


def empty_sentence_cache(positions: int) -> SentenceCache:
    return SentenceCache(
        np.empty(positions, np.int32),
        np.empty(positions, np.int32),
        np.empty((positions, WORD_WIDTH), np.float32),
        np.empty((positions, 3 * ORDER_WIDTH), np.float32),
        np.empty(positions, np.float32),
        np.zeros((positions, REACH + 1), np.float32),
        np.zeros((positions, REACH + 1), np.float32),
        np.empty((positions, _CACHED_OUTPUTS), ODDS),
        np.empty(MOST_ROWS, np.int32),
        np.empty((2, ORDER_WIDTH), np.float32),
        np.empty((REACH + 1, ORDER_WIDTH), np.float32),
    )


@inline
def _arc_rank(arc: Records, unseen: int) -> float:
    rank: float = 100 * (arc.end - arc.start) + 50 * (arc.word >= unseen) + arc.cost
    return rank


@inline
def _choose_words(cache: SentenceCache, source: Source, unseen: int) -> None:
    """Choose one arc per position for the networks, preferring short, known and cheap arcs."""
    for position in range(source.length):
        cache.words[position], cache.arcs[position] = unseen, NONE
    for number in range(len(source.arcs)):
        arc = source.arcs[number]
        rival = cache.arcs[arc.start]
        if rival == NONE or _arc_rank(arc, unseen) < _arc_rank(source.arcs[rival], unseen):
            cache.words[arc.start], cache.arcs[arc.start] = min(arc.seen_as, unseen), number


@inline
def word_odds(cache: SentenceCache, context: Context, position: int, output: int) -> Records:
    entry = cache.odds[position, output & (_CACHED_OUTPUTS - 1)]
    if entry.output != output:
        odds = dot_halves(context.word_outputs[output], cache.word_hidden[position])
        entry.output, entry.odds, entry.if_absent = output, odds, softplus(odds)
    return entry


@inline
def _sum_crossings(cache: SentenceCache, context: Context, left: int, length: int) -> None:
    """Store the cumulative costs of putting the next 1 to `REACH` words before word `left`."""
    passed, hidden = cache.pair[0], cache.pair[1]
    clear(passed)
    add_scaled(passed, cache.order_hidden[left], 1.0)
    for distance in range(1, REACH + 1):
        cost = 0.0
        if left + distance < length:
            right = cache.order_hidden[left + distance]
            pair_hidden(passed, right, cache.order_outputs[distance], hidden)
            cost = min(max(-dot(cache.order_outputs[0], hidden), -_MOST_LOG_ODDS), _MOST_LOG_ODDS)
            if length > context.familiar_length[0]:
                cost = max(cost, 0.0)  # An extrapolated score is no reason to reorder.
            add_scaled(passed, right[2 * ORDER_WIDTH :], 1.0)
        cache.crossings[left, distance] = cache.crossings[left, distance - 1] + cost
        gain = min(cost, 0)
        cache.best_crossings[left, distance] = cache.best_crossings[left, distance - 1] + gain


@inline
def fill_cache(cache: SentenceCache, context: Context, source: Source) -> None:
    """Compute each position's hidden vectors, omission cost and cumulative inversion costs."""
    reserve(0, source.length, cache.words)
    _choose_words(cache, source, len(context.traits) - 1)
    for position in range(source.length):
        count = list_rows(context.traits, cache.words[: source.length], position, cache.rows)
        clear(cache.word_hidden[position])
        clear(cache.order_hidden[position])
        for row in cache.rows[:count]:
            add_halves(cache.word_hidden[position], context.word_inputs[row], WORD_WIDTH)
            add_halves(cache.order_hidden[position], context.order_inputs[row], 3 * ORDER_WIDTH)
        activate(cache.word_hidden[position])
        for slot in range(_CACHED_OUTPUTS):
            cache.odds[position, slot].output = NONE
        cache.omission_cost[position] = 0
        for output in context.usual_outputs[cache.words[position]]:
            if output >= 0:
                entry = word_odds(cache, context, position, output)
                cache.omission_cost[position] += entry.if_absent
    for distance in range(REACH + 1):
        clear(cache.order_outputs[distance])
        add_halves(cache.order_outputs[distance], context.order_outputs[distance], ORDER_WIDTH)
    for position in range(source.length):
        _sum_crossings(cache, context, position, source.length)


@inline
def crossing(sums: Floats, start: int, end: int, right_start: int, right_end: int) -> float:
    """Return the cost of putting the words of the right span before those of the left span."""
    cost = 0.0
    for left in range(max(start, right_start - REACH), end):
        nearest = max(right_start - 1 - left, 0)
        cost += sums[left, min(right_end - 1 - left, REACH)] - sums[left, nearest]
    return cost
