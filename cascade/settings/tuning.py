"""The thresholds of tuning."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TuningSettings:
    rounds: int = 6  # Each round translates the development text; the last one only scores it.
    list_size: int = 100  # A longer n-best list shows more rivals, and takes longer to score.
    step: float = 0.5  # The lists hold only what earlier weights found, so a full step overshoots.
    calibration_pairs: int = 400  # More pairs hardly move the few weights of the confidence.
