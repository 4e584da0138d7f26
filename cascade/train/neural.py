"""Adds the neural scorer to a trained model."""

from collections.abc import Sequence
from dataclasses import replace

from cascade.align.bitext import Bitext
from cascade.lm.markup import ngram_words
from cascade.model.model import Model
from cascade.neural.scorer import require_torch
from cascade.search.features import NEURAL_WEIGHTS
from cascade.train.linking import expanded_text, training_links


def check_neural() -> None:
    """Raise InputError if PyTorch is missing. Call this first, so that no other work is wasted."""
    require_torch("training a neural scorer")


def with_neural_scorer(model: Model, bitext: Bitext, jobs: int | None) -> Model:
    """Train the scorer on each distinct pair once, with numbers and markup masked as in n-grams."""
    from cascade.neural.training import LinkedPair, train_scorer

    def seen(words: Sequence[str]) -> tuple[str, ...]:
        return tuple(ngram_words(words))

    pairs = dict.fromkeys(zip(map(seen, bitext.sources), map(seen, bitext.targets), strict=True))
    text = Bitext([s for s, t in pairs if s and t], [t for s, t in pairs if s and t])
    settings = model.settings.training
    links = training_links(
        text, text.aligner(jobs), jobs, expanded_text(text, (), settings), settings=settings.links
    )
    scorer = train_scorer(list(map(LinkedPair, text.sources, text.targets, links.rows())), jobs)
    is_weighed = any(map(model.weights.get, NEURAL_WEIGHTS))
    weights = model.weights if is_weighed else {**model.weights, **NEURAL_WEIGHTS}
    return replace(model, neural=scorer, weights=weights)
