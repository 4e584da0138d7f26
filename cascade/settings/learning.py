"""The thresholds of learning from corrections."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LearningSettings:
    """What decides which patterns the corrections offer to a sentence."""
