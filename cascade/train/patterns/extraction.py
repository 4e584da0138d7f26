"""Counts the patterns of an aligned corpus, estimates their probabilities and keeps the best."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cascade.lm.discounts import counts_of_counts, kneser_ney_discounts
from cascade.search.features import FRAME, GAP, PHRASE
from cascade.search.graph import OutOfRoomError
from cascade.search.tables.tables import PATTERN
from cascade.support.arrays import Doubles, Flags, Longs, Records, offsets_of
from cascade.support.hashing import UNSIGNED_HASH_FACTOR
from cascade.support.progress import track
from cascade.support.shards import Portable, run_in_order, shards
from cascade.text.vocabulary import Sentences
from cascade.train.corpus_size import is_large_corpus, is_tiny_corpus
from cascade.train.patterns.aligned_corpus import AlignedCorpus
from cascade.train.patterns.instances import record_instances, scratch_for
from cascade.train.patterns.pattern_sets import Extracted
from cascade.train.patterns.recording import INSTANCE, REDUNDANT, WRITTEN, Output
from cascade.train.patterns.spans import empty_spans

_SHARD = 1000
MOST_TARGETS = 12
RAREST_GAP = 0.01  # p(target|source); below it are mostly misalignments, which match very often


@dataclass(frozen=True)
class _Pass:
    corpus: AlignedCorpus
    phrases: bool
    gaps: bool
    is_large: bool

    def count(self, shard: tuple[int, int]) -> Records:
        return self._run(shard, np.zeros(0, bool)).instances

    def spell(self, task: tuple[tuple[int, int], Flags]) -> tuple[Any, Any, Any]:
        out = self._run(*task)
        return out.source, out.target, out.anchors

    def _run(self, shard: tuple[int, int], wanted: Flags) -> Output:
        room = max((1000 if self.gaps else 400) * (shard[1] - shard[0]), 4096)
        options = self.phrases, self.gaps, self.is_large, self.gaps and not self.is_large
        while True:
            written = np.zeros(1, WRITTEN)
            source, target = np.empty((2, 4 * room), np.int32)
            anchors = np.empty(len(target), np.int8)
            out = Output(written, np.empty(room, INSTANCE), wanted, source, target, anchors)
            spans, scratch = empty_spans(), scratch_for(self.corpus)
            try:
                record_instances(self.corpus, spans, scratch, out, *shard, *options)
            except OutOfRoomError:
                room *= 4
                continue
            instances, source_size, target_size = written[0].tolist()
            kept = out.instances[:instances], wanted, source[:source_size], target[:target_size]
            return Output._make([written, *map(np.copy, kept), anchors[:target_size].copy()])


def extract_patterns(
    corpus: AlignedCorpus, *, phrases: bool, gaps: bool, jobs: int | None
) -> Extracted:
    """Whole labelled sentences and, if asked for, phrases and patterns with gaps."""
    is_large = is_large_corpus(len(corpus.source.words))
    work, pieces = _Pass(corpus, phrases, gaps, is_large), shards(corpus.source.size, _SHARD)
    counting = run_in_order(Portable(_Pass.count, work), pieces, jobs)
    parts = list(track(counting, "counting patterns", len(pieces)))
    offsets = offsets_of([len(part) for part in parts])
    instances = np.concatenate(parts)
    del parts
    rows, examples = _estimate(instances, len(corpus.source.words))
    wanted = np.zeros(len(instances), bool)
    wanted[examples] = True
    tasks = zip(pieces, np.split(wanted, offsets[1:-1]), strict=True)
    spelling = run_in_order(Portable(_Pass.spell, work), tasks, jobs)
    collected = track(spelling, "collecting patterns", len(pieces))
    sources, targets, anchors = zip(*collected, strict=True)
    return Extracted(
        rows,
        Sentences(np.concatenate(sources), offsets_of(instances["source_length"][examples])),
        Sentences(np.concatenate(targets), offsets_of(instances["target_length"][examples])),
        np.concatenate(anchors),
    )


def _groups(keys: Any) -> tuple[Longs, Longs]:
    """An order that brings equal keys together, and where each group starts in it."""
    order = np.argsort(keys)
    ordered = keys[order]
    is_new = np.ones(len(keys), bool)
    is_new[1:] = ordered[1:] != ordered[:-1]
    return order, np.flatnonzero(is_new)


def _totals(keys: Any, counts: Longs) -> Longs:
    """For each entry, the summed count of all that share its key."""
    order, starts = _groups(keys)
    totals = np.empty_like(counts)
    totals[order] = np.repeat(
        np.add.reduceat(counts[order], starts), np.diff(starts, append=len(keys))
    )
    return totals


def _discounted(counts: Longs) -> Doubles:
    """Rare patterns are rarer than they look: the discounts of modified Kneser-Ney."""
    # Adding one and clipping keep the discounts usable on the smallest corpus.
    estimated = kneser_ney_discounts(counts_of_counts(counts) + 1)
    discounts = np.clip(estimated, 0.1, 0.85 * np.arange(1, 4))
    discounted: Doubles = counts - discounts[np.minimum(counts, 3) - 1]
    return discounted


def _estimate(instances: Records, words: int) -> tuple[Records, Longs]:
    """The patterns worth keeping, and the best aligned instance of each, in corpus order."""
    order, starts = _groups(instances["source"] * UNSIGNED_HASH_FACTOR + instances["target"])
    counts = np.diff(starts, append=len(order))
    misfit = (100 * (instances["lexical_backward"] + instances["lexical_forward"])).astype(np.int64)
    examples = np.minimum.reduceat(misfit[order] << 36 | order, starts) & ((1 << 36) - 1)
    sources = instances["source"][examples]
    discounted = _discounted(counts)
    forward = discounted / _totals(sources, counts)
    backward = discounted / _totals(instances["target"][examples], counts)
    origins = np.maximum.reduceat(instances["origin"][order], starts)
    lengths = instances["source_length"][examples]
    is_likely = (origins != GAP) | (forward >= RAREST_GAP)
    kept = np.flatnonzero(_has_evidence(origins, counts, lengths, words) & is_likely)

    rows = np.zeros(len(kept), PATTERN)
    rows["origin"], rows["count"] = origins[kept], counts[kept]
    rows["forward"], rows["backward"] = -np.log(forward[kept]), -np.log(backward[kept])
    for name in "lexical_backward", "lexical_forward":
        rows[name] = instances[name][examples[kept]]
    best = _best_of_each_source(rows, sources[kept])
    best = best[np.argsort(examples[kept[best]])]
    return rows[best], examples[kept[best]]


def _has_evidence(origins: Any, counts: Longs, source_lengths: Any, words: int) -> Flags:
    is_phrase = (origins == PHRASE) & (source_lengths > 1)
    has_gap = np.isin(origins, (GAP, FRAME))
    needs_repeat = (has_gap & (not is_tiny_corpus(words))) | (is_phrase & is_large_corpus(words))
    evidence: Flags = (origins != REDUNDANT) & ((counts > 1) | ~needs_repeat)
    return evidence


def _best_of_each_source(rows: Records, sources: Any) -> Longs:
    order = np.lexsort((rows["forward"] + 0.2 * rows["lexical_forward"], sources))
    ordered = sources[order]
    ranks: Longs = np.arange(len(order)) - np.searchsorted(ordered, ordered)
    return order[ranks < MOST_TARGETS]
