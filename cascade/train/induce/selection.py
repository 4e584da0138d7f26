"""Induces categories and then levels of patterns, and keeps what helps on held-out pairs.

The patterns of a level mend the errors that the models of a cross-validation still make. Each fold
judges only the patterns that would have been chosen without its own lines.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from cascade.align.bitext import Pairs
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.pattern import ANY, Pattern
from cascade.model.model import WORD_MODEL
from cascade.support.arrays import Longs
from cascade.support.disk.cache import passing
from cascade.support.progress import log, quietly
from cascade.train.induce.inducer import Inducer
from cascade.train.mending.candidates import NEW, Candidate, tried_candidates
from cascade.train.mending.choosing import chosen
from cascade.train.mending.folds import splits_of
from cascade.train.mending.trials import Line, Trials, lines_of
from cascade.train.training import begin_model
from cascade.translate.pipeline import Pipeline
from cascade.translate.resources import Setup


class Fold(NamedTuple):
    """One fold of a cross-validation: an inducer for most of the pairs, and the held-out rest."""

    inducer: Inducer
    held: Pairs


class _Stage(NamedTuple):
    """A grammar, what each fold has of it, and the held-out lines with the errors of each."""

    grammar: Grammar
    parts: Sequence[Grammar]
    trials: Trials
    errors: Longs


def folds_of(whole: Inducer) -> list[Fold]:
    """Return as many folds as give enough held-out pairs, or none if the corpus is too small."""
    model, settings = whole.model, whole.model.settings.training.induction
    if len(dict(model.pairs)) < settings.fewest_judged:
        return []
    order, folds = model.language_models[WORD_MODEL].order, []
    tokenized, keep = model.source_text.verbatim_text, model.conservation.keep
    for rest, held in splits_of(model.pairs, model.pairs, settings.enough_judged):
        with quietly():
            begun, bitext = begin_model(rest, model.grammar, tokenized, order, model.settings, keep)
        folds.append(Fold(replace(whole, model=begun, bitext=bitext), held))
    return folds


def what_helps(whole: Inducer, folds: Sequence[Fold], may_categorise: bool) -> Grammar:
    """Return the given grammar, with the induced categories and patterns that lower the errors."""
    given, settings = whole.model.grammar, whole.model.settings.training.induction
    with passing():
        best = last = _judged(folds, given, [given] * len(folds), "with nothing induced")
        if may_categorise and (grammar := whole.with_categories()) != given:
            parts = [
                _labelled_like(fold.inducer.with_categories(), grammar, given) for fold in folds
            ]
            stage = _judged(folds, grammar, parts, "with categories")
            # Categories seldom help by themselves, but they are the slots of the patterns.
            last = stage if stage.errors.sum() <= best.errors.sum() else last
            best = stage if is_clearly_lower(stage.errors, best.errors) else best
        for level in range(1, settings.most_pattern_levels + 1):
            last = _with_patterns(folds, last, level)
            if not is_clearly_lower(last.errors, best.errors):
                break
            best = last
    return best.grammar


def is_clearly_lower(errors: Longs, before: Longs) -> bool:
    """Return whether the total gain over the lines exceeds its standard error."""
    gains = before - errors
    return bool(gains.sum() > gains.std() * len(gains) ** 0.5)


def _labelled_like(own: Grammar, whole: Grammar, given: Grammar) -> Grammar:
    """Rename a fold's own categories after the likest of the whole corpus, for patterns to use."""
    label_of = {(p.source, p.target): p.label for p in whole.patterns}
    members = [p for p in own.patterns if p.label not in given.level_of]
    votes = Counter((p.label, label_of.get((p.source, p.target))) for p in members)
    names = {old: new for (old, new), _ in reversed(votes.most_common()) if new}
    renamed = (replace(p, label=names.get(p.label, f"{p.label}.own")) for p in members)
    return merge([given, Grammar(tuple(renamed))])


def _with_patterns(folds: Sequence[Fold], below: _Stage, level: int) -> _Stage:
    settings = folds[0].inducer.model.settings.training
    lines = below.trials.lines
    judged = {line.pair[0] for line in lines}
    others = dict.fromkeys(pair for pair in lines[0].pipeline.model.pairs if pair[0] not in judged)
    trials = below.trials.with_more(lines_of(others, lines[0].pipeline, "known"))
    candidates = tried_candidates(trials, settings.induction.most_mending, NEW, settings.mending)

    def extended(grammar: Grammar, without: range) -> Grammar:
        best = chosen(candidates, settings.mending, frozenset(without))
        found = (_named(each, level, below.grammar) for each in best)
        known = {ANY, *grammar.level_of}
        usable = (p for p in found if all(slot.label in known for slot in p.slots))
        return merge([grammar, Grammar(tuple(usable))])

    borders = pairwise(accumulate((len(fold.held) for fold in folds), initial=0))
    parts = [extended(own, range(*span)) for own, span in zip(below.parts, borders, strict=True)]
    grammar = extended(below.grammar, range(0))
    if not (added := len(grammar.patterns) - len(below.grammar.patterns)):
        return below
    return _judged(folds, grammar, parts, f"with {added} patterns of level {level}")


def _named(candidate: Candidate, level: int, below: Grammar) -> Pattern:
    """Label a pattern by its kind. A later level, or a name that is taken, gets a number."""
    pattern = candidate.pattern
    kind = "ORDER" if candidate.cause == "word order" else "FRAME" if pattern.slots else "PHRASE"
    labels = (kind + str(number) * (number > 1) for number in range(level, level + 100))
    return replace(pattern, label=next(each for each in labels if each not in below.level_of))


def _judged(folds: Sequence[Fold], grammar: Grammar, parts: Sequence[Grammar], name: str) -> _Stage:
    """Train each fold on its part of the grammar, and count the errors of each held-out line."""
    lines = list[Line]()
    for (inducer, held), part in zip(folds, parts, strict=True):
        with quietly():
            model = inducer.trained(part)
        lines += lines_of(held, Pipeline(Setup(model, stored=False)), "held")
    trials = Trials(lines, folds[0].inducer.jobs)
    outputs = trials.plain(range(len(lines)))
    errors = np.array([output.errors for output in outputs.values()])
    rate = 100 * errors.sum() / max(sum(len(line.wanted) for line in lines), 1)
    log.info(f"WER on {len(lines):,} held-out pairs, {name}: {rate:.2f}")
    return _Stage(grammar, parts, trials, errors)
