"""How well a language model predicts a text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import repeat
from math import exp

import numpy as np

from cascade.lm.counting import WORK
from cascade.lm.ngrams import END, START, UNKNOWN, NGrams, Order
from cascade.support.arrays import Doubles, Longs
from cascade.support.errors import InputError
from cascade.support.memory.limit import piece_length
from cascade.support.memory.spilling import pieces, weighed_pieces
from cascade.text.rows import NumberedRows
from cascade.text.vocabulary import Sentences


@dataclass(frozen=True)
class Perplexity:
    """The perplexity of all tokens and of the known ones. Sentence ends count as tokens."""

    of_all: float
    of_known: float
    tokens: int
    unknown: int


def perplexity(ngrams: NGrams, sentences: Iterable[Sequence[str]]) -> Perplexity:
    """Measure the perplexity. The n-grams are scanned in pieces, so they need not fit in memory."""
    ids, text = ngrams.vocabulary.ids, NumberedRows(sentences)
    if not text:
        raise InputError("there is no text to measure the perplexity on")
    known = np.fromiter(map(ids.get, text.tokens, repeat(UNKNOWN)), np.int64)
    total = of_unknown = 0.0
    unknown = 0
    for first, stop in weighed_pieces(np.diff(text.offsets) + 2, piece_length(WORK)):
        numbers, offsets = Sentences(text.numbers, text.offsets).part(first, stop)
        borders = np.repeat(offsets, 2)[1:-1]
        words = np.insert(known[numbers], borders, np.tile([START, END], stop - first))
        costs = _word_costs(ngrams, words)
        total += costs[words != START].sum()
        of_unknown += costs[words == UNKNOWN].sum()
        unknown += int((words == UNKNOWN).sum())
    tokens = len(text.numbers) + len(text)
    means = total / tokens, (total - of_unknown) / (tokens - unknown)
    return Perplexity(exp(min(means[0], 700)), exp(min(means[1], 700)), tokens, unknown)


def _word_costs(ngrams: NGrams, words: Longs) -> Doubles:
    """Return -ln p of each word in a run of sentences that include their markers."""
    costs: Doubles = ngrams.orders[0].cost[words]
    places, rows, backoffs = np.arange(len(words)), words, ngrams.orders[0].backoff[words]
    for order in ngrams.orders[1:]:
        # `places` are where an n-gram of the last order ends, which is now the history.
        goes_on = words[places] != END
        places = places[goes_on] + 1
        costs[places] += backoffs[goes_on]
        keys = rows[goes_on] << 32 | words[places]
        by_key = np.argsort(keys)
        places = places[by_key]
        rows, own_costs, backoffs = _look_up(order, keys[by_key])
        is_found = rows >= 0
        places, rows, backoffs = places[is_found], rows[is_found], backoffs[is_found]
        costs[places] = own_costs[is_found]
    return costs


def _look_up(order: Order, keys: Longs) -> tuple[Longs, Doubles, Doubles]:
    """Return the row (or -1), cost and back-off cost for each sorted key of a prefix and a word."""
    rows, costs, backoffs = np.full(len(keys), -1), np.zeros(len(keys)), np.zeros(len(keys))
    for piece in pieces(len(order.word), 2 * WORK):
        own = order.prefix[piece].astype(np.int64) << 32 | order.word[piece]
        by_key = np.argsort(own, kind="stable")  # Only those of an ARPA file may be out of order.
        own = own[by_key]
        first, stop = keys.searchsorted((own[0], own[-1] + 1))
        nearest = own.searchsorted(keys[first:stop])
        hits = np.flatnonzero(own[nearest] == keys[first:stop])
        rows[first + hits] = found = piece.start + by_key[nearest[hits]]
        costs[first + hits], backoffs[first + hits] = order.cost[found], order.backoff[found]
    return rows, costs, backoffs
