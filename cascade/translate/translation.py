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
    "engine",
    "agreement",
    "forbidden",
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
    """The best translation, its doubts, and a confidence: the chrF to expect, from 0 to 1.

    `from_engine` has the stretches of its words that came from an engine's draft.
    """

    text: str
    doubts: tuple[Doubt, ...]
    confidence: float
    from_engine: tuple[str, ...] = ()


def as_json(assessment: Assessment) -> dict[str, object]:
    doubts = [{"kind": doubt.kind, "words": doubt.words} for doubt in assessment.doubts]
    drafted = {"from_engine": assessment.from_engine} if assessment.from_engine else {}
    return {
        "text": assessment.text,
        "doubts": doubts,
        "confidence": assessment.confidence,
        **drafted,
    }
