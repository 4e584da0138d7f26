"""Tunes a model's weights on development text: translate, pool the k-best lists, optimise."""

from dataclasses import replace
from functools import lru_cache
from typing import Literal, get_args

import numpy as np

from cascade.align.bitext import Pairs, usable_pairs
from cascade.evaluate.statistics import ERRORS, bleu, sentence_statistics
from cascade.model.model import EngineTuning, Model, neural_rescorer, with_language_models
from cascade.search.rescore.neural import FINALISTS
from cascade.support.arrays import Doubles
from cascade.support.errors import InputError
from cascade.support.paths import Paths, as_paths
from cascade.support.progress import log, track
from cascade.text.vocabulary import Sentences, Vocabulary
from cascade.train.tune.calibration import calibrated_weights
from cascade.train.tune.mira import optimise
from cascade.train.tune.neural import best_neural_weights
from cascade.train.tune.new_topics import without_some_topics
from cascade.train.tune.pool import Pool
from cascade.translate.drafts.opening import engine_of, names_engine
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import request_for_pair
from cascade.translate.resources import Setup
from cascade.translate.sources.engine import WEIGHTS_WITHOUT_DRAFTS

Metric = Literal["bleu", "wer"]


class Development:
    """Development text, with the candidates that have been found for it."""

    def __init__(self, model: Model, pairs: Pairs, metric: Metric) -> None:
        self._tokenize, self._words = lru_cache(1 << 15)(model.target_text.tokenize), Vocabulary()
        self._requests = list(map(request_for_pair, pairs))
        self.references = self._words.encode(self._tokenize(target) for _, target in pairs)
        self.pool = Pool(self.references, metric)

    def translate(self, pipeline: Pipeline, count: int, jobs: int | None) -> float:
        """Pool the texts that users would get, and return BLEU or minus WER of the best ones."""
        requests = (
            replace(r, count=count, widens=False, wants_scores=True) for r in self._requests
        )
        results, rows = pipeline.run_all(requests, jobs), []
        for number, result in enumerate(track(results, "tuning", len(self._requests))):
            texts = self._words.encode([self._tokenize(each.text) for each in result])
            if result[0].features is not None:  # A line of marks alone has no features.
                self.pool.add(number, texts, np.array([c.features for c in result], np.float32))
            first = Sentences(texts.words, texts.offsets[:2])
            rows.append(sentence_statistics(first, self.references.row(number))[0])
        if (drafter := pipeline.resources.setup.engine) and drafter.failure:
            name = drafter.engine.name
            raise InputError(
                f"nothing can be tuned with {name}, since it failed: {drafter.failure}"
            )
        sums, length = np.sum(rows, axis=0), len(self.references.words)
        return bleu(sums, length) if self.pool.metric == "bleu" else -100 * sums[ERRORS] / length


def _unseen(dev: Pairs, model: Model) -> Pairs:
    """Leave out training sentences, which would make patterns that were seen once look good."""
    seen = {source for source, _ in (*model.pairs, *model.corrections)}
    unseen = [pair for pair in dev if pair[0] not in seen]
    return unseen if 2 * len(unseen) >= len(dev) else dev


