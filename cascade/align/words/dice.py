"""Links each word to the word of the other side with which its Dice coefficient is highest.

The coefficient is 2 C(s, t) / (C(s) + C(t)), where C counts the sentence pairs that hold the words.
"""

from typing import NamedTuple

import numpy as np

from cascade.align.words.cells import Cells, shape_of
from cascade.align.words.sharding import Cutting, Shard
from cascade.support.arrays import Doubles, Floats, Ints, Longs
from cascade.support.compiled import compiled, inline


class Coefficients(NamedTuple):
    by_entry: Doubles

    def cut(self, cutting: Cutting) -> "Coefficients":
        return Coefficients(self.by_entry[cutting.entries])


def dice_coefficients(cells: Cells, vocabulary_size: int) -> Doubles:
    """By entry of the cells."""

    def pairs_with(items: Ints, offsets: Longs, size: int) -> Longs:
        counts = np.zeros(size, np.int64)
        _count_pairs(items, offsets, np.full(size, -1), counts)
        return counts

    source, target = (pairs_with(*side, vocabulary_size) for side in (cells.source, cells.target))
    both = pairs_with(cells.entries, cells.offsets, len(cells.source_word))
    return 2 * both / (source[cells.source_word] + target[cells.target_word])


def best_links(cells: Cells, coefficients: Coefficients, shard: Shard) -> Floats:
    """1 for each word's best cell, in both directions."""
    links = np.zeros((2, cells.offsets[shard[1]] - cells.offsets[shard[0]]), np.float32)
    _mark_all(cells, coefficients.by_entry, *shard, links)
    return links


@compiled
def _count_pairs(items: Ints, offsets: Longs, last_pair: Longs, counts: Longs) -> None:
    for pair in range(len(offsets) - 1):
        for item in items[offsets[pair] : offsets[pair + 1]]:
            counts[item] += last_pair[item] != pair
            last_pair[item] = pair


@inline
def _best(
    entries: Ints, coefficients: Doubles, first: int, step: int, count: int, middle: float
) -> int:
    """The best of one word's cells, or -1. In a tie, the one nearest to the position `middle`."""
    best, highest = -1, 0.0
    for position in range(count):
        cell = first + position * step
        score = coefficients[entries[cell]] - 1e-12 * (1 + abs(position + 0.5 - middle))
        if score > highest:
            best, highest = cell, score
    return best


@compiled
def _mark_all(cells: Cells, coefficients: Doubles, first: int, stop: int, links: Floats) -> None:
    for pair in range(first, stop):
        rows, columns = shape_of(cells, pair)
        entries = cells.entries[cells.offsets[pair] :]
        start = cells.offsets[pair] - cells.offsets[first]
        for column in range(columns):
            middle = (column + 0.5) * rows / columns
            cell = _best(entries, coefficients, column, columns, rows, middle)
            if cell >= 0:
                links[0, start + cell] = 1
        for row in range(rows):
            middle = (row + 0.5) * columns / rows
            cell = _best(entries, coefficients, row * columns, 1, columns, middle)
            if cell >= 0:
                links[1, start + cell] = 1
