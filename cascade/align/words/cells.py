"""Numbers the pairs of words that occur together, so that EM never has to look one up.

Each sentence pair has a grid with a cell for each source word and target word, row by row. The
cells may be on disk, and are then read shard by shard; see `sharding.py`.
"""

from typing import NamedTuple

import numpy as np

from cascade.support.arrays import Ints, Longs, offsets_of
from cascade.support.compiled import compiled, inline
from cascade.support.key_table import FREE, enter_keys, slot_of
from cascade.support.memory.limit import piece_length
from cascade.support.memory.spilling import weighed_pieces, zeros
from cascade.text.vocabulary import Sentences

# A pair with a longer side gets no cells, and so no links: its cost grows with the cube.
LONGEST_SIDE = 1000


class Cells(NamedTuple):
    """`entries[offsets[n]:offsets[n + 1]]` is pair n's grid of indexes into the last two arrays."""

    source: Sentences
    target: Sentences
    entries: Ints
    offsets: Longs
    source_word: Ints
    target_word: Ints


def number_cells(source: Sentences, target: Sentences) -> Cells:
    rows, columns = np.diff(source.offsets), np.diff(target.offsets)
    offsets = offsets_of(np.where(np.maximum(rows, columns) > LONGEST_SIDE, 0, rows * columns))
    entries = zeros(offsets[-1], np.int32)
    keys, table = np.empty(0, np.int64), np.empty(0, np.int32)
    cells, count = Cells(source, target, entries, offsets, *np.empty((2, 0), np.int32)), 0
    for pair, stop in weighed_pieces(np.diff(offsets), piece_length(16)):
        while pair < stop:
            if count + offsets[pair + 1] - offsets[pair] > len(keys):
                # The table doubles when it is half full, and takes in the keys that it had.
                room = max(2 * len(keys), 1 << 12)
                keys = np.concatenate([keys[:count], np.empty(room - count, np.int64)])
                table = np.full(2 * room, FREE, np.int32)
                enter_keys(table, keys[:count])
            pair, count = _number(cells, keys, table, pair, stop, count)
    source_word, target_word = (keys[:count] >> 32).astype(np.int32), keys[:count].astype(np.int32)
    return cells._replace(source_word=source_word, target_word=target_word)


@compiled
def _number(
    cells: Cells, keys: Longs, table: Ints, first: int, stop: int, count: int
) -> tuple[int, int]:
    """Go on from pair `first` while there is room. Returns the next pair and the count of keys."""
    source, target, entries, offsets, _, _ = cells
    for pair in range(first, stop):
        cell = offsets[pair]
        if count + offsets[pair + 1] - cell > len(keys):
            return pair, count
        if cell == offsets[pair + 1]:
            continue
        for word in source.words[source.offsets[pair] : source.offsets[pair + 1]]:
            for other in target.words[target.offsets[pair] : target.offsets[pair + 1]]:
                key = word << 32 | other
                slot = slot_of(table, keys, key)
                if table[slot] == FREE:
                    table[slot], keys[count] = count, key
                    count += 1
                entries[cell] = table[slot]
                cell += 1
    return stop, count


@inline
def shape_of(cells: Cells, pair: int) -> tuple[int, int]:
    """The source and target length of a pair, or zeros if it has no cells."""
    if cells.offsets[pair] == cells.offsets[pair + 1]:
        return 0, 0
    source, target = cells.source.offsets, cells.target.offsets
    return source[pair + 1] - source[pair], target[pair + 1] - target[pair]
