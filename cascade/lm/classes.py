"""Clusters words that occur in similar contexts, by the exchange algorithm of Kneser and Ney.

Each word in turn moves to the class that maximises the text's likelihood under class bigrams.
"""

from typing import NamedTuple

import numpy as np

from cascade.support.arrays import Doubles, Ints, Longs, offsets_of
from cascade.support.compiled import compiled, inline
from cascade.text.vocabulary import Sentences

_ROUNDS = 8
_TABLE = 1 << 16


class _Neighbours(NamedTuple):
    """The words that follow, or that precede, each word, with their bigram counts."""

    offsets: Longs
    words: Ints
    counts: Longs


class _State(NamedTuple):
    classes: Ints
    pairs: Longs  # [side, class, class]: bigram counts, and their transpose
    sizes: Longs
    around: Longs  # [side, class]: the counts of the current word's neighbours
    gains: Doubles
    x_log_x: Doubles


def cluster_words(text: Sentences, vocabulary_size: int, count: int) -> Ints:
    """Return each word's class: below `count`, or `count` itself if the text lacks the word."""
    border = vocabulary_size
    words = np.insert(text.words, text.offsets, border).astype(np.int64)
    frequency = np.bincount(words[1:], minlength=border + 1)
    order = np.argsort(-frequency[:border], kind="stable")[: np.count_nonzero(frequency[:border])]
    classes = np.full(border + 1, count, np.int32)
    classes[order] = np.arange(len(order)) % count
    pairs = np.zeros((2, count + 1, count + 1), np.int64)
    np.add.at(pairs[0], (classes[words[:-1]], classes[words[1:]]), 1)
    pairs[1] = pairs[0].T
    table = np.arange(float(_TABLE)) * np.log(np.maximum(np.arange(_TABLE), 1))
    around = np.zeros((2, count + 1), np.int64)
    state = _State(classes, pairs, pairs[0].sum(1), around, np.zeros(count), table)
    after = _neighbours(words[:-1], words[1:], border + 1)
    before = _neighbours(words[1:], words[:-1], border + 1)
    for _ in range(_ROUNDS):
        if not _exchange(state, after, before, order, frequency):
            break
    return classes[:border]


def _neighbours(words: Longs, others: Longs, size: int) -> _Neighbours:
    keys, counts = np.unique(words << 32 | others, return_counts=True)
    offsets = offsets_of(np.bincount(keys >> 32, minlength=size))
    return _Neighbours(offsets, keys.astype(np.int32), counts)


@inline
def _x_log_x(state: _State, count: int) -> float:
    value: float = state.x_log_x[count] if count < _TABLE else count * np.log(count)
    return value


@inline
def _count_neighbour_classes(state: _State, side: int, neighbours: _Neighbours, word: int) -> int:
    """Count the classes on one side of a word, and return how often it is its own neighbour."""
    for other in range(state.around.shape[1]):
        state.around[side, other] = 0
    repeats = 0
    for place in range(neighbours.offsets[word], neighbours.offsets[word + 1]):
        if neighbours.words[place] == word:
            repeats = neighbours.counts[place]
        else:
            state.around[side, state.classes[neighbours.words[place]]] += neighbours.counts[place]
    return repeats


@inline
def _shift(state: _State, own: int, sign: int, repeats: int, frequency: int) -> None:
    """Add the current word's counts to class `own`, or subtract them if `sign` is -1."""
    for side in range(2):
        state.pairs[side, own, own] += sign * repeats
        for other in range(state.around.shape[1]):
            if state.around[side, other]:
                state.pairs[side, own, other] += sign * state.around[side, other]
                state.pairs[1 - side, other, own] += sign * state.around[side, other]
    state.sizes[own] += sign * frequency


@inline
def _best_class(state: _State, repeats: int, frequency: int) -> int:
    """Return the class in which the current word raises the bigram log likelihood most."""
    gains = state.gains
    for own in range(len(gains)):
        size, within = state.sizes[own], state.pairs[0, own, own]
        after, before = state.around[0, own], state.around[1, own]
        gains[own] = 2 * (_x_log_x(state, size) - _x_log_x(state, size + frequency))
        # The loop below treats the class's pair with itself as two separate ones.
        gains[own] += _x_log_x(state, within + after + before + repeats) + _x_log_x(state, within)
        gains[own] -= _x_log_x(state, within + after) + _x_log_x(state, within + before)
    for side in range(2):
        for other in range(state.around.shape[1]):
            more, counts = state.around[side, other], state.pairs[1 - side, other]
            for own in range(len(gains) if more else 0):
                gains[own] += _x_log_x(state, counts[own] + more) - _x_log_x(state, counts[own])
    best = 0
    for own in range(len(gains)):
        if gains[own] > gains[best]:
            best = own
    return best


@compiled
def _exchange(
    state: _State, after: _Neighbours, before: _Neighbours, order: Longs, frequency: Longs
) -> int:
    """Run one pass of the exchange algorithm, and return how many words changed their class."""
    moved = 0
    for word in order:
        _count_neighbour_classes(state, 1, before, word)
        repeats = _count_neighbour_classes(state, 0, after, word)
        _shift(state, state.classes[word], -1, repeats, frequency[word])
        best = _best_class(state, repeats, frequency[word])
        _shift(state, best, 1, repeats, frequency[word])
        moved += best != state.classes[word]
        state.classes[word] = best
    return moved
