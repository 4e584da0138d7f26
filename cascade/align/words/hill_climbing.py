"""Approximates the E-step of IBM models 3 to 5, whose alignments are too many to sum over.

`climb_and_count` climbs to a local maximum and counts over its neighbourhood: the alignments that
differ from it by moving one word or swapping two.
"""

from math import exp, inf, log

from cascade.align.words.ibm345_probability import EMPTY, AlignedPair, Scoring, log_probability
from cascade.support.arrays import Doubles, Floats
from cascade.support.compiled import inline

_LEXICAL_BEAM = 10.0  # a neighbour whose translation probabilities alone lose so much is not scored


@inline
def _move_or_swap(pair: AlignedPair, is_swap: int, word: int, other: int) -> int:
    """Swap two words' positions, or move one to `other`. Returns the `other` that undoes it."""
    old: int = pair.alignment[word]
    if is_swap:
        pair.alignment[word], pair.alignment[other] = pair.alignment[other], old
        return other
    pair.alignment[word] = other if other < len(pair.given) else EMPTY
    return old if old != EMPTY else len(pair.given)


@inline
def _emission(pair: AlignedPair, word: int) -> float:
    """ln t(word | the word that it is aligned to)."""
    position = pair.alignment[word]
    value: float = pair.emissions[word, len(pair.given) if position == EMPTY else position]
    return value


@inline
def _climb_one_step(pair: AlignedPair, scoring: Scoring, scores: Doubles) -> float:
    """Score the neighbours into `scores[is_swap, word, other]`, and move to the best.

    Returns inf if it moved, and at a maximum the log of the neighbourhood's total probability.
    """
    own = log_probability(pair, scoring, 0.0)
    best, best_change, mass = own + 1e-6, (0, EMPTY, 0), 1.0
    for is_swap in range(2):
        for word in range(len(pair.alignment)):
            for other in range(word if is_swap else len(pair.given) + 1):
                second, was = other if is_swap else word, pair.alignment[word]
                lost = _emission(pair, word) + is_swap * _emission(pair, second)
                undo = _move_or_swap(pair, is_swap, word, other)
                lost -= _emission(pair, word) + is_swap * _emission(pair, second)
                scores[is_swap, word, other] = -inf
                if pair.alignment[word] != was and lost < _LEXICAL_BEAM:
                    score = log_probability(pair, scoring, 0.0)
                    scores[is_swap, word, other] = score
                    mass += exp(min(score - own, 1.0))
                    if score > best:
                        best, best_change = score, (is_swap, word, other)
                _move_or_swap(pair, is_swap, word, undo)
    if best_change[1] == EMPTY:
        return own + log(mass)
    _move_or_swap(pair, *best_change)
    return inf


@inline
def _count_alignment(pair: AlignedPair, scoring: Scoring, links: Floats, weight: float) -> None:
    """Add one alignment's links, fertilities and distortions to the expected counts."""
    if weight > 1e-4:
        log_probability(pair, scoring, weight)
        for word in range(len(pair.alignment)):
            if pair.alignment[word] != EMPTY:
                links[word, pair.alignment[word]] += weight


@inline
def climb_and_count(
    pair: AlignedPair, scoring: Scoring, scores: Doubles, links: Floats, climb: bool
) -> float:
    """Count a local maximum and its neighbours, each by its share of their probability.

    Returns ln of that probability. Without `climb`, only the present alignment counts, as certain.
    """
    weight, log_total = 1.0, 0.0
    if climb:
        log_total = inf
        while log_total == inf:
            log_total = _climb_one_step(pair, scoring, scores)
        for is_swap in range(2):
            for word in range(len(pair.alignment)):
                for other in range(word if is_swap else len(pair.given) + 1):
                    undo = _move_or_swap(pair, is_swap, word, other)
                    share = exp(scores[is_swap, word, other] - log_total)
                    _count_alignment(pair, scoring, links, share)
                    _move_or_swap(pair, is_swap, word, undo)
        weight = exp(log_probability(pair, scoring, 0.0) - log_total)
    _count_alignment(pair, scoring, links, weight)
    return log_total
