"""Precision, recall and alignment error rate of word links (Och and Ney 2000)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

Rows = Sequence[Iterable[tuple[int, int]]]


@dataclass(frozen=True)
class AlignmentScores:
    """In percent."""

    precision: float
    recall: float
    aer: float


def score_links(links: Rows, sure: Rows, possible: Rows = ()) -> AlignmentScores:
    """The gold links may be those of only the first pairs; the others are not scored."""
    found, required, allowed = (
        {(number, *link) for number, row in enumerate(rows[: len(sure)]) for link in row}
        for rows in (links, sure, possible)
    )
    right, recalled = len(found & (allowed | required)), len(found & required)
    return AlignmentScores(
        100 * right / max(len(found), 1),
        100 * recalled / max(len(required), 1),
        100 - 100 * (right + recalled) / (len(found) + len(required)) if found or required else 0.0,
    )
