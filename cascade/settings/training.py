"""The thresholds of training."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TrainingSettings:
    """What decides which patterns a corpus gives."""
