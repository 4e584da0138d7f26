"""What translating gives."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Translation:
    """A translation and its log score: the higher, the better."""

    text: str
    score: float
