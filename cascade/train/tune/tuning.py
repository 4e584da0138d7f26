"""Tunes a model's weights on development text: translate, pool the k-best lists, optimise."""

from dataclasses import replace
from typing import Literal, get_args

import numpy as np

from cascade.align.bitext import Pairs, usable_pairs
from cascade.evaluate.statistics import ERRORS, bleu, sentence_statistics
from cascade.model.model import Model, build_cascade, neural_rescorer, with_language_models
from cascade.search.decoder import Decoder, Found, SearchSettings
from cascade.search.rescore.neural import FINALISTS, NeuralRescorer
from cascade.support.arrays import Doubles
from cascade.support.errors import InputError
from cascade.support.parallel.shards import run_in_order
from cascade.support.paths import Paths, as_paths
from cascade.support.progress import log, track
from cascade.text.vocabulary import Sentences, Vocabulary
from cascade.train.tune.calibration import calibrated_weights
from cascade.train.tune.mira import optimise
from cascade.train.tune.neural import best_neural_weights
from cascade.train.tune.pool import Pool
from cascade.translate.plan.planner import Planner
from cascade.translate.translator import OFFERED

Metric = Literal["bleu", "wer"]

ROUNDS = 6
LIST_SIZE = 100
# The lists hold only what earlier weights found, so a full step tends to overshoot.
STEP = 0.5


class _Development:
    """Development text, with the candidates that have been found for it."""

    def __init__(self, model: Model, pairs: Pairs, metric: Metric) -> None:
        # With ids of their own, unknown words that are carried over can match the references.
        symbols = Vocabulary(model.symbols.words)
        self.references = symbols.encode(model.target_text.tokenize(t) for _, t in pairs)
        self.model, self.cascade = model, build_cascade(replace(model, symbols=symbols))
        planner = Planner(model, self.cascade, model.grammar, guesses=True, stored=False)
        self.sentences = [planner.sentence(source) for source, _ in pairs]
        self.pool = Pool(self.references, metric)

    def decoder(self, weights: dict[str, float], neural: NeuralRescorer | None = None) -> Decoder:
        settings = SearchSettings(
            swap=self.model.swap, is_predictable=self.model.source_model is not None
        )
        return Decoder(self.cascade, weights, self.model.language_models, settings, neural, OFFERED)

    def translate(self, decoder: Decoder, count: int, jobs: int | None) -> float:
        """Pool the lists, and return BLEU or minus WER of the best translations."""

        def best(number: int) -> Found:
            return decoder.run(self.sentences[number].task, lambda search: search.best(count))

        size = len(self.sentences)
        rows = []
        for number, found in enumerate(
            track(run_in_order(best, range(size), jobs), "tuning", size)
        ):
            self.pool.add(number, found.words, found.features.astype(np.float32))
            first = Sentences(found.words.words, found.words.offsets[:2])
            rows.append(sentence_statistics(first, self.references.row(number))[0])
        sums, length = np.sum(rows, axis=0), len(self.references.words)
        return bleu(sums, length) if self.pool.metric == "bleu" else -100 * sums[ERRORS] / length


def _unseen(dev: Pairs, model: Model) -> Pairs:
    """A training sentence would teach the weights to trust patterns that were seen only once."""
    seen = {source for source, _ in (*model.pairs, *model.corrections)}
    unseen = [pair for pair in dev if pair[0] not in seen]
    return unseen if 2 * len(unseen) >= len(dev) else dev


def tune_weights(
    model: Model,
    dev: Pairs,
    *,
    metric: Metric = "bleu",
    seed: int = 0,
    language_models: Paths = (),
    encoding: str | None = None,
    jobs: int | None = None,
) -> Model:
    """The model with the weights that translated `dev` best, the present ones included.

    Its confidence is calibrated on `dev` too.
    `metric` is "bleu" or "wer". The same `seed` gives the same weights, with any `jobs`.
    `language_models` are ARPA files, in `encoding`, to add to the model first.
    """
    if metric not in get_args(Metric):
        raise InputError(f"tuning aims at {' or '.join(get_args(Metric))}, not at {metric!r}")
    model = with_language_models(model, as_paths(language_models), encoding)
    neural = neural_rescorer(model)
    dev = _unseen(usable_pairs(dev, "development"), model)
    text = _Development(model, dev, metric)
    decoder = text.decoder(dict(model.weights))
    names, prior = decoder.feature_names, decoder.weights
    frozen = np.array([feature.is_fixed for feature in decoder.features])
    tried: list[tuple[float, int, Doubles]] = []
    for round_ in range(1, ROUNDS + 1):
        quality = text.translate(decoder, LIST_SIZE if round_ < ROUNDS else 1, jobs)
        log.info(f"tuning round {round_}: {metric.upper()} {abs(quality):.2f}")
        tried.append((quality, round_, decoder.weights))
        if round_ < ROUNDS:
            tuned = optimise(
                text.pool, decoder.weights, prior=prior, frozen=frozen, seed=seed + round_
            )
            weights = (decoder.weights + STEP * (tuned - decoder.weights)).round(5)
            decoder = text.decoder(dict(zip(names, weights.tolist(), strict=True)))
    weights = max(tried)[2]
    if neural:
        text.pool = Pool(text.references, metric)
        decoder = text.decoder(dict(zip(names, weights.tolist(), strict=True)), neural)
        text.translate(decoder, FINALISTS, jobs)
        weights = best_neural_weights(text.pool, weights)
        log.info(f"with the neural scorer: {metric.upper()} {abs(text.pool.quality(weights)):.2f}")
    model = replace(model, weights=dict(zip(names, weights.tolist(), strict=True)))
    return replace(model, confidence=calibrated_weights(model, dev, jobs))
