"""Induces categories and levels from one text, and trains the model that has them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from cascade.align.bitext import Bitext, Pairs
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.pattern import Pattern
from cascade.model.disk.grammar_on_disk import is_mending_label
from cascade.model.model import Model
from cascade.search.features import INDUCED
from cascade.support.progress import log
from cascade.train.induce.categories import induce_categories
from cascade.train.induce.knowledge import Knowledge
from cascade.train.induce.level_steps import (
    apply_grammar,
    apply_level,
    first_corpus,
    shortest_level,
)
from cascade.train.linking import training_links
from cascade.train.patterns.dictionary import dictionary_entries
from cascade.train.pipeline import learn_levels
from cascade.train.segmenting import repeats_clauses, segment_pairs, with_segments
from cascade.train.word_forms import GivenForms


@dataclass(frozen=True)
class Inducer:
    """One text and the options for inducing from it. `model` is what `begin_model` returns."""

    model: Model
    bitext: Bitext
    segment: bool
    phrases: bool
    dictionary: Pairs
    forms: GivenForms
    jobs: int | None

    @cached_property
    def segments(self) -> Bitext:
        bitext = self.bitext
        return segment_pairs(bitext, bitext.aligner(self.jobs)) if self.segment else bitext

    def with_categories(self) -> Grammar:
        """Return the given grammar with induced categories for the words that it does not read."""
        given, settings = self.model.grammar, self.model.settings.training
        text = with_segments(self.bitext, self.segments, settings)
        links = training_links(text, text.aligner(self.jobs), self.jobs, settings=settings.links)
        entries = dictionary_entries(self.dictionary, self.model, text) if self.dictionary else []
        knowledge = Knowledge(entries, self.forms, self.bitext, settings.induction)
        closed = self.model.source_text.closed_words
        found = induce_categories(text, links, given, closed, knowledge, settings.induction)
        return merge([given, Grammar(found)])

    def trained(self, grammar: Grammar) -> Model:
        """Train a model on `grammar`. If nothing in it was induced, this equals `train_model`."""
        settings = self.model.settings.training
        is_plain = grammar == self.model.grammar and not repeats_clauses(self.bitext, settings)
        text = self.bitext if is_plain else with_segments(self.bitext, self.segments, settings)
        model = replace(self.model, grammar=grammar)
        model = learn_levels(
            model, text, self.jobs, phrases=self.phrases, dictionary=self.dictionary
        )
        given, standings = set(self.model.grammar.patterns), dict(model.standings)
        for written, standing in model.standings.items():
            if isinstance(written, Pattern) and written not in given:
                reward = settings.induction.mending_reward * is_mending_label(written.label)
                forward = standing.forward - reward
                standings[written] = standing._replace(origin=INDUCED, forward=forward)
        return replace(model, standings=standings)


def induced_levels(
    model: Model, segments: Bitext, wanted: int | None, size: int | None, jobs: int | None
) -> Iterator[tuple[tuple[Pattern, ...], int]]:
    """Yield the patterns of each new level, and how many distinct pairs are left after it."""
    corpus, settings = first_corpus(segments), model.settings.training.induction
    if model.grammar.levels:
        corpus = apply_grammar(corpus, model.grammar, model.target_text.split, jobs)
    usual = max(len(corpus) // settings.pairs_per_pattern, settings.fewest_patterns)
    size = size or min(usual, settings.most_patterns)
    labels = (f"L{number}" for number in count(1) if f"L{number}" not in model.grammar.level_of)
    for done in range(settings.most_levels if wanted is None else wanted):
        if not corpus:
            tell = log.warning if wanted else log.info
            tell(f"the corpus is too small for more levels: stopped after {done}")
            return
        level = shortest_level(corpus, next(labels), size)
        before, corpus = corpus, apply_level(corpus, level, jobs)
        yield level, len(corpus)
        labelled = len(before.keys() - corpus.keys()) - len(level)
        if not wanted and labelled < settings.least_share_labelled * len(before):
            log.info(f"level {done + 1} labels almost no other pair, so it is the last")
            return
