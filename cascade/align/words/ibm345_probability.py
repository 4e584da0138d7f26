"""The probability of one alignment under IBM model 3, 4 or 5: `log_probability`.

An alignment gives each emitted word a given position, or EMPTY. The words of one position are its
cept, and their number is its fertility. Model 3's distortion is a word's distance from the
diagonal. Model 4 places the head of a cept after the centre of the cept before it, and each further
word after the last. Model 5 does the same among the `vacancies`. All condition the distortion on
the emitted word's class.
"""

from math import lgamma, log
from typing import NamedTuple

from cascade.align.words.hmm import jump_index
from cascade.align.words.vacancies import log_normaliser, vacancies_up_to
from cascade.support.arrays import Doubles, Floats, Ints
from cascade.support.compiled import inline, wide

EMPTY = -1
MOST_FERTILITY = 9
DIAGONAL, HEAD, NON_HEAD = range(3)  # kinds of distortion
CEPT_ROWS = 5
_FERTILITY, _POSITION_SUM, _FIRST, _NEXT, _IS_VACANT = range(CEPT_ROWS)
_PENALTY = 10.0  # for each word too many: finite, so that hill climbing can leave such an alignment


class FertilityTables(NamedTuple):
    """Log probabilities, or counts in the same shape. The first index is the direction."""

    fertility: Doubles  # [direction, number of words, given word]
    distortion: Doubles  # [direction, kind, class, distance]
    spurious: Doubles  # [direction, p0 or p1]
    sums: Doubles  # for model 5: the running sums of `distortion`; as counts, each one's chances


class Scoring(NamedTuple):
    """One direction of model `number`: its log probabilities, and the counts that it collects."""

    number: int
    tables: FertilityTables
    counts: FertilityTables


class AlignedPair(NamedTuple):
    """One direction of the sentence pair in hand, with its alignment."""

    emissions: Floats  # logs; the column after the last position is the empty word's
    given: Ints
    classes: Ints  # of the emitted words
    alignment: Ints
    cepts: Ints  # scratch, by given position; the rows _NEXT and _IS_VACANT are by emitted word


@inline
def _look_up_and_count(
    table: Doubles, row: int, column: int, counts: Doubles, weight: float
) -> float:
    """One parameter's log probability. Its count grows by `weight`."""
    if weight > 0:
        counts[row, column] += weight
    value: float = table[row, column]
    return value


@inline
def _centre(cepts: Ints, position: int) -> int:
    """The mean position of a cept's words, rounded up."""
    centre: int = -(-cepts[_POSITION_SUM, position] // cepts[_FERTILITY, position])
    return centre


@inline
def log_probability(pair: AlignedPair, scoring: Scoring, weight: float) -> float:
    """Return ln P(emitted words, alignment | given words).

    With a positive `weight`, it also adds that to the count of each parameter but the lexicon's.
    """
    number, tables, counts = scoring
    emitted, given, cepts = len(pair.alignment), len(pair.given), pair.cepts
    for position in range(given):
        cepts[_FERTILITY, position] = cepts[_POSITION_SUM, position] = 0
        cepts[_FIRST, position] = EMPTY
    total, spurious = 0.0, 0
    for word in range(emitted - 1, -1, -1):
        position = pair.alignment[word]
        cepts[_IS_VACANT, word] = 1
        total += pair.emissions[word, given if position == EMPTY else position]
        if position == EMPTY:
            spurious += 1
        else:
            cepts[_FERTILITY, position] += 1
            cepts[_POSITION_SUM, position] += word
            cepts[_NEXT, word], cepts[_FIRST, position] = cepts[_FIRST, position], word
    for position in range(given):
        fertility = min(cepts[_FERTILITY, position], MOST_FERTILITY)
        total += _look_up_and_count(
            tables.fertility, fertility, pair.given[position], counts.fertility, weight
        )
        total -= _PENALTY * (cepts[_FERTILITY, position] - fertility)
        if number == 3 and fertility > 1:
            total += lgamma(fertility + 1.0)
    total += _log_distortions(pair, scoring, weight)
    if weight > 0:
        counts.spurious[0] += weight * max(emitted - 2 * spurious, 0)
        counts.spurious[1] += weight * spurious
    return total + _log_spurious(emitted - spurious, spurious, tables.spurious)


@inline
def _log_distortions(pair: AlignedPair, scoring: Scoring, weight: float) -> float:
    """Places the cepts in turn. Model 5 has `up_to_last` vacancies up to the `last` word placed."""
    number, tables, counts = scoring
    emitted, given, cepts = len(pair.alignment), len(pair.given), pair.cepts
    is_vacant = cepts[_IS_VACANT]
    total, centre, last, up_to_last, vacancies = 0.0, -1, -1, 0, emitted
    for position in range(given):
        word, waiting = wide(cepts[_FIRST, position]), wide(cepts[_FERTILITY, position])
        kind, anchor = HEAD, centre
        if number == 3:
            kind, anchor = DIAGONAL, (2 * position + 1) * emitted // (2 * given)
        while word != EMPTY:
            own, distance = pair.classes[word], word - anchor
            if number == 5:
                before = vacancies_up_to(is_vacant, anchor, last, up_to_last)
                distance = vacancies_up_to(is_vacant, word, anchor, before) - before
                least, most = 1 - before if kind == HEAD else 1, vacancies - waiting + 1 - before
                sums, chances = tables.sums[kind, own], counts.sums[kind, own]
                total -= log_normaliser(sums, least, most, chances, weight)
                is_vacant[word], last, up_to_last = 0, word, before + distance - 1
                vacancies, waiting = vacancies - 1, waiting - 1
            table, own_counts = tables.distortion[kind], counts.distortion[kind]
            total += _look_up_and_count(table, own, jump_index(1, distance), own_counts, weight)
            if number != 3:
                kind, anchor = NON_HEAD, word
            word = wide(cepts[_NEXT, word])
        if cepts[_FERTILITY, position]:
            centre = _centre(cepts, position)
    return total


@inline
def _log_spurious(real: int, spurious: int, shares: Doubles) -> float:
    """ln of the binomial probability of the empty word's fertility.

    Each real word may bring one spurious word. More than that is all but impossible.
    """
    total = -_PENALTY * max(spurious - real, 0)
    for count in range(min(spurious, real)):
        total += log((real - count) / (count + 1)) + shares[1]
    unused: float = max(real - spurious, 0) * shares[0]
    return total + unused
