"""Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cascade.lm.counting import WORK, Counted, count_ngrams
from cascade.lm.discounts import counts_of_counts, kneser_ney_discounts
from cascade.lm.ngrams import HIGHEST_ORDER, START, NGrams, Order
from cascade.support.arrays import Doubles, Flags, Ints
from cascade.support.errors import InputError
from cascade.support.memory.limit import piece_length
from cascade.support.memory.spilling import Spool, let_go, pieces, zeros

_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)


class _Estimated(NamedTuple):
    """One estimated order. `rows` maps a counted n-gram to its row, or to -1 if it was pruned."""

    probabilities: Doubles
    rows: Ints | None
    order: Order

    def rows_of(self, counted: Ints) -> Ints:
        return counted if self.rows is None else self.rows[counted]


def estimate(
    sentences: Iterable[Sequence[str]], order: int, *, whole_up_to: int = HIGHEST_ORDER
) -> NGrams:
    """Estimate a model, and prune the n-grams longer than `whole_up_to` that occur only once."""
    if not 1 <= order <= HIGHEST_ORDER:
        raise InputError(f"the order of a language model must be from 1 to {HIGHEST_ORDER}")
    vocabulary, counted = count_ngrams(sentences, order)
    none = np.zeros(1, np.int32)
    empty = Order(none, none, none, np.zeros(1), np.zeros(1))
    lower, orders = _Estimated(np.array([1 / (len(vocabulary) - 1)]), None, empty), []
    for length in range(1, order + 1):
        grams = counted.pop(0)
        counts = _adjusted_counts(grams, counted[0] if counted else None)
        if length == 1:
            counts = np.where(grams.word == START, 0, counts)
        lower = _interpolated(grams, counts, lower, is_pruned=length > whole_up_to)
        orders.append(lower.order)
    return NGrams(vocabulary, orders)


def _adjusted_counts(grams: Counted, longer: Counted | None) -> Ints:
    """Return the Kneser-Ney counts: below the highest order, the number of preceding word types."""
    if longer is None:
        return grams.seen
    counts: Ints = zeros(len(grams.seen), np.int32)
    for piece in pieces(len(longer.suffix), WORK):
        np.add.at(counts, longer.suffix[piece], np.int32(1))
    for piece in pieces(len(counts), WORK):
        np.copyto(counts[piece], grams.seen[piece], where=grams.opens_sentence[piece])
    return counts


def _interpolated(grams: Counted, counts: Ints, lower: _Estimated, is_pruned: bool) -> _Estimated:
    """Estimate one order, and fill in the back-off costs of the order below it."""
    discounts = _discounts(counts)
    probabilities, costs, rows = Spool(np.float64), Spool(np.float64), Spool(np.int32)
    links = [Spool(np.int32) for _ in range(3)]
    for piece in _whole_histories(grams.prefix):
        prefix, suffix, times = grams.prefix[piece], grams.suffix[piece], counts[piece]
        is_kept: Flags = grams.seen[piece] >= (2 if is_pruned else 0)
        own = (times - discounts[np.minimum(times, 3)]) * is_kept
        is_first = np.diff(prefix, prepend=-1) > 0
        history = np.cumsum(is_first) - 1
        totals = np.maximum(np.bincount(history, times), 1)
        left_over = 1 - np.bincount(history, own) / totals
        found = own / totals[history] + left_over[history] * lower.probabilities[suffix]
        let_go()
        histories = lower.rows_of(prefix[is_first])
        lower.order.backoff[histories[histories >= 0]] = -np.log(left_over[histories >= 0])
        if is_pruned:
            rows.append(np.where(is_kept, len(costs) + np.cumsum(is_kept) - 1, -1))
            columns = lower.rows_of(prefix), grams.word[piece], lower.rows_of(suffix)
            for spool, column in zip(links, columns, strict=True):
                spool.append(column[is_kept])
        probabilities.append(found)
        costs.append(-np.log(found[is_kept]))
    prefix, word, suffix = [spool.array() for spool in links] if is_pruned else grams[:3]
    order = Order(prefix, word, suffix, costs.array(), zeros(len(costs), np.float64))
    return _Estimated(probabilities.array(), rows.array() if is_pruned else None, order)


def _whole_histories(prefixes: Ints) -> Iterator[slice]:
    """Yield slices that fit in memory and never separate the n-grams of one history."""
    start, length = 0, piece_length(WORK)
    while start < len(prefixes):
        stop = int(prefixes.searchsorted(prefixes[: start + length][-1], "right"))
        yield slice(start, stop)
        let_go()
        start = stop


def _discounts(counts: Ints) -> Doubles:
    """Return the discounts of the counts 0 to 3, which are fixed if the text is too small."""
    parts = (counts_of_counts(counts[piece]) for piece in pieces(len(counts), WORK))
    seen = sum(parts, np.zeros(4))
    discounts = np.array(_FALLBACK_DISCOUNTS)
    if seen.all():
        estimated = kneser_ney_discounts(seen)
        discounts = estimated if (estimated > 0).all() else discounts
    return np.append(0.0, discounts)
