"""Counts instances into patterns, estimates their probabilities and keeps the best.

The instances are too many for memory, and most are of patterns that are seen once and not kept.
They lie in buckets by their source sides, so that a few buckets at a time can be counted.
"""

from functools import partial
from typing import Any

import numpy as np

from cascade.lm.discounts import counts_of_counts, kneser_ney_discounts
from cascade.search.features import FRAME, GAP, PHRASE
from cascade.search.tables.tables import PATTERN
from cascade.support.arrays import Doubles, Flags, Ints, Longs, Records, offsets_of
from cascade.support.compiled import compiled
from cascade.support.hashing import UNSIGNED_HASH_FACTOR
from cascade.support.key_table import FREE, enter_keys, slot_of
from cascade.support.memory.limit import piece_length
from cascade.support.memory.spilling import Buckets
from cascade.support.parallel.shards import run_in_order, thread_count
from cascade.support.progress import track
from cascade.train.corpus_size import is_large_corpus, is_tiny_corpus
from cascade.train.patterns.recording import REDUNDANT

MOST_TARGETS = 12
RAREST_GAP = 0.01  # p(target|source); below it are mostly misalignments, which match very often
BUCKETS = 1024
# The lowest `rank` is that of the best aligned instance. Its last bits are the instance's number.
COUNTED = np.dtype(
    [
        ("source", "u8"),
        ("target", "u8"),
        ("rank", "i8"),
        ("lexical_forward", "f4"),
        ("origin", "i1"),
        ("is_one_word", "?"),
    ],
    align=True,
)
_NUMBER_BITS = 36
_WORK = 200  # bytes for each instance while it is counted


def in_buckets(instances: Records) -> tuple[Records, Longs]:
    """As `Buckets.add` takes them, numbered from 0."""
    buckets = (instances["source"] % BUCKETS).astype(np.int32)
    misfits = 100 * (instances["lexical_backward"] + instances["lexical_forward"])
    counted, sizes = np.empty(len(instances), COUNTED), np.bincount(buckets, minlength=BUCKETS)
    _distribute(instances, misfits, buckets, offsets_of(sizes), counted)
    return counted, sizes


@compiled
def _distribute(
    instances: Records, misfits: Records, buckets: Ints, free: Longs, counted: Records
) -> None:
    for number in range(len(instances)):
        instance, row = instances[number], counted[free[buckets[number]]]
        free[buckets[number]] += 1
        row.source, row.target, row.origin = instance.source, instance.target, instance.origin
        row.rank = int(misfits[number]) << _NUMBER_BITS | number
        row.lexical_forward, row.is_one_word = instance.lexical_forward, instance.source_length <= 1


def estimate_patterns(instances: Buckets, words: int, jobs: int | None) -> tuple[Records, Longs]:
    """The patterns worth keeping, and the number of the best instance of each, in corpus order.

    Their `lexical_backward` is left to the caller. The corpus has so many source `words`.
    """
    groups = instances.groups(piece_length(_WORK * thread_count(jobs)))
    counting = run_in_order(partial(_candidates, instances, words), groups, jobs)
    seen, *columns = zip(*track(counting, "weighing patterns", len(groups)), strict=True)
    found, counts, of_source = map(np.concatenate, columns)
    del columns
    discounted = _discounted(counts, np.sum(seen, 0))
    forward = discounted / of_source
    likely = np.flatnonzero((found["origin"] != GAP) | (forward >= RAREST_GAP))
    costs = (-np.log(forward[likely])).astype(np.float32) + 0.2 * found["lexical_forward"][likely]
    kept = likely[_best_of_each_source(costs, found["source"][likely])]
    examples = found["rank"][kept] & ((1 << _NUMBER_BITS) - 1)
    kept, examples = kept[np.argsort(examples)], np.sort(examples)
    found, targets = found[kept], _Tally(found["target"][kept])
    of_target = sum(
        run_in_order(lambda group: targets.among(instances.read(*group)["target"]), groups, jobs)
    )
    rows = np.zeros(len(kept), PATTERN)
    rows["origin"], rows["count"] = found["origin"], counts[kept]
    rows["forward"], rows["backward"] = (
        -np.log(forward[kept]),
        -np.log(discounted[kept] / of_target),
    )
    rows["lexical_forward"] = found["lexical_forward"]
    return rows, examples


def _candidates(
    buckets: Buckets, words: int, group: tuple[int, int]
) -> tuple[Doubles, Records, Longs, Longs]:
    """The counts of counts of all patterns; and those with evidence, with two counts for each.

    Those are its own and that of its source. A pattern is its best instance, with the best origin.
    """
    instances = buckets.read(*group)
    keys = instances["source"] * UNSIGNED_HASH_FACTOR + instances["target"]
    order = np.argsort(keys)
    starts = np.flatnonzero(np.append(len(keys) > 0, np.diff(keys[order]) != 0))
    counts = np.diff(starts, append=len(order))
    origins = np.maximum.reduceat(instances["origin"][order], starts)
    is_one_word = instances["is_one_word"][order[starts]]
    has_evidence = _has_evidence(origins, counts, is_one_word, words)
    own = instances[order[np.repeat(has_evidence, counts)]]
    times = counts[has_evidence]
    best = np.minimum.reduceat(own["rank"], offsets_of(times)[:-1])
    found = own[own["rank"] == np.repeat(best, times)]
    found["origin"] = origins[has_evidence]
    of_source = _Tally(found["source"]).among(instances["source"])
    return counts_of_counts(counts), found, times, of_source


def _has_evidence(origins: Any, counts: Longs, is_one_word: Flags, words: int) -> Flags:
    is_phrase = (origins == PHRASE) & ~is_one_word
    has_gap = (origins == GAP) | (origins == FRAME)
    needs_repeat = (has_gap & (not is_tiny_corpus(words))) | (is_phrase & is_large_corpus(words))
    evidence: Flags = (origins != REDUNDANT) & ((counts > 1) | ~needs_repeat)
    return evidence


def _discounted(counts: Longs, seen: Doubles) -> Doubles:
    """Rare patterns are rarer than they look: the discounts of modified Kneser-Ney."""
    # Adding one and clipping keep the discounts usable on the smallest corpus.
    discounts = np.clip(kneser_ney_discounts(seen + 1), 0.1, 0.85 * np.arange(1, 4))
    discounted: Doubles = counts - discounts[np.minimum(counts, 3) - 1]
    return discounted


def _best_of_each_source(costs: Any, sources: Any) -> Longs:
    order = np.lexsort((costs, sources))
    ordered = sources[order]
    ranks: Longs = np.arange(len(order)) - np.searchsorted(ordered, ordered)
    return order[ranks < MOST_TARGETS]


class _Tally:
    """Counts how often each of some hashes occurs among many others."""

    def __init__(self, wanted: Any) -> None:
        self._keys, self._which = np.unique(wanted.view(np.int64), return_inverse=True)
        self._table = np.full(4 << len(self._keys).bit_length(), FREE, np.int32)
        enter_keys(self._table, self._keys)

    def among(self, others: Any) -> Longs:
        counts = np.zeros(len(self._keys), np.int64)
        _tally(self._table, self._keys, np.ascontiguousarray(others).view(np.int64), counts)
        return counts[self._which]


@compiled
def _tally(table: Ints, keys: Longs, others: Longs, counts: Longs) -> None:
    for key in others:
        number = table[slot_of(table, keys, key)]
        if number != FREE:
            counts[number] += 1
