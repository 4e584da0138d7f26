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
from cascade.settings.training import TrainingSettings
from cascade.support.arrays import Doubles, Ints, Longs, Records, offsets_of
from cascade.support.compiled import compiled
from cascade.support.hashing import UNSIGNED_HASH_FACTOR
from cascade.support.key_table import FREE, enter_keys, slot_of
from cascade.support.memory.limit import piece_length
from cascade.support.memory.spilling import Buckets
from cascade.support.parallel.shards import run_in_order, thread_count
from cascade.support.progress import track
from cascade.train.patterns.recording import REDUNDANT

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
    """Number the instances from 0, and return them sorted by bucket, with each bucket's size."""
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


def estimate_patterns(
    instances: Buckets, words: int, settings: TrainingSettings, jobs: int | None
) -> tuple[Records, Longs]:
    """Return the patterns to keep, and the number of each one's best instance, in corpus order.

    The caller fills in `lexical_backward`. `words` is the size of the corpus.
    """
    groups = instances.groups(piece_length(_WORK * thread_count(jobs)))
    needs_repeat = [GAP, FRAME] if words >= settings.tiny_corpus else []
    needs_repeat += [PHRASE] if words >= settings.large_corpus else []
    counting = run_in_order(partial(_candidates, instances, needs_repeat), groups, jobs)
    seen, *columns = zip(*track(counting, "weighing patterns", len(groups)), strict=True)
    found, counts, of_source = map(np.concatenate, columns)
    del columns
    discounted = _discounted(counts, np.sum(seen, 0))
    forward = discounted / of_source
    likely = np.flatnonzero((found["origin"] != GAP) | (forward >= settings.patterns.rarest_gap))
    costs = (-np.log(forward[likely])).astype(np.float32) + 0.2 * found["lexical_forward"][likely]
    kept = likely[
        _best_of_each_source(costs, found["source"][likely], settings.patterns.most_targets)
    ]
    examples = found["rank"][kept] & ((1 << _NUMBER_BITS) - 1)
    kept, examples = kept[np.argsort(examples)], np.sort(examples)
    found, targets = found[kept], _Tally(found["target"][kept])
    of_target = sum(
        run_in_order(lambda group: targets.among(instances.read(*group)["target"]), groups, jobs)
    )
    rows = np.zeros(len(kept), PATTERN)
    rows["origin"], rows["count"] = found["origin"], counts[kept]
    rows["forward"] = -np.log(forward[kept])
    rows["backward"] = -np.log(discounted[kept] / of_target)
    rows["lexical_forward"] = found["lexical_forward"]
    return rows, examples


def _candidates(
    buckets: Buckets, needs_repeat: list[int], group: tuple[int, int]
) -> tuple[Doubles, Records, Longs, Longs]:
    """Count the patterns in a group of buckets. Those of some origins must be seen twice.

    Returns the counts of counts of all patterns, the best instance of each pattern that was seen
    often enough, its count, and the count of its source side.
    """
    instances = buckets.read(*group)
    keys = instances["source"] * UNSIGNED_HASH_FACTOR + instances["target"]
    order = np.argsort(keys)
    starts = np.flatnonzero(np.append(len(keys) > 0, np.diff(keys[order]) != 0))
    counts = np.diff(starts, append=len(order))
    origins = np.maximum.reduceat(instances["origin"][order], starts)
    is_one_word = instances["is_one_word"][order[starts]]
    is_exempt = ~np.isin(origins, needs_repeat) | (is_one_word & (origins == PHRASE))
    has_evidence = (origins != REDUNDANT) & ((counts > 1) | is_exempt)
    own = instances[order[np.repeat(has_evidence, counts)]]
    times = counts[has_evidence]
    best = np.minimum.reduceat(own["rank"], offsets_of(times)[:-1])
    found = own[own["rank"] == np.repeat(best, times)]
    found["origin"] = origins[has_evidence]
    of_source = _Tally(found["source"]).among(instances["source"])
    return counts_of_counts(counts), found, times, of_source


def _discounted(counts: Longs, seen: Doubles) -> Doubles:
    """Subtract the discounts of modified Kneser-Ney, as rare patterns are rarer than they look."""
    # Adding one and clipping keep the discounts usable on the smallest corpus.
    discounts = np.clip(kneser_ney_discounts(seen + 1), 0.1, 0.85 * np.arange(1, 4))
    discounted: Doubles = counts - discounts[np.minimum(counts, 3) - 1]
    return discounted


def _best_of_each_source(costs: Any, sources: Any, count: int) -> Longs:
    order = np.lexsort((costs, sources))
    ordered = sources[order]
    ranks: Longs = np.arange(len(order)) - np.searchsorted(ordered, ordered)
    return order[ranks < count]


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
