"""Hierarchical phrase extraction from one aligned sentence pair (L, P and P2 in §9.4.3).

A pattern is a consistent pair of spans with some holes cut out. A hole is a labelled pair of spans,
which becomes a slot of that category, or a gap: any smaller phrase pair, which becomes a slot for
any words. A frame is a whole sentence with one gap. Start at `record_instances`, at the end.
"""

import numpy as np

from cascade.grammar.symbols import WILDCARD
from cascade.search.features import FRAME, GAP, PHRASE, REPAIR, SENTENCE
from cascade.search.graph import NONE
from cascade.support.arrays import Records
from cascade.support.compiled import compiled, inline, wide
from cascade.train.patterns.aligned_corpus import AlignedCorpus
from cascade.train.patterns.recording import Limits, Output, Scratch, empty_scratch, record_instance
from cascade.train.patterns.spans import (
    LONGEST_PAIR,
    Spans,
    has_consistent_target,
    is_consistent,
    is_linked,
    is_tight,
    project_spans,
)


def scratch_for(corpus: AlignedCorpus, limits: Limits) -> Scratch:
    """Allocate room for the gaps and the labelled spans of any pair, and for one frame."""
    most_labelled = int(np.diff(corpus.labelled_offsets).max(initial=0))
    return empty_scratch(LONGEST_PAIR * limits.gap_span + most_labelled + 1, limits)


@inline
def _set_hole(hole: Records, spans: Spans, start: int, end: int) -> None:
    """Make a gap of a source span and its projection."""
    hole.start, hole.end, hole.symbol, hole.outermost = start, end, WILDCARD, False
    hole.first_target = spans.first_target[start, end]
    hole.target_end = spans.target_end[start, end]


@inline
def _list_holes(
    corpus: AlignedCorpus, spans: Spans, scratch: Scratch, pair: int, length: int
) -> None:
    """List by their start the consistent labelled spans, and the phrases that may be gaps."""
    count, labelled = 0, corpus.labelled_offsets[pair]
    longest_gap = scratch.limits.gap_span - 1 if scratch.limits.gaps else 0
    for start in range(length):
        scratch.first_hole[start] = count
        while labelled < corpus.labelled_offsets[pair + 1]:
            hole = corpus.labelled[labelled]
            if hole.start != start:
                break
            if is_consistent(spans, start, hole.end, hole.first_target, hole.target_end):
                scratch.holes[count] = hole
                count += 1
            labelled += 1
        for end in range(start + 1, min(start + longest_gap, length) + 1):
            if is_tight(spans, start, end) and has_consistent_target(spans, start, end):
                _set_hole(scratch.holes[count], spans, start, end)
                count += 1
    scratch.first_hole[length] = count


@inline
def _is_gap(scratch: Scratch, index: int) -> bool:
    gap: bool = (
        scratch.hole_of[index] != NONE and scratch.holes[scratch.hole_of[index]].symbol == WILDCARD
    )
    return gap


@inline
def _within_limits(scratch: Scratch, length: int) -> bool:
    """Return whether a source side is short enough, has few slots and does not end in two gaps."""
    slots = gaps = 0
    for index in range(length):
        slots += scratch.hole_of[index] != NONE
        gaps += _is_gap(scratch, index)
    if slots == 0:
        return length <= scratch.limits.phrase_symbols
    span = scratch.positions[length] - scratch.positions[0]
    touch = length > 1 and _is_gap(scratch, length - 1) and _is_gap(scratch, length - 2)
    fits = length <= scratch.limits.slotted_symbols and slots <= scratch.limits.most_slots
    return fits and not touch and (gaps == 0 or span <= scratch.limits.gap_span)


@inline
def _is_monotone(spans: Spans, hole: Records, start: int, end: int) -> bool:
    """Return whether a span's words stay on their side of a hole, so that joins would suffice."""
    before = hole.start == start or spans.target_end[start, hole.start] <= hole.first_target
    keeps: bool = before and (
        hole.end == end or spans.first_target[hole.end, end] >= hole.target_end
    )
    return keeps


@inline
def _extract_phrases(
    corpus: AlignedCorpus, spans: Spans, scratch: Scratch, out: Output, pair: int, length: int
) -> None:
    """If the source side is consistent, record it with its projection.

    A pattern without gaps is also recorded with each extension over unlinked target words.
    """
    start, end = scratch.positions[0], scratch.positions[length]
    if not has_consistent_target(spans, start, end) or (length == 1 and scratch.hole_of[0] != NONE):
        return
    first, last = wide(spans.first_target[start, end]), wide(spans.target_end[start, end])
    has_gap = has_link = False
    for index in range(length):
        if scratch.hole_of[index] != NONE:
            hole = scratch.holes[scratch.hole_of[index]]
            first, last = min(first, hole.first_target), max(last, hole.target_end)
        if _is_gap(scratch, index):
            has_gap = True
        elif scratch.hole_of[index] != NONE or is_linked(
            spans.source_links, scratch.positions[index]
        ):
            has_link = True
    if has_gap and not (has_link and is_tight(spans, start, end)):
        return
    is_redundant = False
    for index in range(length):
        is_outer = index == 0 or index == length - 1
        if _is_gap(scratch, index) and (is_outer or scratch.limits.is_large_corpus):
            is_redundant |= _is_monotone(spans, scratch.holes[scratch.hole_of[index]], start, end)
    most_unlinked = 0 if has_gap else scratch.limits.unlinked_words
    target_length = corpus.target.offsets[pair + 1] - corpus.target.offsets[pair]
    for left in range(first, max(first - most_unlinked, 0) - 1, -1):
        if left < first and is_linked(spans.target_links, left):
            break
        for right in range(last, min(last + most_unlinked - (first - left), target_length) + 1):
            if right > last and is_linked(spans.target_links, right - 1):
                break
            origin = GAP if has_gap else PHRASE
            record_instance(corpus, scratch, out, pair, length, (left, right), origin, is_redundant)


