"""Estimates scores from the judged translations of the same source, after Nießen et al. (2000)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

PERFECT = 10

Scores = Mapping[str, float]  # of one source's translations, each the mean of its judges


class Neighbour(NamedTuple):
    distance: int  # in words
    score: float
    translation: str


@dataclass(frozen=True)
class SubjectiveRate:
    """`rate` is the error in percent, over the lines that are `judged` or `estimated`.

    The source of an `unknown` line has no judged translation. `distance` is the mean number of
    words between an estimated line and its nearest neighbour. `leave_one_out` is the mean error,
    in points of the rate, when each judged translation is estimated from the others. None stands
    for too little data.
    """

    rate: float | None
    judged: int
    estimated: int
    unknown: int
    distance: float | None
    leave_one_out: float | None


def neighbours(translation: str, scores: Scores) -> list[Neighbour]:
    """The nearest first."""
    words = translation.split()
    found = (Neighbour(Levenshtein.distance(words, t.split()), s, t) for t, s in scores.items())
    return sorted(found, key=lambda each: (each.distance, -each.score))


def estimate(near: Sequence[Neighbour]) -> float:
    return fmean(each.score for each in near if each.distance == near[0].distance)


def subjective_rate(
    pairs: Sequence[tuple[str, str]], known: Mapping[str, Scores]
) -> SubjectiveRate:
    lines = [neighbours(output, known[source]) for source, output in pairs if source in known]
    distances = [near[0].distance for near in lines if near[0].distance]
    errors = [
        abs(estimate(neighbours(translation, scores)[1:]) - score)
        for scores in known.values()
        if len(scores) > 1
        for translation, score in scores.items()
    ]
    return SubjectiveRate(
        rate=100 * (1 - fmean(map(estimate, lines)) / PERFECT) if lines else None,
        judged=len(lines) - len(distances),
        estimated=len(distances),
        unknown=len(pairs) - len(lines),
        distance=fmean(distances) if distances else None,
        leave_one_out=100 * fmean(errors) / PERFECT if errors else None,
    )
