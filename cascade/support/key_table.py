"""A hash table for compiled loops, whose slots hold indexes into an array of 64-bit keys.

The table's length is a power of two, and it must never be full.
"""

from cascade.support.arrays import Ints, Longs
from cascade.support.compiled import compiled, inline
from cascade.support.hashing import HASH_FACTOR

FREE = -1


@inline
def slot_of(table: Ints, keys: Longs, key: int) -> int:
    """Return the key's slot, or the free slot where it belongs, by linear probing."""
    slot = (key * HASH_FACTOR >> 32) & (len(table) - 1)
    while table[slot] != FREE and keys[table[slot]] != key:
        slot = (slot + 1) & (len(table) - 1)
    return slot


@compiled
def enter_keys(table: Ints, keys: Longs) -> None:
    for number in range(len(keys)):
        table[slot_of(table, keys, keys[number])] = number
