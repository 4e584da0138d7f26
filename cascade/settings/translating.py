"""The thresholds of translating."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TranslatingSettings:
    """What decides how a line is read, checked and completed."""
