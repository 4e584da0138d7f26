"""What a derivation is charged for. Its cost is the weighted sum of these; the lowest wins."""

from collections.abc import Mapping, Sequence

import numpy as np

from cascade.support.arrays import Doubles

# Where a pattern comes from. Each origin is a feature that counts its patterns.
ORIGINS = ("grammar", "rule", "induced", "phrase", "gap", "frame", "sentence", "word", "dictionary")
GRAMMAR, RULE, INDUCED, PHRASE, GAP, FRAME, SENTENCE, WORD, DICTIONARY = range(len(ORIGINS))

NAMES = (
    *ORIGINS,
    "backward",  # -ln p(source|target)
    "forward",  # -ln p(target|source)
    "lexical_backward",
    "lexical_forward",
    "rarity",  # 1 / training count
    "context",  # -ln p of the target words, given the source around their anchors
    "omission",  # -ln p of leaving out what the source words are usually translated with
    "order",  # the log odds against the pairs of source words that change places
    "words",
    "joins",
    "swaps",
    "edits",  # -ln p of insertions, deletions and substitutions
    "lattice",
    "unknown",
    "rule_words",  # source words that a person's binding rule reads
)
(
    BACKWARD,
    FORWARD,
    LEXICAL_BACKWARD,
    LEXICAL_FORWARD,
    RARITY,
    CONTEXT,
    OMISSION,
    ORDER,
    WORDS,
    JOINS,
    SWAPS,
    EDITS,
    LATTICE,
    UNKNOWN,
    RULE_WORDS,
) = range(len(ORIGINS), len(NAMES))
# The language models follow, one feature each.
FIRST_LANGUAGE_MODEL = len(NAMES)

# No stored weight or cost is larger, so that every sum stays finite.
LARGEST_NUMBER = 1e9

# These state a policy, so tuning leaves them alone. The reward for a rule outweighs all else.
FIXED_WEIGHTS = {"unknown": 20.0, "rule_words": -1000.0, "lattice": 1.0, "rule": 0.0}

# A grammar alone costs what its probabilities say, and prefers one pattern to two joined ones.
GRAMMAR_WEIGHTS = {**FIXED_WEIGHTS, "backward": 1.0, "edits": 1.0, "joins": 5.0}


def weight_vector(weights: Mapping[str, float], language_models: Sequence[str]) -> Doubles:
    """The weights in the order of the features; one that is not named is 0."""
    return np.array([weights.get(name, 0.0) for name in (*NAMES, *language_models)], np.float64)
