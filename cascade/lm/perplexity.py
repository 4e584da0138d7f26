"""How well a language model predicts a text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import exp

import numpy as np

from cascade.lm.automaton import LanguageModel
from cascade.lm.ngrams import UNKNOWN
from cascade.support.errors import InputError


@dataclass(frozen=True)
class Perplexity:
    """Sentence ends count as tokens."""

    of_all: float
    of_known: float
    tokens: int
    unknown: int


def perplexity(model: LanguageModel, sentences: Iterable[Sequence[str]]) -> Perplexity:
    total = of_unknown = 0.0
    tokens = unknown = 0
    for words in sentences:
        costs = model.word_costs(words).astype(np.float64)
        is_unknown = model.word_ids(words) == UNKNOWN
        total, of_unknown = total + costs.sum(), of_unknown + costs[:-1][is_unknown].sum()
        tokens, unknown = tokens + len(costs), unknown + int(is_unknown.sum())
    if not tokens:
        raise InputError("there is no text to measure the perplexity on")
    means = total / tokens, (total - of_unknown) / (tokens - unknown)
    return Perplexity(exp(min(means[0], 700)), exp(min(means[1], 700)), tokens, unknown)
