"""Fits the confidence to the chrF that a model reaches on held-out pairs."""

from collections.abc import Mapping, Sequence

import numpy as np

from cascade.align.bitext import Pairs
from cascade.model.model import Model
from cascade.support.parallel.shards import run_in_order
from cascade.translate.confidence import USUAL_WEIGHTS, Signals
from cascade.translate.translator import Translator

MOST_PAIRS = 400
# Toward the usual weights, so that a few pairs are safe.
PULL, BIAS_PULLS = 1.5, {"bias": 0.1, "doubted": 0.5}


def calibrated_weights(model: Model, dev: Pairs, jobs: int | None) -> dict[str, float]:
    from sacrebleu.metrics.chrf import CHRF

    translator, metric = Translator(model, stored=False), CHRF()

    def observe(pair: tuple[str, str]) -> tuple[Signals, float]:
        (searched,) = translator._search([translator._planner.sentence(pair[0])])
        text = translator._planner.writer.spell(searched.sentence, searched.best.words)
        return translator._signals(searched), metric.sentence_score(text, [pair[1]]).score / 100

    sample = dev[:: len(dev) // MOST_PAIRS + 1]
    signals, scores = zip(*run_in_order(observe, sample, jobs), strict=True)
    return fitted(signals, scores, USUAL_WEIGHTS)


def fitted(
    signals: Sequence[Signals], scores: Sequence[float], prior: Mapping[str, float]
) -> dict[str, float]:
    """Logistic regression with a Gaussian prior, by Newton's method with a fixed bound."""
    rows = np.array([[each.get(name, 0.0) for name in prior] for each in signals])
    pulls = np.array([BIAS_PULLS.get(name, PULL) for name in prior])
    step = np.linalg.inv(rows.T @ rows / 4 + np.diag(pulls))
    weights = start = np.array(list(prior.values()))
    for _ in range(200):
        errors = np.array(scores) - 1 / (1 + np.exp(-np.clip(rows @ weights, -30, 30)))
        weights = weights + step @ (rows.T @ errors - pulls * (weights - start))
    return dict(zip(prior, weights.round(4).tolist(), strict=True))
