"""Learns the weights of the forms' lattice by conditional likelihood and AdaGrad.

The corpus shows each word's form, but not which of its readings it has. So the gradient is the
difference between the paths through the true forms and all paths, both by forward-backward.
"""

from math import exp, sqrt
from typing import NamedTuple

import numpy as np

from cascade.morphology.inflecting.lattice import (
    MOST_FORMS,
    WORD,
    Trellis,
    Weights,
    Words,
    form_count,
    pair_score,
    pair_slot,
    row_of,
    score_forms,
    slot,
)
from cascade.support.arrays import Doubles, Floats, Longs
from cascade.support.compiled import compiled, inline

_LEAST_GRADIENT = 1e-3  # A smaller one is not worth its update.
_MOST_SCORE = 100.0  # No product of odds overflows.


class Sums(NamedTuple):
    """Working arrays. The first index of the last three is 0 for all paths and 1 for true ones."""

    pair_odds: Doubles  # [place, form before, form]
    odds: Doubles  # [paths, place, form]
    forward: Doubles
    backward: Doubles


def empty_sums(length: int) -> Sums:
    return Sums(np.empty((length, MOST_FORMS, MOST_FORMS)), *np.empty((3, 2, length, MOST_FORMS)))


@inline
def _odds(score: float) -> float:
    return exp(max(-_MOST_SCORE, min(score, _MOST_SCORE)))


@inline
def _fill_odds(words: Words, weights: Weights, trellis: Trellis, sums: Sums) -> None:
    for place in range(len(words.target)):
        for form in range(form_count(words, place)):
            traits, odds = (
                words.traits[row_of(words, place, form)],
                _odds(trellis.scores[place, form]),
            )
            sums.odds[0, place, form] = odds
            sums.odds[1, place, form] = odds * (traits[WORD] == words.target[place, WORD])
            for before in range(form_count(words, place - 1) if place else 0):
                score = pair_score(
                    weights.forms, words.traits[row_of(words, place - 1, before)], traits
                )
                sums.pair_odds[place, before, form] = _odds(score)


@inline
def _forward_backward(words: Words, sums: Sums, paths: int) -> None:
    """Scale both passes by the forward sums, so that their products are the probabilities."""
    odds, forward, backward = sums.odds[paths], sums.forward[paths], sums.backward[paths]
    last = len(words.target) - 1
    forward[0, 0] = backward[last, 0] = 1.0
    for place in range(1, last + 1):
        total = 0.0
        for form in range(form_count(words, place)):
            reaching = 0.0
            for before in range(form_count(words, place - 1)):
                reaching += forward[place - 1, before] * sums.pair_odds[place, before, form]
            forward[place, form] = reaching * odds[place, form]
            total += forward[place, form]
        for form in range(form_count(words, place)):
            forward[place, form] /= total
            odds[place, form] /= total
    for place in range(last, 0, -1):
        for before in range(form_count(words, place - 1)):
            onward = 0.0
            for form in range(form_count(words, place)):
                onward += (
                    sums.pair_odds[place, before, form] * odds[place, form] * backward[place, form]
                )
            backward[place - 1, before] = onward


@inline
def _pair_share(sums: Sums, paths: int, place: int, before: int, form: int) -> float:
    onward = sums.odds[paths, place, form] * sums.backward[paths, place, form]
    share: float = sums.forward[paths, place - 1, before] * sums.pair_odds[place, before, form]
    return share * float(onward)


@inline
def _step(table: Floats, squares: Floats, index: int, gradient: float, rate: float) -> None:
    squares[index] += gradient * gradient
    table[index] += rate * gradient / sqrt(1 + squares[index])


@inline
def _update(
    words: Words, table: Floats, squares: Floats, trellis: Trellis, sums: Sums, rate: float
) -> None:
    for place in range(1, len(words.target)):
        for form in range(form_count(words, place)):
            traits, gradient = words.traits[row_of(words, place, form)], 0.0
            for before in range(form_count(words, place - 1)):
                of_pair = _pair_share(sums, 1, place, before, form)
                of_pair -= _pair_share(sums, 0, place, before, form)
                gradient += of_pair
                if abs(of_pair) > _LEAST_GRADIENT:
                    for left in words.traits[row_of(words, place - 1, before)]:
                        for right in traits:
                            _step(table, squares, pair_slot(table, left, right), of_pair, rate)
            if abs(gradient) > _LEAST_GRADIENT:
                for trait in traits:
                    for clue in trellis.clues[place]:
                        _step(table, squares, slot(table, trait, clue), gradient, rate)


@compiled
def learn_forms(
    corpus: Words,
    spans: Longs,
    weights: Weights,
    squares: Floats,
    trellis: Trellis,
    sums: Sums,
    rate: float,
) -> None:
    """Learn from some pairs in turn. Each row of `spans` has the source's span and the target's."""
    for span in spans:
        source, target = corpus.source[span[0] : span[1]], corpus.target[span[2] : span[3]]
        words = Words(source, target, corpus.traits)
        score_forms(words, weights, trellis)
        _fill_odds(words, weights, trellis, sums)
        for paths in range(2):
            _forward_backward(words, sums, paths)
        _update(words, weights.forms, squares, trellis, sums, rate)


@compiled
def enter_links(table: Floats, pairs: Longs, shares: Doubles) -> None:
    for number in range(len(shares)):
        table[slot(table, pairs[number, 0], pairs[number, 1])] = shares[number]
