"""Learns the cascade itself: categories of words (§8.1), and then patterns over them (§8.3)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from cascade.align.bitext import Pairs, usable_pairs
from cascade.evaluate.scores import score
from cascade.grammar.grammar import Grammar, merge
from cascade.model.model import WORD_MODEL, Model, with_language_models
from cascade.search.features import GRAMMAR_WEIGHTS
from cascade.settings.settings import Settings
from cascade.support.errors import InputError
from cascade.support.paths import Paths, as_paths
from cascade.support.progress import log
from cascade.text.markup.kept import checked_expressions
from cascade.train.background.gathering import Wanted, gathered
from cascade.train.induce.cases import cases_for
from cascade.train.induce.inducer import Inducer, induced_levels
from cascade.train.induce.selection import folds_of, what_helps
from cascade.train.neural import check_neural, with_neural_scorer
from cascade.train.retraining import handing_on_corrections
from cascade.train.training import (
    DEFAULT_ORDER,
    begin_model,
    load_lower_levels,
    read_dictionaries,
    unseen_pairs,
    with_languages,
)
from cascade.train.tune.tuning import Metric, tune_weights
from cascade.train.word_forms import read_given_forms, with_word_forms
from cascade.translate.translator import Translator

_UNTUNED_WEIGHTS = {**GRAMMAR_WEIGHTS, WORD_MODEL: 0.3}


@dataclass(frozen=True)
class InducedLevel:
    """A row of the thesis's Table 9.13. `wer` is that of the levels so far, with no others."""

    number: int
    patterns: int
    patterns_with_labels: int
    pairs_left: int
    wer: float | None


@handing_on_corrections
def induce_model(
    pairs: Pairs,
    grammars: Paths = (),
    *,
    levels: int | None = None,
    shortest: int | None = None,
    categories: bool = True,
    phrases: bool = True,
    segment: bool = True,
    neural: bool = False,
    on_level: Callable[[InducedLevel], object] | None = None,
    dev: Pairs | None = None,
    tokenized: bool = False,
    reverse: bool = False,
    indir: str | Path | None = None,
    order: int = DEFAULT_ORDER,
    keep: str | Iterable[str] = (),
    background: Paths = (),
    dictionaries: Paths = (),
    source_forms: str | Path | None = None,
    target_forms: str | Path | None = None,
    language_models: Paths = (),
    languages: tuple[str, str] | None = None,
    metric: Metric = "bleu",
    encoding: str | None = None,
    jobs: int | None = None,
) -> Model:
    """Induce a grammar on top of `grammars`, and then train as `train_model` does.

    By default these are categories, and patterns that mend the errors of a cross-validation. They
    are kept only if they help on held-out pairs.

    Args:
        levels: induce so many of the thesis's levels of shortest pairs instead, and keep them.
        shortest: the pairs that make one such level. The default is a 25th of the distinct pairs.
        categories: first induce categories of words.
        phrases: also learn word and phrase patterns. Without, it is the thesis's pure method.
        segment: first split long pairs at punctuation.
        on_level: is called with the figures of each level of shortest pairs when it is done.

    The other arguments are those of `train_model`.
    """
    if any(number is not None and number < 1 for number in (levels, shortest)):
        raise InputError("there must be at least one level, with at least one pair")
    if neural:
        check_neural()
    grammar = load_lower_levels(grammars, reverse, indir, encoding)
    unseen = unseen_pairs(dev)
    dev = None if dev is None else usable_pairs(dev, "development")
    dictionary = read_dictionaries(dictionaries, encoding, pairs, languages)
    forms = read_given_forms(source_forms, target_forms, encoding, None)
    settings, keep = Settings(), checked_expressions(keep)
    wanted = Wanted(pairs, languages, tokenized, keep, settings.training, encoding, jobs)
    model, bitext = begin_model(
        pairs,
        grammar,
        tokenized,
        order,
        settings,
        keep,
        False,
        gathered(background, wanted),
        unseen,
    )
    model = with_languages(model, languages)
    model = with_language_models(model, as_paths(language_models), encoding)
    inducer = Inducer(model, bitext, segment, phrases, dictionary, forms, jobs)
    has_categories = categories and phrases
    if levels is None and shortest is None and phrases and (folds := folds_of(inducer)):
        grammar, levels = what_helps(inducer, folds, has_categories), 0
        if grammar == model.grammar:
            cause = "nothing that was induced clearly helps, so the model is that of train"
            log.info(f"{cause}; --levels 1 keeps the categories and a level all the same")
    else:
        grammar = inducer.with_categories() if has_categories else model.grammar
    induced = set(grammar.patterns) - set(model.grammar.patterns)
    if labels := {pattern.label for pattern in induced}:
        log.info(f"keeping {len(labels)} categories with {len(induced):,} lines")
    below = replace(model, grammar=grammar)
    found = induced_levels(below, inducer.segments, levels, shortest, jobs)
    for number, (level, left) in enumerate(found, 1):
        grammar = merge([grammar, Grammar(level)])
        if on_level:
            with_labels = sum(bool(pattern.slots) for pattern in level)
            wer = _error_rate(replace(model, grammar=grammar), dev, jobs) if dev else None
            on_level(InducedLevel(number, len(level), with_labels, left, wer))
    model = with_word_forms(inducer.trained(grammar), forms)
    if labels:
        model = replace(model, grammar=merge([grammar, Grammar(cases=cases_for(model, labels))]))
    model = with_neural_scorer(model, bitext, jobs) if neural else model
    return tune_weights(model, dev, metric=metric, jobs=jobs) if dev else model


def _error_rate(model: Model, dev: Pairs, jobs: int | None) -> float:
    translator = Translator(replace(model, weights=_UNTUNED_WEIGHTS), stored=False)
    outputs = translator.translate_all([source for source, _ in dev], jobs=jobs)
    return score(list(outputs), [target for _, target in dev]).wer
