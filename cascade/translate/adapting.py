"""Adapts the language model to one file, by the target text that is like its drafts (§10.2)."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from cascade.lm.compiling import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.lm.markup import ngram_words
from cascade.lm.resemblance import resemblance
from cascade.model.aligned_text import concatenated
from cascade.model.model import BACKGROUND_MODEL
from cascade.support.arrays import offsets_of
from cascade.support.errors import InputError, Place
from cascade.text.rows import NumberedRows
from cascade.text.vocabulary import Vocabulary
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import Request

ADAPTED_MODEL = "adapted_model"


def adapted(pipeline: Pipeline, requests: Iterable[Request], jobs: int | None) -> Pipeline:
    """Translate the requests, and return a pipeline with n-grams of the text most like that."""
    model, settings = pipeline.resources.setup.model, pipeline.model.settings.translating.adapting
    if not (model.background and model.aligned):
        cause = "a second pass selects from a background, and this model has none"
        raise InputError(cause, Place(str(model.folder)))
    words = Vocabulary()
    text = concatenated([corpus.text for corpus in (model.aligned, *model.background)], words)
    drafts = (model.target_text.tokenize(best.text) for best in pipeline.assess_all(requests, jobs))
    order = np.argsort(-resemblance(words.encode(drafts), text.target), kind="stable")
    sizes = offsets_of(np.diff(text.target.offsets)[order])
    chosen = text.picked(order[sizes[:-1] <= settings.share_of_text * sizes[-1]])
    rows = map(ngram_words, NumberedRows.of(words.words, *chosen.target))
    ngrams = compile_ngrams(estimate(rows, model.language_models[BACKGROUND_MODEL].order))
    weight = settings.share_of_weight * model.weights[BACKGROUND_MODEL]
    weights = {ADAPTED_MODEL: weight, BACKGROUND_MODEL: model.weights[BACKGROUND_MODEL] - weight}
    return pipeline.varied(
        model=replace(
            model,
            language_models={**model.language_models, ADAPTED_MODEL: ngrams},
            weights={**model.weights, **weights},
        )
    )
