"""What can be induced from one text: categories, levels on top, and the model with them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from cascade.align.bitext import Bitext, Pairs
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.pattern import Pattern, words_in
from cascade.grammar.written_words import WrittenWords
from cascade.model.model import Model
from cascade.search.features import INDUCED
from cascade.support.progress import log
from cascade.train.induce.categories import induce_categories
from cascade.train.induce.level_steps import (
    apply_grammar,
    apply_level,
    first_corpus,
    shortest_level,
)
from cascade.train.linking import training_links
from cascade.train.pipeline import learn_levels
from cascade.train.segmenting import repeats_clauses, segment_pairs, with_segments

MOST_LEVELS = 8
# The thesis took 200 of some 5,000 pairs for each level.
PAIRS_PER_PATTERN, FEWEST_PATTERNS, MOST_PATTERNS = 25, 10, 500
LEAST_SHARE_LABELLED = 0.005


@dataclass(frozen=True)
class Inducer:
    """`model` is what `begin_model` gives."""

    model: Model
    bitext: Bitext
    segment: bool
    phrases: bool
    dictionary: Pairs
    jobs: int | None

    @cached_property
    def segments(self) -> Bitext:
        bitext = self.bitext
        return segment_pairs(bitext, bitext.aligner(self.jobs)) if self.segment else bitext

    def with_categories(self) -> Grammar:
        """The words that the given grammar reads are left to it."""
        given, text = self.model.grammar, with_segments(self.bitext, self.segments)
        links = training_links(text, text.aligner(self.jobs), self.jobs)
        found, written = (
            induce_categories(text, links, given.level_of, self.model.source_text.closed_words),
            WrittenWords(given),
        )
        kept = tuple(
            pattern
            for pattern in found
            if not any(word in written for word in words_in(pattern.source))
        )
        return merge([given, Grammar(kept)])

    def trained(self, grammar: Grammar) -> Model:
        """With nothing induced, this is what `train_model` gives."""
        is_plain = grammar == self.model.grammar and not repeats_clauses(self.bitext)
        text = self.bitext if is_plain else with_segments(self.bitext, self.segments)
        model = replace(self.model, grammar=grammar)
        model = learn_levels(
            model, text, self.jobs, phrases=self.phrases, dictionary=self.dictionary
        )
        given = set(self.model.grammar.patterns)
        standings = {
            written: standing._replace(origin=INDUCED)
            if isinstance(written, Pattern) and written not in given
            else standing
            for written, standing in model.standings.items()
        }
        return replace(model, standings=standings)


def induced_levels(
    model: Model, segments: Bitext, wanted: int | None, size: int | None, jobs: int | None
) -> Iterator[tuple[tuple[Pattern, ...], int]]:
    """Each level, and how many distinct pairs it leaves."""
    corpus = first_corpus(segments)
    if model.grammar.levels:
        corpus = apply_grammar(corpus, model.grammar, model.target_text.split, jobs)
    size = size or min(max(len(corpus) // PAIRS_PER_PATTERN, FEWEST_PATTERNS), MOST_PATTERNS)
    labels = (f"L{number}" for number in count(1) if f"L{number}" not in model.grammar.level_of)
    for done in range(MOST_LEVELS if wanted is None else wanted):
        if not corpus:
            tell = log.warning if wanted else log.info
            tell(f"the corpus is too small for more levels: stopped after {done}")
            return
        level = shortest_level(corpus, next(labels), size)
        before, corpus = corpus, apply_level(corpus, level, jobs)
        yield level, len(corpus)
        labelled = len(before.keys() - corpus.keys()) - len(level)
        if not wanted and labelled < LEAST_SHARE_LABELLED * len(before):
            log.info(f"level {done + 1} labels almost no other pair, so it is the last")
            return
