"""Writes down one instance of a pattern: `record_instance`.

Most instances are only counted, so each is recorded as two hashes, and spelled out only on request.
"""

from typing import NamedTuple

import numpy as np

from cascade.grammar.symbols import SENTENCE_END, SENTENCE_START
from cascade.search.features import FRAME, REPAIR
from cascade.search.graph import NONE, reserve
from cascade.support.arrays import Bytes, Flags, Ints, Longs, Records
from cascade.support.compiled import inline
from cascade.support.hashing import UNSIGNED_HASH_FACTOR
from cascade.train.patterns.aligned_corpus import HOLE, AlignedCorpus
from cascade.train.patterns.spans import LONGEST_PAIR

INSTANCE = np.dtype(
    [
        ("source", "u8"),
        ("target", "u8"),
        ("lexical_backward", "f4"),
        ("lexical_forward", "f4"),
        ("origin", "i1"),
        ("source_length", "i2"),
        ("target_length", "i2"),
    ],
    align=True,
)
# The origin of a pattern that joins would give anyway. It counts only as a rival of the others.
REDUNDANT = -1
WRITTEN = np.dtype([("instances", "i8"), ("source", "i8"), ("target", "i8")])
_SEEN = 1 << 14
_PACKING = 1024  # more than a pattern has slots


class Output(NamedTuple):
    written: Records  # one WRITTEN: how full the arrays are
    instances: Records
    wanted: Flags  # the instances whose symbols go to the arrays below
    source: Ints
    target: Ints
    anchors: Bytes


class Limits(NamedTuple):
    """Which kinds of patterns to extract, and the bounds that `PatternSettings` puts on them."""

    phrases: bool
    gaps: bool
    is_large_corpus: bool
    phrase_symbols: int
    slotted_symbols: int
    most_slots: int
    gap_span: int
    frame_words: int
    unlinked_words: int
    longest_repaired: int
    repaired_words: int
    kept_for_each_repaired: int


class Scratch(NamedTuple):
    """The holes of one pair, and the source side being built, which is a row of words and holes."""

    holes: Records
    first_hole: Ints  # by source position: the first of the holes that start there
    hole_of: Ints  # for each source symbol a hole, or NONE for a word
    positions: Ints  # where each source symbol starts, and the last one ends
    slot_at: Ints  # by target position: the source symbol and the number of a slot, packed
    seen: Longs  # hashes of recent instances
    limits: Limits


def empty_scratch(most_holes: int, limits: Limits) -> Scratch:
    holes = np.zeros(most_holes, HOLE)
    rows = np.full((4, LONGEST_PAIR + 2), NONE, np.int32)
    return Scratch(holes, rows[0], rows[1], rows[2], rows[3], np.zeros(_SEEN, np.int64), limits)


@inline
def _hash_step(digest: np.uint64, symbol: int) -> np.uint64:
    digest = (digest + np.uint64(symbol + 1024)) * UNSIGNED_HASH_FACTOR
    return digest ^ (digest >> np.uint64(29))


@inline
def _write_source(
    corpus: AlignedCorpus, scratch: Scratch, out: Output, pair: int, length: int, instance: Records
) -> None:
    """Write and hash the source side, sum its lexical costs, and note where its slots go."""
    symbols = out.source[out.written[0].source :]
    first_word = corpus.source.offsets[pair]
    size = slots = 0
    if instance.origin in (FRAME, REPAIR):
        symbols[0], symbols[length + 1], size = SENTENCE_START, SENTENCE_END, 1
    for index in range(length):
        if scratch.hole_of[index] == NONE:
            word = first_word + scratch.positions[index]
            symbols[size + index] = corpus.source.words[word]
            instance.lexical_backward += corpus.source_costs[word]
        else:
            symbols[size + index] = scratch.holes[scratch.hole_of[index]].symbol
            scratch.slot_at[scratch.holes[scratch.hole_of[index]].first_target] = (
                index * _PACKING + slots
            )
            slots += 1
    instance.source_length = length + 2 * size
    for symbol in symbols[: instance.source_length]:
        instance.source = _hash_step(instance.source, symbol)


@inline
def _symbol_at(positions: Ints, length: int, position: int) -> int:
    """Return the index of the source symbol that covers a position, or `length` for a later one."""
    index = 0
    while index < length and positions[index + 1] <= position:
        index += 1
    return index if position >= 0 and index < 128 else NONE  # an anchor is stored in a byte


@inline
def _write_target(
    corpus: AlignedCorpus,
    scratch: Scratch,
    out: Output,
    pair: int,
    length: int,
    span: tuple[int, int],
    instance: Records,
) -> None:
    """Write and hash the target side, with slot n as -1 - n, and sum its lexical costs."""
    symbols = out.target[out.written[0].target :]
    position, size = span[0], 0
    instance.target = instance.origin in (FRAME, REPAIR)
    while position < span[1]:
        if scratch.slot_at[position] == NONE:
            word = corpus.target.offsets[pair] + position
            symbols[size] = corpus.target.words[word]
            instance.lexical_forward += corpus.target_costs[word]
            if len(out.wanted):
                anchor = _symbol_at(scratch.positions, length, corpus.anchors[word])
                out.anchors[out.written[0].target + size] = anchor
            position += 1
        else:
            index, slot = divmod(scratch.slot_at[position], _PACKING)
            scratch.slot_at[position] = NONE
            hole = scratch.holes[scratch.hole_of[index]]
            symbols[size], position = -1 - slot, hole.target_end
            out.anchors[out.written[0].target + size] = NONE
            instance.target = _hash_step(instance.target, hole.symbol)
        instance.target = _hash_step(instance.target, symbols[size])
        size += 1
    instance.target_length = size


@inline
def _holes_overlap(scratch: Scratch, length: int) -> bool:
    """Return whether two holes claim the same target word, which can happen if it has no link."""
    for index in range(length):
        for other in range(index if scratch.hole_of[index] != NONE else 0):
            if scratch.hole_of[other] != NONE:
                one = scratch.holes[scratch.hole_of[index]]
                two = scratch.holes[scratch.hole_of[other]]
                if one.first_target < two.target_end and two.first_target < one.target_end:
                    return True
    return False


@inline
def record_instance(
    corpus: AlignedCorpus,
    scratch: Scratch,
    out: Output,
    pair: int,
    length: int,
    target: tuple[int, int],
    origin: int,
    is_redundant: bool,
) -> None:
    """Record the first `length` source symbols with a target span, unless that was just done."""
    if _holes_overlap(scratch, length):
        return
    written = out.written[0]
    reserve(written.instances, 1, out.instances)
    reserve(written.source, LONGEST_PAIR + 2, out.source)
    reserve(written.target, LONGEST_PAIR, out.target)
    instance = out.instances[written.instances]
    instance.origin, instance.source = origin, 0
    instance.lexical_backward = instance.lexical_forward = 0.0
    _write_source(corpus, scratch, out, pair, length, instance)
    _write_target(corpus, scratch, out, pair, length, target, instance)
    if is_redundant:
        instance.origin = REDUNDANT
    starts_open = scratch.hole_of[0] != NONE and length > 1
    place = (corpus.first_pair + pair) * LONGEST_PAIR + scratch.positions[1 if starts_open else 0]
    key = np.int64(_hash_step(instance.source * UNSIGNED_HASH_FACTOR + instance.target, place))
    if scratch.seen[key & (_SEEN - 1)] == key:
        return
    scratch.seen[key & (_SEEN - 1)] = key
    if written.instances < len(out.wanted) and out.wanted[written.instances]:
        written.source += instance.source_length
        written.target += instance.target_length
    written.instances += 1
