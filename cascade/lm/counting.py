"""Counts the n-grams of a text, order by order, in pieces that fit the memory limit.

The text's positions ("places") are kept sorted by the n-gram that ends there. So the occurrences of
a history lie together, and sorting them by their next word gives the next order.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from cascade.lm.ngrams import END, MARKERS, START
from cascade.support.arrays import Flags, Ints, Longs, offsets_of
from cascade.support.compiled import compiled
from cascade.support.errors import InputError
from cascade.support.memory.limit import piece_length
from cascade.support.memory.spilling import Spool, let_go, pieces, weighed_pieces, zeros
from cascade.text.rows import NumberedRows
from cascade.text.vocabulary import Vocabulary

WORK = 160  # bytes for each place or n-gram of a piece


class Counted(NamedTuple):
    """The n-grams of one length, sorted by their prefix and word. See `Order`."""

    prefix: Ints
    word: Ints
    suffix: Ints
    seen: Ints
    opens_sentence: Flags


def count_ngrams(
    sentences: Iterable[Sequence[str]], order: int
) -> tuple[Vocabulary, list[Counted]]:
    vocabulary, words = _numbered(sentences)
    seen = np.zeros(len(vocabulary), np.int32)
    for piece in pieces(len(words), WORK):
        seen += np.bincount(words[piece], minlength=len(seen))
    ids, none = np.arange(len(seen), dtype=np.int32), np.zeros(len(seen), np.int32)
    counted = [Counted(none, ids, none, seen, ids == START)]
    places, free = zeros(len(words), np.int32), offsets_of(seen)
    for piece in pieces(len(words), WORK):
        _sort_by_word(words, piece.start, piece.stop, free, places)
    row_at = words
    for _ in range(1, order):
        longer, places, row_at = _extended(words, counted[-1], places, row_at)
        counted.append(longer)
    return vocabulary, counted


def _numbered(sentences: Iterable[Sequence[str]]) -> tuple[Vocabulary, Ints]:
    """Return the vocabulary, and the text as one array of ids with markers around each sentence."""
    text = NumberedRows([MARKERS[START], *words, MARKERS[END]] for words in sentences)
    if not text:
        raise InputError("there is no text to estimate a language model from")
    if len(text.numbers) > np.iinfo(np.int32).max:
        raise InputError("a language model can be estimated from at most two billion words")
    vocabulary = Vocabulary(MARKERS)
    ids, words = np.fromiter(map(vocabulary.add, text.tokens), np.int32), text.numbers
    for piece in pieces(len(words), WORK):
        words[piece] = ids[words[piece]]
    return vocabulary, words


@compiled
def _sort_by_word(words: Ints, first: int, stop: int, free: Longs, places: Ints) -> None:
    """Sort places by word with a counting sort. `free` holds the next free index of each word."""
    for place in range(first, stop):
        places[free[words[place]]] = place
        free[words[place]] += 1


def _extended(
    words: Ints, lower: Counted, places: Ints, row_at: Ints
) -> tuple[Counted, Ints, Ints]:
    """Return the next order's counts, its sorted places, and its n-gram's row at each place."""
    columns = [Spool(kind) for kind in (*[np.int32] * 4, bool)]
    next_places, next_row_at, done = Spool(np.int32), zeros(len(words), np.int32), 0
    for first, stop in weighed_pieces(lower.seen, piece_length(WORK)):
        times, goes_on = lower.seen[first:stop], lower.word[first:stop] != END
        own = places[done : (done := done + int(times.sum()))][np.repeat(goes_on, times)] + 1
        keys = np.repeat(np.arange(first, stop), times * goes_on) << 32 | words[own]
        let_go()
        order = np.argsort(keys)
        keys, own = keys[order], own[order]
        starts = np.flatnonzero(np.diff(keys, prepend=-1))
        seen, prefix = np.diff(starts, append=len(keys)), keys[starts] >> 32
        next_row_at[own] = np.repeat(len(columns[0]) + np.arange(len(starts)), seen)
        let_go()
        next_places.append(own)
        links = prefix, keys[starts] & 0xFFFFFFFF, row_at[own[starts]]
        for column, rows in zip(columns, (*links, seen, lower.opens_sentence[prefix]), strict=True):
            column.append(rows)
    return Counted(*(column.array() for column in columns)), next_places.array(), next_row_at