@inline
def _next_source_side(scratch: Scratch, length: int, source_length: int, descend: bool) -> int:
    """Step through all source sides from one start, depth first. Returns the new length, or 0."""
    hole_of, positions = scratch.hole_of, scratch.positions
    if descend and positions[length] < source_length:
        hole_of[length], positions[length + 1] = NONE, positions[length] + 1
        return length + 1
    while length > 0:
        position = positions[length - 1]
        hole = (
            scratch.first_hole[position] if hole_of[length - 1] == NONE else hole_of[length - 1] + 1
        )
        if hole < scratch.first_hole[position + 1]:
            hole_of[length - 1], positions[length] = hole, scratch.holes[hole].end
            break
        length -= 1
    return length


@inline
def _cover_sentence(scratch: Scratch, source_length: int, frame: int) -> int:
    """Take the sentence as the source side, with the hole `frame`, or else its outermost labels."""
    length = position = 0
    while position < source_length:
        step = frame if frame != NONE and scratch.holes[frame].start == position else NONE
        for hole in range(scratch.first_hole[position], scratch.first_hole[position + 1]):
            if frame == NONE and scratch.holes[hole].outermost:
                step = hole
        scratch.hole_of[length], scratch.positions[length] = step, position
        position = position + 1 if step == NONE else scratch.holes[step].end
        length += 1
    scratch.positions[length] = position
    return length


@inline
def _extract_sentence(
    corpus: AlignedCorpus,
    spans: Spans,
    scratch: Scratch,
    out: Output,
    pair: int,
    lengths: tuple[int, int],
) -> None:
    """Record the labelled sentence, and the frames that leave its middle open."""
    source_length, target = lengths[0], (0, lengths[1])
    length = _cover_sentence(scratch, source_length, NONE)
    if length > 1 or scratch.hole_of[0] == NONE:
        record_instance(corpus, scratch, out, pair, length, target, SENTENCE, False)
    frame, frame_words = len(scratch.holes) - 1, scratch.limits.frame_words
    for start in range(min(frame_words + 1, source_length) if scratch.limits.gaps else 0):
        for end in range(max(start + 1, source_length - frame_words + start), source_length + 1):
            is_proper = end - start < source_length
            if (
                is_proper
                and is_tight(spans, start, end)
                and has_consistent_target(spans, start, end)
            ):
                _set_hole(scratch.holes[frame], spans, start, end)
                length = _cover_sentence(scratch, source_length, frame)
                is_redundant = _is_monotone(spans, scratch.holes[frame], 0, source_length)
                record_instance(corpus, scratch, out, pair, length, target, FRAME, is_redundant)


@inline
def _extract_repairs(
    corpus: AlignedCorpus,
    spans: Spans,
    scratch: Scratch,
    out: Output,
    pair: int,
    lengths: tuple[int, int],
) -> None:
    """Record the sentence with a gap for each short phrase, to serve a fuzzy match (§3.1.1)."""
    source_length, gap, limits = lengths[0], len(scratch.holes) - 1, scratch.limits
    longest = min(limits.repaired_words, source_length // (limits.kept_for_each_repaired + 1))
    for start in range(source_length if source_length <= limits.longest_repaired else 0):
        for end in range(start + 1, min(start + longest, source_length) + 1):
            if is_tight(spans, start, end) and has_consistent_target(spans, start, end):
                _set_hole(scratch.holes[gap], spans, start, end)
                length = _cover_sentence(scratch, source_length, gap)
                record_instance(corpus, scratch, out, pair, length, (0, lengths[1]), REPAIR, False)


@compiled
def record_instances(corpus: AlignedCorpus, spans: Spans, scratch: Scratch, out: Output) -> None:
    """Record the patterns of all the pairs."""
    for pair in range(len(corpus.source.offsets) - 1):
        source_length = corpus.source.offsets[pair + 1] - corpus.source.offsets[pair]
        target_length = corpus.target.offsets[pair + 1] - corpus.target.offsets[pair]
        if not (0 < source_length <= LONGEST_PAIR and 0 < target_length <= LONGEST_PAIR):
            continue
        project_spans(spans, corpus.links, pair, source_length, target_length)
        _list_holes(corpus, spans, scratch, pair, source_length)
        _extract_sentence(corpus, spans, scratch, out, pair, (source_length, target_length))
        if scratch.limits.gaps and not scratch.limits.is_large_corpus:
            _extract_repairs(corpus, spans, scratch, out, pair, (source_length, target_length))
        for start in range(source_length if scratch.limits.phrases else 0):
            scratch.positions[0] = start
            length = _next_source_side(scratch, 0, source_length, True)
            while length > 0:
                fits = _within_limits(scratch, length)
                if fits:
                    _extract_phrases(corpus, spans, scratch, out, pair, length)
                length = _next_source_side(scratch, length, source_length, fits)
