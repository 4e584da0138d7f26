"""Tunes a model's weights on development text: translate, pool the k-best lists, optimise."""

from dataclasses import replace
from typing import Literal

import numpy as np

from cascade.model.alternatives import line_arcs
from cascade.model.model import Model, build_cascade
from cascade.search.decoder import Decoder, Found, SearchSettings
from cascade.search.features import FIXED_WEIGHTS
from cascade.support.progress import log, track
from cascade.support.shards import run_in_order
from cascade.text.vocabulary import Vocabulary
from cascade.train.bitext import Pairs
from cascade.train.mira import Pool, optimise

Metric = Literal["bleu", "wer"]

ROUNDS = 6
LIST_SIZE = 100


def tune_weights(
    model: Model, dev: Pairs, *, metric: Metric = "bleu", seed: int = 0, jobs: int | None = None
) -> Model:
    """The model with weights under which it translates `dev` better."""
    # With ids of their own, unknown words that are carried over can match the references.
    symbols = Vocabulary(model.symbols.words)
    references = symbols.encode(model.target_text.tokenize(target) for _, target in dev)
    cascade = build_cascade(replace(model, symbols=symbols))
    lattices = [line_arcs(source, model.source_text) for source, _ in dev]
    pool = Pool(references, metric)
    weights = dict(model.weights)
    for round_ in range(ROUNDS):
        decoder = Decoder(cascade, weights, model.language_models, SearchSettings(swap=model.swap))
        if round_ == 0:
            prior = decoder.weights

        def translate(number: int, decoder: Decoder = decoder) -> Found:
            return decoder.run(lattices[number], lambda search: search.best(LIST_SIZE))

        lists = track(run_in_order(translate, range(len(dev)), jobs), "tuning", len(dev))
        new = sum(
            pool.add(number, found.words, found.features.astype(np.float32))
            for number, found in enumerate(lists)
        )
        quality = abs(pool.quality(decoder.weights))
        log.info(f"tuning round {round_ + 1}: {metric.upper()} {quality:.2f}")
        if not new:
            break
        frozen = np.array([name in FIXED_WEIGHTS for name in decoder.feature_names])
        tuned = optimise(pool, decoder.weights, prior=prior, frozen=frozen, seed=seed + round_)
        weights = dict(zip(decoder.feature_names, tuned.round(5).tolist(), strict=True))
    return replace(model, weights=weights)