def tune_weights(
    model: Model,
    dev: Pairs,
    *,
    metric: Metric = "bleu",
    seed: int = 0,
    engine: str | None = None,
    language_models: Paths = (),
    encoding: str | None = None,
    jobs: int | None = None,
) -> Model:
    """Return the model with the weights that translated `dev` best, the present ones included.

    Its confidence is calibrated on `dev` too.
    `metric` is "bleu" or "wer". The same `seed` gives the same weights, with any `jobs`.
    `language_models` are ARPA files, in `encoding`, to add to the model first.
    With an `engine`, or one that the model keeps, it gets a second set of weights for that.
    """
    if metric not in get_args(Metric):
        raise InputError(f"tuning aims at {' or '.join(get_args(Metric))}, not at {metric!r}")
    model = with_language_models(model, as_paths(language_models), encoding)
    if model.kept_engine and names_engine(engine):
        raise InputError("this model keeps an adapted engine, and has weights for only that one")
    drafter = engine_of(model, engine)
    has_neural = neural_rescorer(model) is not None
    dev = _unseen(usable_pairs(dev, "development"), model)
    text = Development(model, dev, metric)
    pipeline = Pipeline(Setup(replace(model, neural=None), stored=False))
    model = replace(model, weights=tuned_weights(pipeline, text, seed, jobs))
    if has_neural and text.pool:
        pipeline, text.pool = pipeline.varied(model=model), Pool(text.references, metric)
        text.translate(pipeline, FINALISTS, jobs)
        decoder = pipeline.resources.decoder
        weights = best_neural_weights(text.pool, decoder.weights)
        log.info(f"with the neural scorer: {metric.upper()} {abs(text.pool.quality(weights)):.2f}")
        model = replace(
            model, weights=dict(zip(decoder.feature_names, weights.tolist(), strict=True))
        )
    pipeline.resources.set_weights(model.weights)
    simulated = without_some_topics(model, jobs)
    model = replace(model, confidence=calibrated_weights(pipeline, dev, jobs, simulated))
    if not drafter:
        return model
    tuned = model
    # On familiar text, tuning would learn to distrust the engine. But an adapted engine has seen
    # the new topics, and the smaller model lacks the background.
    if simulated and not (model.kept_engine or model.background):
        tuned, dev = simulated[0], [*dev, *simulated[1]]
    setup = Setup(tuned, stored=False, engine=drafter)
    return replace(model, engine_tuning=_tuned_with_engine(setup, dev, metric, seed, jobs))


def _tuned_with_engine(
    setup: Setup, dev: Pairs, metric: Metric, seed: int, jobs: int | None
) -> EngineTuning:
    """Tune from the model's own weights. An engine that does not clearly help is turned off."""
    model, drafter, text = setup.model, setup.engine, Development(setup.model, dev, metric)
    assert drafter
    alone = Development(model, dev, metric).translate(
        Pipeline(setup._replace(engine=None)), 1, jobs
    )
    pipeline, name = Pipeline(setup), drafter.engine.name
    log.info(f"tuning with {name}")
    weights = tuned_weights(pipeline, text, seed, jobs)
    # What the new weights gain without any draft is no merit of the engine.
    pipeline.resources.set_weights({**weights, **WEIGHTS_WITHOUT_DRAFTS})
    alone = max(alone, text.translate(pipeline, 1, jobs))
    pipeline.resources.set_weights(weights)
    gain = text.translate(pipeline, 1, jobs) - alone
    log.info(f"{name} gains {gain:.2f} {metric.upper()} on {abs(alone):.2f}")
    if gain < model.settings.tuning.least_engine_gain * min(abs(alone), 100 - abs(alone)):
        log.warning(f"{name} does not help on the development text, so it will not be asked")
        return EngineTuning(name, {}, {}, helps=False)
    return EngineTuning(name, weights, calibrated_weights(pipeline, dev, jobs))


def tuned_weights(
    pipeline: Pipeline, text: Development, seed: int, jobs: int | None
) -> dict[str, float]:
    """Tune all the features of a pipeline, and return the weights of its best round."""
    resources, settings = pipeline.resources, pipeline.model.settings.tuning
    names, prior = resources.decoder.feature_names, resources.decoder.weights
    frozen = np.array([feature.is_fixed for feature in resources.decoder.features])
    size = min(settings.list_size, 2 + settings.most_candidates // text.references.size)
    size = min(size, settings.engine_list_size) if resources.setup.engine else size
    tried: list[tuple[float, int, Doubles]] = []
    for round_ in range(1, settings.rounds + 1):
        is_last, weights = round_ == settings.rounds, resources.decoder.weights
        quality = text.translate(pipeline, 1 if is_last else size, jobs)
        log.info(f"tuning round {round_}: {text.pool.metric.upper()} {abs(quality):.2f}")
        tried.append((quality, round_, weights))
        if not text.pool:  # The text has only marks, so no weight makes a difference.
            break
        if not is_last:
            tuned = optimise(text.pool, weights, prior=prior, frozen=frozen, seed=seed + round_)
            weights = (weights + settings.step * (tuned - weights)).round(5)
            resources.set_weights(dict(zip(names, weights.tolist(), strict=True)))
    return dict(zip(names, max(tried)[2].tolist(), strict=True))
