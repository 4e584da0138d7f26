"""Scores the paths through the forms of a sentence's words, and finds the best one.

A form scores by each of its traits together with each clue of its place: the source word that it
translates, and the words round both. Two neighbouring forms score by each pair of their traits.
All weights lie in one table, under hashes.
"""

from typing import NamedTuple

import numpy as np

from cascade.morphology.inflecting.choices import TRAITS
from cascade.support.arrays import Floats, Ints
from cascade.support.compiled import compiled, inline, wide
from cascade.support.hashing import HASH_FACTOR

# The columns of a source word. `WORD` is that of a target word too.
WORD, BEGINNING, ENDING, LAST_LETTER, MARK = range(5)
# A word governs the forms after it if it has only one form, or is a verb.
LEMMA, LEMMA_ENDING, GOVERNOR, FIRST_ROW, STOP_ROW, LINK = range(1, 7)
UNLINKED = -1
CLUES, MOST_FORMS = 19, 64
_BEAM = 7.0  # A path that is behind by more than these log odds is not followed.


class Words(NamedTuple):
    """A sentence pair. The target has a border at each end, and its forms are rows of `traits`."""

    source: Ints
    target: Ints
    traits: Ints


class Weights(NamedTuple):
    """Both tables have a power of two as their length."""

    forms: Floats
    links: Floats  # p(beginning of a source word | target lemma)


class Trellis(NamedTuple):
    """Working arrays, by place in the target and by form."""

    clues: Ints
    scores: Floats
    best: Floats
    came_from: Ints


def empty_trellis(length: int) -> Trellis:
    scores, best = np.empty((2, length, MOST_FORMS), np.float32)
    clues, came_from = (np.empty((length, width), np.int32) for width in (CLUES, MOST_FORMS))
    return Trellis(clues, scores, best, came_from)


@inline
def slot(table: Floats, first: int, second: int) -> int:
    return ((wide(first) << 31 ^ second) * HASH_FACTOR >> 32) & (len(table) - 1)


@inline
def pair_slot(table: Floats, left: int, right: int) -> int:
    return slot(table, -left, right)


@inline
def form_count(words: Words, place: int) -> int:
    return wide(words.target[place, STOP_ROW] - words.target[place, FIRST_ROW])


@inline
def row_of(words: Words, place: int, form: int) -> int:
    return wide(words.target[place, FIRST_ROW]) + form


@inline
def _cell(rows: Ints, place: int, column: int) -> int:
    return wide(rows[place, column]) if 0 <= place < len(rows) else 0


@inline
def _link_words(words: Words, links: Floats) -> None:
    """Link each target word that has no link yet to its likeliest and nearest source word."""
    source, target = words.source, words.target
    for place in range(1, len(target) - 1):
        best = 0.02
        for other in range(len(source) if target[place, LINK] == UNLINKED else 0):
            distance = abs((other + 0.5) / len(source) - (place - 0.5) / (len(target) - 2))
            odds = links[slot(links, source[other, BEGINNING], target[place, LEMMA])]
            if odds * (1 - 0.5 * distance) > best:
                best, target[place, LINK] = odds * (1 - 0.5 * distance), other


@inline
def _jump(target: Ints, place: int, other: int) -> int:
    """Return how far apart the source words of two target words are, up to 2, or else 3."""
    if target[place, LINK] == UNLINKED or target[other, LINK] == UNLINKED:
        return 3
    return wide(max(-2, min(2, target[place, LINK] - target[other, LINK])))


@inline
def _both(first: int, second: int) -> int:
    return (first * 1_000_003 + second) & 0x7FFFFFFF


@inline
def _fill_clues(clues: Ints, words: Words, place: int, governor: int) -> None:
    source, target = words.source, words.target
    link = wide(target[place, LINK]) if target[place, LINK] != UNLINKED else -9
    last_letter = _cell(source, link, LAST_LETTER)
    clues[0], clues[1], clues[2] = 0, last_letter, _cell(source, link, ENDING)
    for offset in range(4):
        clues[3 + offset] = _cell(source, link + offset - 2, WORD)
    clues[7], clues[8] = _cell(source, link + 1, LAST_LETTER), _cell(source, link + 2, LAST_LETTER)
    clues[9], clues[10] = _cell(target, place - 2, LEMMA), target[place - 1, LEMMA]
    clues[11], clues[12] = target[place + 1, LEMMA], target[place + 1, LEMMA_ENDING]
    clues[13] = _both(wide(target[place - 1, LEMMA_ENDING]), last_letter)
    clues[14], clues[15] = governor, _both(governor, last_letter)
    clues[16] = _both(min(place, 3), _cell(source, len(source) - 1, MARK))
    clues[17] = _both(_jump(target, place, place - 1), last_letter)
    clues[18] = _jump(target, place, place + 1)
    for number in range(CLUES):
        clues[number] = _both(wide(clues[number]), number)


@inline
def score_forms(words: Words, weights: Weights, trellis: Trellis) -> None:
    """Fill in the clues of each place that has a choice, and the score of each form by itself."""
    _link_words(words, weights.links)
    governor = 0
    for place in range(len(words.target)):
        count, clues = form_count(words, place), trellis.clues[place]
        if count > 1:
            _fill_clues(clues, words, place, governor)
        for form in range(count):
            total = 0.0
            for trait in words.traits[row_of(words, place, form)][: TRAITS * (count > 1)]:
                for clue in clues:
                    total += weights.forms[slot(weights.forms, trait, clue)]
            trellis.scores[place, form] = total
        governor = wide(words.target[place, GOVERNOR]) or governor


@inline
def pair_score(table: Floats, left: Ints, right: Ints) -> float:
    total = 0.0
    for first in left:
        for second in right:
            total += table[pair_slot(table, first, second)]
    return total


@compiled
def find_best_forms(
    words: Words, weights: Weights, trellis: Trellis, head_starts: Floats, chosen: Ints
) -> None:
    """Write the form of each place on the best path. The form that it has gets its head start."""
    score_forms(words, weights, trellis)
    best, leader, last = trellis.best, 0.0, len(words.target) - 1
    best[0, 0] = 0.0
    for place in range(1, last + 1):
        behind, leader = leader - _BEAM, -np.inf
        for form in range(form_count(words, place)):
            traits, top = words.traits[row_of(words, place, form)], -np.inf
            for before in range(form_count(words, place - 1)):
                if best[place - 1, before] >= behind:
                    score = pair_score(
                        weights.forms, words.traits[row_of(words, place - 1, before)], traits
                    )
                    if best[place - 1, before] + score > top:
                        top, trellis.came_from[place, form] = (
                            best[place - 1, before] + score,
                            before,
                        )
            top += head_starts[place] * (traits[WORD] == words.target[place, WORD])
            best[place, form] = top + trellis.scores[place, form]
            leader = max(leader, best[place, form])
    chosen[last] = 0
    for place in range(last, 0, -1):
        chosen[place - 1] = trellis.came_from[place, chosen[place]]
