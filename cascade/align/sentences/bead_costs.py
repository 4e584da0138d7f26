"""What speaks for a bead: the lengths of its sides, and words that translate each other.

Costs are -ln of how much likelier the sides are as translations than as unrelated sentences.
"""

from math import erfc, log, sqrt
from typing import NamedTuple

import numpy as np

from cascade.align.sentences.beads import Band, BeadKinds, node_at
from cascade.support.arrays import Doubles, Floats, Ints, Longs
from cascade.support.compiled import compiled, inline
from cascade.text.vocabulary import Sentences

VARIANCE = 6.8  # of the length of a translation, for each character (Gale and Church)
MOST_WORDS = 63  # of a sentence that are evidence: one bit each
LEXICAL_WEIGHT = 0.5  # both directions tell much the same story
_TAIL = 5.0  # degrees of freedom: a real translation strays further than a normal curve allows


class Lengths(NamedTuple):
    """Characters before each sentence, with the target's scaled to the source's."""

    source: Doubles
    target: Doubles
    typical: float  # the spread of the lengths of unrelated sentences


class Document(NamedTuple):
    """For each sentence its distinct words that have a translation."""

    words: Sentences
    tokens: Longs  # before each sentence
    if_found: Floats  # by word: the gain if a translation is found in a single token
    if_missing: Doubles  # by sentence: the cost if none of its words is found


class Lexicon(NamedTuple):
    """The translations of source word w are `words[offsets[w]:offsets[w + 1]]`."""

    source: Document
    target: Document
    translations: Sentences


@compiled
def gale_church_costs(band: Band, kinds: BeadKinds, lengths: Lengths, costs: Floats) -> None:
    """-ln of the two-tailed normal probability of each bead's difference in length."""
    for row in range(len(band.low)):
        for column in range(band.low[row], band.high[row]):
            for kind in range(len(kinds.costs)):
                first, second = _bead_lengths(kinds, lengths, row, column, kind)
                delta = abs(first - second) / sqrt(max(first + second, 1) / 2 * VARIANCE)
                cost = -log(erfc(delta / sqrt(2))) if delta < 30 else delta * delta / 2
                costs[node_at(band, row, column), kind] = cost


@inline
def _bead_lengths(
    kinds: BeadKinds, lengths: Lengths, row: int, column: int, kind: int
) -> tuple[float, float]:
    first = lengths.source[row] - lengths.source[max(row - kinds.shapes[kind, 0], 0)]
    second = lengths.target[column] - lengths.target[max(column - kinds.shapes[kind, 1], 0)]
    return first, second


@compiled
def length_costs(band: Band, kinds: BeadKinds, lengths: Lengths, costs: Floats) -> None:
    """Each bead's difference in length under Student's t, against chance.

    A sentence that is left out is no evidence either way, so it costs nothing.
    """
    for row in range(len(band.low)):
        for column in range(band.low[row], band.high[row]):
            for kind in range(2, len(kinds.costs)):
                first, second = _bead_lengths(kinds, lengths, row, column, kind)
                variance = (first + second + 10) / 2 * VARIANCE / 2
                surprise = (_TAIL + 1) / 2 * log(1 + (first - second) ** 2 / variance / _TAIL)
                chance = lengths.typical + (first + second) / 2
                costs[node_at(band, row, column), kind] = surprise - log(chance / sqrt(variance))


@compiled
def find_matches(band: Band, lexicon: Lexicon, marks: Longs, found: Longs) -> None:
    """At each node, a bit for each word of its two sentences that the other one translates."""
    source, target, translations = lexicon.source.words, lexicon.target.words, lexicon.translations
    for row in range(1, len(band.low)):
        words = source.words[source.offsets[row - 1] : source.offsets[row]]
        for bit in range(len(words)):
            word = words[bit]
            for place in range(translations.offsets[word], translations.offsets[word + 1]):
                marks[translations.words[place]] |= 1 << bit
        for column in range(max(band.low[row], 1), band.high[row]):
            node = node_at(band, row, column)
            others = target.words[target.offsets[column - 1] : target.offsets[column]]
            for bit in range(len(others)):
                if marks[others[bit]]:
                    found[node, 0] |= marks[others[bit]]
                    found[node, 1] |= 1 << bit
        for word in words:
            for place in range(translations.offsets[word], translations.offsets[word + 1]):
                marks[translations.words[place]] = 0


@inline
def _sentence_cost(side: Document, sentence: int, found: int, log_tokens: float) -> float:
    """The longer the other side, the likelier a translation is there by chance."""
    cost: float = side.if_missing[sentence]
    place = side.words.offsets[sentence]
    while found:
        if found & 1:
            cost -= max(side.if_found[side.words.words[place]] - log_tokens, 0.0)
        found, place = found >> 1, place + 1
    return cost


@inline
def _found_at(band: Band, found: Longs, row: int, column: int, side: int) -> int:
    node = node_at(band, row, column)
    return int(found[node, side]) if node >= 0 else 0


@compiled
def add_lexical_costs(
    band: Band, shapes: Ints, lexicon: Lexicon, found: Longs, first: int, stop: int, costs: Floats
) -> None:
    """Add each bead's log likelihood ratio of words with and without a translation in it."""
    source, target = lexicon.source, lexicon.target
    for row in range(first, stop):
        for column in range(band.low[row], band.high[row]):
            for kind in range(2, len(shapes)):
                top, left = row - shapes[kind, 0], column - shapes[kind, 1]
                if top < 0 or left < 0:
                    continue
                cost, log_tokens = 0.0, log(1 + target.tokens[column] - target.tokens[left])
                for sentence in range(top, row):
                    bits = 0
                    for other in range(left, column):
                        bits |= _found_at(band, found, sentence + 1, other + 1, 0)
                    cost += _sentence_cost(source, sentence, bits, log_tokens)
                log_tokens = log(1 + source.tokens[row] - source.tokens[top])
                for sentence in range(left, column):
                    bits = 0
                    for other in range(top, row):
                        bits |= _found_at(band, found, other + 1, sentence + 1, 1)
                    cost += _sentence_cost(target, sentence, bits, log_tokens)
                costs[node_at(band, row, column), kind] += LEXICAL_WEIGHT * cost


def measure_lengths(source: list[int], target: list[int], ratio: float) -> Lengths:
    """`ratio` is the number of target characters for each source character."""
    before = [np.cumsum([0, *side], dtype=np.float64) for side in (source, target)]
    return Lengths(before[0], before[1] / ratio, float(np.std(source)))
