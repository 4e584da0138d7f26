"""Sets of extracted patterns, and how to join and filter them before they become levels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cascade.support.arrays import Bytes, Flags, Longs, Records, offsets_of
from cascade.text.vocabulary import Sentences


class Extracted(NamedTuple):
    """Patterns without their places in a level.

    Until they have one, a row's `label` is the number of its background corpus, or else 0.
    """

    rows: Records
    sources: Sentences
    targets: Sentences
    anchors: Bytes


def joined(parts: Sequence[Extracted]) -> Extracted:
    rows, sources, targets, anchors = zip(*parts, strict=True)
    source, target = Sentences.joined(sources), Sentences.joined(targets)
    return Extracted(np.concatenate(rows), source, target, np.concatenate(anchors))


def selected(patterns: Extracted, is_kept: Flags) -> Extracted:
    sides = []
    for side in patterns.sources, patterns.targets:
        lengths = np.diff(side.offsets)
        by_word = np.repeat(is_kept, lengths)
        sides.append(Sentences(side.words[by_word], offsets_of(lengths[is_kept])))
    return Extracted(patterns.rows[is_kept], sides[0], sides[1], patterns.anchors[by_word])


def without(patterns: Extracted, others: Extracted) -> Extracted:
    return selected(patterns, ~np.isin(pattern_keys(patterns), pattern_keys(others)))


def lone_words(patterns: Extracted) -> Longs:
    """Return the source words that have a pattern of their own."""
    sources = patterns.sources
    firsts = sources.offsets[:-1][np.diff(sources.offsets) == 1]
    return np.flatnonzero(np.bincount(sources.words[firsts]))


def pattern_keys(patterns: Extracted) -> Longs:
    """Return a hash of each pattern's two sides."""
    return patterns.sources.keys() * 31 + patterns.targets.keys()
