"""Fits the confidence to the chrF that a model reaches on held-out pairs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cascade.align.bitext import Pairs
from cascade.model.model import Model
from cascade.translate.confidence import USUAL_WEIGHTS, Signals
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import request_for_pair
from cascade.translate.resources import Setup

# These pull each weight toward its usual value, which was fitted on other products' text too.
PULL, BIAS_PULLS = 30.0, {"bias": 0.1, "doubted": 0.5}


def calibrated_weights(
    pipeline: Pipeline, dev: Pairs, jobs: int | None, simulated: tuple[Model, Pairs] | None = None
) -> dict[str, float]:
    """Fit the confidence to translations of a sample of `dev`, and of `simulated` new topics."""
    sample = dev[:: len(dev) // pipeline.model.settings.tuning.calibration_pairs + 1]
    signals, scores = observed(pipeline, sample, jobs)
    if simulated:
        more = observed(Pipeline(Setup(simulated[0], stored=False)), simulated[1], jobs)
        signals, scores = signals + more[0], scores + more[1]
    return fitted(signals, scores, USUAL_WEIGHTS) if scores else dict(USUAL_WEIGHTS)


def observed(
    pipeline: Pipeline, pairs: Pairs, jobs: int | None
) -> tuple[list[Signals], list[float]]:
    """Return each searched line's signals, averaged over its sentences, and its chrF."""
    from sacrebleu.metrics.chrf import CHRF

    requests = (replace(request_for_pair(pair), wants_confidence=True) for pair in pairs)
    signals, scores, metric = [], [], CHRF()
    for (_, reference), (best,) in zip(pairs, pipeline.run_all(requests, jobs), strict=True):
        if rated := [
            (piece.signals, len(piece.text) + 1) for piece in best.pieces if piece.signals
        ]:
            total = sum(size for _, size in rated)
            signals.append(
                {
                    name: sum(own.get(name, 0.0) * size for own, size in rated) / total
                    for name in rated[0][0]
                }
            )
            scores.append(metric.sentence_score(best.text, [reference]).score / 100)
    return signals, scores


def fitted(
    signals: Sequence[Signals],
    scores: Sequence[float],
    prior: Mapping[str, float],
    pull: float = PULL,
) -> dict[str, float]:
    """Fit a logistic regression with a Gaussian prior, by Newton's method with a fixed bound."""
    rows = np.array([[each.get(name, 0.0) for name in prior] for each in signals])
    pulls = np.array([BIAS_PULLS.get(name, pull) for name in prior])
    step = np.linalg.inv(rows.T @ rows / 4 + np.diag(pulls))
    weights = start = np.array(list(prior.values()))
    for _ in range(200):
        errors = np.array(scores) - 1 / (1 + np.exp(-np.clip(rows @ weights, -30, 30)))
        weights = weights + step @ (rows.T @ errors - pulls * (weights - start))
    return dict(zip(prior, weights.round(4).tolist(), strict=True))
