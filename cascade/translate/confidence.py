"""How good a searched translation is likely to be: an estimate of its chrF, from 0 to 1.

It is a logistic function of some signals. Tuning fits their weights to a model's held-out pairs.
"""

from collections.abc import Mapping, Sequence
from math import exp, log

import numpy as np
from rapidfuzz.distance import Indel

from cascade.search.decoder import Decoder, Search
from cascade.text.markup.conservation import is_prose
from cascade.translate.plan.parts import Sentence
from cascade.translate.translation import Doubt

Signals = dict[str, float]

RIVALS, SHARPNESS = 12, 0.7
# Where calibration starts, and what a model has that was never tuned. Fitted on five corpora.
USUAL_WEIGHTS: Mapping[str, float] = {
    "bias": 2.0,
    # Lines with doubts have their own, since easy held-out text says nothing about them.
    "doubted": 2.0,
    "rivals": -1.25,  # how many translations score nearly as well
    "dissent": -0.7,  # how much those differ from the best
    "doubts": -1.5,
    "carried": -1.3,
    "forward": -0.4,  # two of the search's costs, for each word
    "context": -0.35,
}


def signals_of(
    decoder: Decoder, sentence: Sentence, words: Sequence[str], doubts: Sequence[Doubt]
) -> Signals:
    """For the translation `words`. Each is of the order of 1."""

    def read(search: Search) -> tuple[list[str], list[float], dict[str, float]]:
        found = search.listed(RIVALS, search.beam._replace(width=1.5 * search.beam.width))
        texts = [" ".join(search.spell(found.words.row(n))) for n in range(found.words.size)]
        features = dict(zip(decoder.feature_names, found.features[0].tolist(), strict=True))
        return texts, (found.features @ decoder.weights).tolist(), features

    texts, costs, features = decoder.run(sentence.task, read)
    odds = np.exp(SHARPNESS * (min(costs) - np.array(costs)))
    own = " ".join(words)
    distances = [Indel.normalized_distance(own, text) for text in texts]
    size = max(sum(map(is_prose, sentence.readings.words)), 1)
    return {
        "bias": float(not doubts),
        "doubted": float(bool(doubts)),
        "rivals": log(odds.sum()) / 2,
        "dissent": 5 * float(odds @ distances / odds.sum()),
        "doubts": min(len(doubts) / size, 1.0),
        "carried": min(sum(doubt.kind == "carried" for doubt in doubts) / size, 1.0),
        **{name: features[name] / (len(words) + 1) for name in ("forward", "context")},
    }


def confidence_of(signals: Signals, weights: Mapping[str, float]) -> float:
    total = sum(
        weight * signals.get(name, 0.0) for name, weight in {**USUAL_WEIGHTS, **weights}.items()
    )
    return 1 / (1 + exp(-min(max(total, -30), 30)))
