"""The public types of a translation and of its doubts."""

from dataclasses import dataclass
from typing import Literal

DoubtKind = Literal[
    "carried",
    "guessed",
    "dropped",
    "edit",
    "value",
    "ambiguous",
    "term",
    "negation",
    "length",
    "format",
]


@dataclass(frozen=True)
class Translation:
    """A translation and its log score: the higher, the better."""

    text: str
    score: float


@dataclass(frozen=True)
class Doubt:
    """A reason to check a translation, and the source words that it is about."""

    kind: DoubtKind
    words: tuple[str, ...]


@dataclass(frozen=True)
class Assessment:
    """The best translation, its doubts, and a confidence: the chrF to expect, from 0 to 1."""

    text: str
    doubts: tuple[Doubt, ...]
    confidence: float


def as_json(assessment: Assessment) -> dict[str, object]:
    doubts = [{"kind": doubt.kind, "words": doubt.words} for doubt in assessment.doubts]
    return {"text": assessment.text, "doubts": doubts, "confidence": assessment.confidence}
