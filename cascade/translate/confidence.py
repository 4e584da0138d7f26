"""How good a searched translation is likely to be: an estimate of its chrF, from 0 to 1.

It is a logistic function of some signals. Tuning fits their weights to a model's held-out pairs.
"""

from collections.abc import Mapping, Sequence
from math import exp, log

import numpy as np
from rapidfuzz.distance import Indel

from cascade.model.model import Model
from cascade.search.decoder import Decoder, Search
from cascade.text.markup.conservation import is_prose
from cascade.translate.plan.parts import Sentence
from cascade.translate.translation import Doubt

Signals = dict[str, float]

RIVALS, SHARPNESS = 12, 0.7
# What a model has that was never tuned.
USUAL_WEIGHTS: Mapping[str, float] = {"bias": 1.0, "doubts": -2.0}


def signals_of(
    model: Model,
    decoder: Decoder,
    sentence: Sentence,
    words: Sequence[str],
    doubts: Sequence[Doubt],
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
    prose = [word for word in sentence.readings.words if is_prose(word)]
    size, counts = max(len(prose), 1), model.known_words.counts
    signals = {
        "bias": 1.0,
        "length": log(size) / 2,
        "short": 1 / size,
        "doubts": min(len(doubts) / size, 1.0),
        "doubted": float(bool(doubts)),
        "carried": min(sum(doubt.kind == "carried" for doubt in doubts) / size, 1.0),
        "dissent": 5 * float(odds @ distances / odds.sum()),
        "rivals": log(odds.sum()) / 2,
        "rare_words": sum((counts.get(word, 0) + 1) ** -0.5 for word in prose) / size * 2,
        "ratio": abs(log((len(own) + 3) / (len(" ".join(sentence.readings.words)) + 3))),
    }
    for name, value in features.items():
        signals["f_" + name] = value / (len(words) + 1)
    return signals


def confidence_of(signals: Signals, weights: Mapping[str, float]) -> float:
    total = sum(
        weight * signals.get(name, 0.0) for name, weight in (weights or USUAL_WEIGHTS).items()
    )
    return 1 / (1 + exp(-min(max(total, -30), 30)))
