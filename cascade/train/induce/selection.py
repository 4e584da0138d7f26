"""Finds out on held-out pairs whether categories help, and how many levels on top of them."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from cascade.align.bitext import Pairs
from cascade.grammar.grammar import Grammar, merge
from cascade.model.model import WORD_MODEL
from cascade.support.arrays import Longs
from cascade.support.progress import log
from cascade.train.induce.inducer import Inducer, induced_levels
from cascade.train.training import begin_model
from cascade.translate.translator import Translator


class Fold(NamedTuple):
    """One fold of a cross-validation: an inducer for most of the pairs, and the held-out rest."""

    inducer: Inducer
    held: Pairs


def folds_of(whole: Inducer) -> list[Fold]:
    """Return as many folds as give enough held-out pairs, or none if the corpus is too small."""
    model, settings = whole.model, whole.model.settings.training.induction
    distinct = list(dict(model.pairs).items())
    if len(distinct) < settings.fewest_judged:
        return []
    random.Random(0).shuffle(distinct)
    size, folds = min(len(distinct) // settings.folds, settings.enough_judged), []
    for start in range(0, min(settings.folds * size, settings.enough_judged), size):
        held = dict(distinct[start : start + size])
        rest = [pair for pair in model.pairs if pair[0] not in held]
        order = model.language_models[WORD_MODEL].order
        tokenized = model.source_text.verbatim_text
        begun, bitext = begin_model(
            rest, model.grammar, tokenized, order, model.settings, model.conservation.keep
        )
        folds.append(Fold(replace(whole, model=begun, bitext=bitext), list(held.items())))
    return folds


def what_helps(folds: Sequence[Fold], may_categorise: bool, size: int | None) -> tuple[bool, int]:
    """Return whether the categories lower the held-out errors, and how many levels do."""
    grammars, has_categories, kept = [fold.inducer.model.grammar for fold in folds], False, 0
    least = _errors(folds, grammars, "with nothing induced")
    if may_categorise:
        more = [fold.inducer.with_categories() for fold in folds]
        if is_clearly_lower(errors := _errors(folds, more, "with categories"), least):
            grammars, has_categories, least = more, True, errors
    for higher in zip(*map(_with_each_level, folds, grammars, [size] * len(folds)), strict=False):
        if not is_clearly_lower(errors := _errors(folds, higher, f"with level {kept + 1}"), least):
            break
        least, kept = errors, kept + 1
    return has_categories, kept


def is_clearly_lower(errors: Longs, before: Longs) -> bool:
    """Return whether the total gain over the lines exceeds its standard error."""
    gains = before - errors
    return bool(gains.sum() > gains.std() * len(gains) ** 0.5)


def _with_each_level(fold: Fold, grammar: Grammar, size: int | None) -> Iterator[Grammar]:
    inducer = fold.inducer
    below = replace(inducer.model, grammar=grammar)
    for level, _ in induced_levels(below, inducer.segments, None, size, inducer.jobs):
        yield (grammar := merge([grammar, Grammar(level)]))


def _errors(folds: Sequence[Fold], grammars: Sequence[Grammar], name: str) -> Longs:
    """Train each fold on its grammar, and return the word errors of each held-out line."""
    errors, words = [], 0
    for (inducer, held), grammar in zip(folds, grammars, strict=True):
        translator = Translator(inducer.trained(grammar), stored=False)
        outputs = translator.translate_all((source for source, _ in held), jobs=inducer.jobs)
        split = inducer.model.target_text.split
        for output, (_, target) in zip(outputs, held, strict=True):
            errors.append(Levenshtein.distance(split(output), wanted := split(target)))
            words += len(wanted)
    log.info(f"WER on {len(errors):,} held-out pairs, {name}: {100 * sum(errors) / words:.2f}")
    return np.array(errors)
