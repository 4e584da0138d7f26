"""The thresholds of tuning."""

from typing import NamedTuple


class TuningSettings(NamedTuple):
    rounds: int = 6  # Each round translates the development text; the last one only scores it.
    list_size: int = 100  # A longer n-best list shows more rivals, and takes longer to score.
    most_candidates: int = 40_000  # With many sentences, shorter lists do as well in less time.
    engine_list_size: int = 12  # An engine scores each candidate, which takes far longer.
    least_engine_gain: float = 0.05  # Tuning once more gains this share of the score by chance.
    step: float = 0.5  # The lists hold only what earlier weights found, so a full step overshoots.
    calibration_pairs: int = 400  # More pairs hardly move the few weights of the confidence.
    # The confidence is also fitted to this many pairs on topics that a second model has not seen.
    topic_pairs: int = 300
    topic_share: float = 0.04  # A word of more pairs than this is no topic, but part of the style.
    fewest_for_topics: int = 100  # A model of fewer pairs has too little left without them.
    most_for_topics: int = 8000  # Training a second time on more pairs would take too long.
