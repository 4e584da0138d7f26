"""Word translation probabilities, counted from the links of a corpus."""

from typing import Literal, NamedTuple

import numpy as np

from cascade.align.words.links import Links
from cascade.grammar.symbols import EPSILON
from cascade.settings.training import LinkSettings
from cascade.support.arrays import Floats, Ints, Longs, ranges_of
from cascade.text.vocabulary import Sentences

_ENDS: tuple[Literal["left", "right"], ...] = ("left", "right")
MOST_LEFTOVERS = 20  # This many unlinked target words of a pair are tried, to bound the time.


class LinkedWords(NamedTuple):
    """Each distinct linked pair of words, how often it is linked, and the pair of each link."""

    source: Ints
    target: Ints
    counts: Longs
    of_link: Longs


def link_places(source: Sentences, target: Sentences, links: Links) -> tuple[Longs, Longs]:
    """Return the two ends of each link, as indexes into the corpus's flat word arrays."""
    per_pair = np.diff(links.offsets)
    return (
        np.repeat(source.offsets[:-1], per_pair) + links.source,
        np.repeat(target.offsets[:-1], per_pair) + links.target,
    )


def linked_words(source: Sentences, target: Sentences, links: Links) -> LinkedWords:
    source_places, target_places = link_places(source, target, links)
    keys = source.words[source_places].astype(np.int64) << 32 | target.words[target_places]
    pairs, of_link, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return LinkedWords((pairs >> 32).astype(np.int32), pairs.astype(np.int32), counts, of_link)


def link_counts(source: Sentences, target: Sentences, links: Links) -> Ints:
    """Return rows of source word, target word and count. An unlinked word pairs with EPSILON."""
    parts = [np.column_stack(linked_words(source, target, links)[:3])]
    for column, places in enumerate(link_places(source, target, links)):
        free = np.delete((source, target)[column].words, places)
        words, counts = np.unique(free, return_counts=True)
        parts.append(np.full((len(words), 3), EPSILON))
        parts[-1][:, column], parts[-1][:, 2] = words, counts
    return np.concatenate(parts).astype(np.int32)


def link_leftovers(
    source: Sentences, target: Sentences, links: Links, settings: LinkSettings
) -> Links:
    """Also link the words that are mostly left without a link in the same pairs.

    The HMM gives up on a word that always jumps far, as from a sentence's end to its start.
    """
    free, owners = [], []
    for side, places in zip((source, target), link_places(source, target, links), strict=True):
        free.append(np.flatnonzero(np.bincount(places, minlength=len(side.words)) == 0))
        owners.append(side.offsets.searchsorted(free[-1], "right") - 1)
    first, stop = (owners[1].searchsorted(owners[0], side) for side in _ENDS)
    sizes = np.minimum(stop - first, MOST_LEFTOVERS)
    left = np.repeat(np.arange(len(sizes)), sizes)
    right = ranges_of(first, sizes)
    words, others = source.words[free[0]], target.words[free[1]]
    keys = words[left].astype(np.int64) << 32 | others[right]
    _, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
    seen = np.bincount(words)[words[left]] + np.bincount(others)[others[right]]
    is_new = counts[which] >= np.maximum(settings.leftover_count, settings.leftover_dice * seen / 2)
    pairs, left, right = owners[0][left[is_new]], left[is_new], right[is_new]
    return Links.gather(
        np.append(links.pairs(), pairs),
        np.append(links.source, free[0][left] - source.offsets[pairs]),
        np.append(links.target, free[1][right] - target.offsets[pairs]),
        source.size,
    )


def lexical_costs(source: Sentences, target: Sentences, links: Links) -> tuple[Floats, Floats]:
    """For each word of either side, return -ln of its mean probability given its linked words."""
    source_places, target_places = link_places(source, target, links)
    pairs = linked_words(source, target, links)
    counts = pairs.counts[pairs.of_link]
    return (
        _costs_given(source.words, source_places, target.words, target_places, counts),
        _costs_given(target.words, target_places, source.words, source_places, counts),
    )


def _costs_given(
    words: Ints, places: Longs, given: Ints, given_places: Longs, counts: Longs
) -> Floats:
    given_links = np.bincount(given_places, minlength=len(given))
    totals = np.bincount(given, np.maximum(given_links, 1))
    link_counts = np.bincount(places, minlength=len(words))
    summed = np.bincount(places, counts / totals[given[given_places]], len(words))
    unlinked = link_counts == 0
    given_nothing = np.bincount(words, unlinked)[words] / max(unlinked.sum(), 1)
    probabilities = np.where(unlinked, given_nothing, summed / np.maximum(link_counts, 1))
    costs: Floats = (-np.log(probabilities)).astype(np.float32)
    return costs


def anchors_of(source: Sentences, target: Sentences, links: Links) -> Ints:
    """For each target word, return the position of the source word most strongly linked to it.

    A word without links takes the anchor of the next linked word, or else of the previous one. That
    leaves -1 only in a pair that has no link at all.
    """
    source_places, target_places = link_places(source, target, links)
    pairs = linked_words(source, target, links)
    strength = (
        pairs.counts[pairs.of_link] ** 2 / np.bincount(source.words)[source.words[source_places]]
    )
    order = np.argsort(strength, kind="stable")
    size = len(target.words)
    linked = np.full(size + 1, -1, np.int32)
    linked[target_places[order]] = links.source[order]
    places, lengths = np.arange(size), np.diff(target.offsets)
    after = np.minimum.accumulate(np.where(linked[:-1] >= 0, places, size)[::-1])[::-1]
    before = np.maximum.accumulate(np.where(linked[:-1] >= 0, places, -1))
    before[before < np.repeat(target.offsets[:-1], lengths)] = size
    anchors: Ints = linked[np.where(after < np.repeat(target.offsets[1:], lengths), after, before)]
    return anchors
