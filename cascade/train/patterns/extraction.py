"""Extracts the patterns of an aligned corpus, in two passes over its shards.

The first only counts the instances, by their hashes. Once `estimation.py` has chosen the patterns,
the second spells out one instance of each.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cascade.search.graph import OutOfRoomError
from cascade.settings.training import TrainingSettings
from cascade.support.arrays import Longs, Records, offsets_of
from cascade.support.memory.limit import piece_length
from cascade.support.memory.spilling import Buckets
from cascade.support.parallel.shards import Portable, run_in_order, shards, thread_count
from cascade.support.progress import track
from cascade.text.vocabulary import Sentences
from cascade.train.patterns.aligned_corpus import AlignedCorpus
from cascade.train.patterns.estimation import BUCKETS, COUNTED, estimate_patterns, in_buckets
from cascade.train.patterns.instances import record_instances, scratch_for
from cascade.train.patterns.pattern_sets import Extracted
from cascade.train.patterns.recording import INSTANCE, WRITTEN, Limits, Output
from cascade.train.patterns.spans import empty_spans

_SHORTEST_SHARD, _LONGEST_SHARD = 50, 500  # pairs
_USUAL_INSTANCES = 2000  # Few shards have more for each pair.


def extract_patterns(
    corpus: AlignedCorpus,
    settings: TrainingSettings,
    *,
    phrases: bool,
    gaps: bool,
    jobs: int | None,
) -> Extracted:
    """Extract whole labelled sentences and, if asked for, phrases and patterns with gaps."""
    words = len(corpus.source.words)
    bounds = (getattr(settings.patterns, name) for name in Limits._fields[3:])
    limits = Limits(phrases, gaps, words >= settings.large_corpus, *bounds)
    length = piece_length(100 * _USUAL_INSTANCES * thread_count(jobs))
    pieces = shards(corpus.source.size, min(max(length, _SHORTEST_SHARD), _LONGEST_SHARD))

    def parts() -> Iterator[AlignedCorpus]:
        return (corpus.part(*piece) for piece in pieces)

    instances, starts = Buckets(COUNTED, BUCKETS), [0]
    counting = run_in_order(Portable(_count, limits), parts(), jobs)
    for counted, sizes in track(counting, "counting patterns", len(pieces)):
        counted["rank"] += starts[-1]
        instances.add(counted, sizes)
        starts.append(starts[-1] + len(counted))
    rows, examples = estimate_patterns(instances, words, settings, jobs)
    del instances
    by_shard = np.split(examples, examples.searchsorted(starts[1:-1]))
    wanted = (own - start for own, start in zip(by_shard, starts, strict=False))
    spelling = run_in_order(Portable(_spell, limits), zip(parts(), wanted, strict=True), jobs)
    collected = track(spelling, "collecting patterns", len(pieces))
    chosen, sources, targets, anchors = map(np.concatenate, zip(*collected, strict=True))
    rows["lexical_backward"] = chosen["lexical_backward"]
    return Extracted(
        rows,
        Sentences(sources, offsets_of(chosen["source_length"])),
        Sentences(targets, offsets_of(chosen["target_length"])),
        anchors,
    )


def _count(limits: Limits, part: AlignedCorpus) -> tuple[Records, Longs]:
    return in_buckets(_record(limits, part, np.zeros(0, np.int64)).instances)


def _spell(limits: Limits, task: tuple[AlignedCorpus, Longs]) -> tuple[Any, ...]:
    """Return the wanted instances of a shard, with their source and target symbols and anchors."""
    out = _record(limits, *task)
    return out.instances[task[1]], out.source.copy(), out.target.copy(), out.anchors.copy()


def _record(limits: Limits, part: AlignedCorpus, wanted: Longs) -> Output:
    is_wanted = np.zeros(wanted.max(initial=0) + 1, bool)
    is_wanted[wanted] = True
    room = max(_USUAL_INSTANCES * part.source.size, 4096)
    while True:
        written = np.zeros(1, WRITTEN)
        source, target = np.empty((2, 2 * room), np.int32)
        anchors = np.empty(len(target), np.int8)
        out = Output(written, np.empty(room, INSTANCE), is_wanted, source, target, anchors)
        try:
            record_instances(part, empty_spans(), scratch_for(part, limits), out)
        except OutOfRoomError:
            room *= 4
            continue
        instances, source_size, target_size = written[0].tolist()
        symbols = source[:source_size], target[:target_size], anchors[:target_size]
        return Output(written, out.instances[:instances], is_wanted, *symbols)
