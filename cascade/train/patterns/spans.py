"""Phrase consistency: which spans of an aligned sentence pair translate each other.

`project_spans` fills the tables of one pair, and `is_consistent` then answers in constant time.
Outside compiled loops, use `consistency_test`.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from cascade.align.words.links import Links
from cascade.support.arrays import Ints
from cascade.support.compiled import compiled, inline

# Longer pairs are aligned and feed the language model, but give no patterns.
LONGEST_PAIR = 400


class Spans(NamedTuple):
    """Tables for one pair at a time. Spans run from a start up to, but without, an end."""

    first_target: Ints  # [source start, source end]: the target span that its links touch
    target_end: Ints
    source_links: Ints  # how many links lie before each position
    target_links: Ints


def empty_spans(longest: int = LONGEST_PAIR) -> Spans:
    size = longest + 1
    return Spans(*np.empty((2, size, size), np.int32), *np.empty((2, size), np.int32))


@inline
def project_spans(
    spans: Spans, links: Links, pair: int, source_length: int, target_length: int
) -> None:
    """Project each source span onto the target through its links, and count the links."""
    for position in range(source_length + 1):
        spans.source_links[position] = 0
    for position in range(target_length + 1):
        spans.target_links[position] = 0
    for start in range(source_length):
        spans.first_target[start, start + 1] = target_length
        spans.target_end[start, start + 1] = 0
    for link in range(links.offsets[pair], links.offsets[pair + 1]):
        source, target = links.source[link], links.target[link]
        spans.source_links[source + 1] += 1
        spans.target_links[target + 1] += 1
        spans.first_target[source, source + 1] = min(spans.first_target[source, source + 1], target)
        spans.target_end[source, source + 1] = max(spans.target_end[source, source + 1], target + 1)
    for position in range(target_length):
        spans.target_links[position + 1] += spans.target_links[position]
    for start in range(source_length):
        spans.source_links[start + 1] += spans.source_links[start]
        for end in range(start + 2, source_length + 1):
            first, last = spans.first_target, spans.target_end
            first[start, end] = min(first[start, end - 1], first[end - 1, end])
            last[start, end] = max(last[start, end - 1], last[end - 1, end])


@inline
def is_consistent(spans: Spans, start: int, end: int, first_target: int, target_end: int) -> bool:
    """Return whether the spans are a phrase pair: some link joins them, and none leaves either."""
    links = spans.source_links[end] - spans.source_links[start]
    closed: bool = (
        links > 0
        and first_target <= spans.first_target[start, end]
        and spans.target_end[start, end] <= target_end
        and links == spans.target_links[target_end] - spans.target_links[first_target]
    )
    return closed


@inline
def has_consistent_target(spans: Spans, start: int, end: int) -> bool:
    """Return whether a source span is consistent with its projection."""
    return is_consistent(
        spans, start, end, spans.first_target[start, end], spans.target_end[start, end]
    )


@inline
def is_linked(links_before: Ints, position: int) -> bool:
    linked: bool = links_before[position + 1] > links_before[position]
    return linked


@inline
def is_tight(spans: Spans, start: int, end: int) -> bool:
    """Return whether a source span begins and ends with a linked word."""
    return is_linked(spans.source_links, start) and is_linked(spans.source_links, end - 1)


def consistency_test(
    links: Iterable[tuple[int, int]], source_length: int, target_length: int
) -> Callable[[int, int, int, int], bool]:
    """Return `is_consistent` for one pair, as a function of a source span and a target span."""
    spans = empty_spans(max(source_length, target_length))
    _project_spans(spans, Links.of([links]), source_length, target_length)
    return partial(_is_consistent, spans)


# Python cannot call an inlined step.
@compiled
def _project_spans(spans: Spans, links: Links, source_length: int, target_length: int) -> None:
    project_spans(spans, links, 0, source_length, target_length)


@compiled
def _is_consistent(spans: Spans, start: int, end: int, first_target: int, target_end: int) -> bool:
    return is_consistent(spans, start, end, first_target, target_end)
