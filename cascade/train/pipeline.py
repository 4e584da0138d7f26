"""The steps of training on tokenized pairs (chapter 6): align, label, extract and estimate."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from cascade.align.bitext import Bitext, Pairs
from cascade.align.words.links import Links
from cascade.context.training import learn_context
from cascade.grammar.grammar import Grammar
from cascade.lm.automaton import LanguageModel
from cascade.lm.classes import cluster_words
from cascade.lm.compiling import compile_ngrams
from cascade.lm.endings import ending_classes
from cascade.lm.estimate import estimate
from cascade.lm.markup import ngram_words
from cascade.model.faithfulness import unfaithful
from cascade.model.model import CLASS_MODEL, WORD_MODEL, Model, negation_of
from cascade.model.word_links import WordLinks
from cascade.settings.training import TrainingSettings
from cascade.support.memory.limit import give_back
from cascade.support.progress import log
from cascade.text.rows import NumberedRows
from cascade.text.unknown.known_words import KnownWords, carried_shapes, name_cues, shape_of
from cascade.text.vocabulary import Vocabulary
from cascade.train.amounts import learn_nouns
from cascade.train.category_classes import category_heads
from cascade.train.compounds import learn_modifiers
from cascade.train.error_model import learn_edits
from cascade.train.expectations import learn_expectations, leaves_out
from cascade.train.labelling import label_corpus
from cascade.train.linking import expanded_text
from cascade.train.negation_links import with_linked_negations
from cascade.train.negations import learn_negators
from cascade.train.opposites import reversing_patterns
from cascade.train.patterns.aligned_corpus import AlignedCorpus
from cascade.train.patterns.dictionary import (
    dictionary_entries,
    dictionary_patterns,
    negator_patterns,
    word_patterns,
)
from cascade.train.patterns.extraction import extract_patterns
from cascade.train.patterns.levels import build_levels
from cascade.train.patterns.pattern_sets import Extracted, joined, lone_words, selected
from cascade.train.patterns.spans import LONGEST_PAIR
from cascade.train.patterns.word_costs import anchors_of, lexical_costs, link_counts, linked_words
from cascade.train.renderings import learn_conservation
from cascade.train.source_model import learn_source_model


def learn_language_models(
    bitext: Bitext, grammar: Grammar, order: int, settings: TrainingSettings
) -> dict[str, LanguageModel]:
    """Estimate n-grams of the target words, and of word classes that are induced from the text."""
    rows = NumberedRows(map(ngram_words, bitext.targets))
    words = Vocabulary(bitext.symbols.words)
    heads = category_heads(grammar, chain.from_iterable(rows), settings)
    text = words.encode(
        NumberedRows([heads.get(word, word) for word in row] for row in rows) if heads else rows
    )
    classes = cluster_words(text, len(words), settings.word_classes)
    class_of = {words.words[n]: str(classes[n]) for n in np.unique(text.words).tolist()}
    class_of |= {word: class_of[head] for word, head in heads.items()}
    class_of |= ending_classes(rows, settings.endings)
    class_text = ([class_of[word] for word in row] for row in rows)
    whole = 3 if len(text.words) >= settings.large_corpus else order
    of_words = compile_ngrams(estimate(rows, order, whole_up_to=whole))
    of_classes = compile_ngrams(estimate(class_text, order, whole_up_to=whole))
    return {WORD_MODEL: of_words, CLASS_MODEL: replace(of_classes, class_of=class_of)}


def learn_levels(
    model: Model,
    bitext: Bitext,
    jobs: int | None,
    *,
    phrases: bool = True,
    links: Links | None = None,
    dictionary: Pairs = (),
) -> Model:
    """Return the model with the patterns, edits and context networks that the corpus gives.

    Without `phrases` it learns only whole labelled sentences and edits, as the thesis's §8.3 does.
    """
    log.info(f"aligning {len(bitext.sources):,} pairs")
    settings = model.settings.training
    entries = dictionary_entries(dictionary, model, bitext) if dictionary else []
    expanded = None if links else expanded_text(bitext, entries, settings)
    split = model.target_text.split
    labelling = label_corpus(
        bitext, model.grammar, split, bitext.aligner(jobs), links, jobs, expanded, settings.links
    )
    source, target = bitext.source, bitext.target
    closed = model.source_text.closed_words, model.target_text.closed_words
    negation = learn_negators(bitext, closed, settings.negations)
    links, negation = with_linked_negations(
        bitext, labelling.links, closed, negation, settings.negations
    )
    words = bitext.symbols.words
    lengths = np.maximum(np.diff(source.offsets), np.diff(target.offsets))
    if too_long := int((lengths > LONGEST_PAIR).sum()):
        log.warning(f"{too_long} pair(s) of over {LONGEST_PAIR} words give no patterns; split them")
    costs, anchors = lexical_costs(source, target, links), anchors_of(source, target, links)
    corpus = AlignedCorpus(
        source, target, links, *costs, anchors, labelling.holes, labelling.offsets
    )
    conservation = learn_conservation(model.conservation, bitext, links, settings.renderings)
    nouns = learn_nouns(bitext, links, closed[0], settings.renderings)
    model = replace(model, conservation=replace(conservation, negation=negation, nouns=nouns))
    give_back()
    patterns = extract_patterns(corpus, settings, phrases=phrases, gaps=phrases, jobs=jobs)
    give_back()
    expected = learn_expectations(bitext, links, settings.expectations)
    negates = negation_of(model).source.negates  # Negators have a check of their own.
    expected = {word: stems for word, stems in expected.items() if not negates(word)}
    patterns = _faithful(patterns, model, bitext)
    patterns = selected(patterns, ~leaves_out(patterns, expected, words))
    linked = linked_words(source, target, links)
    edits = learn_edits(bitext, patterns, linked, settings.edits)
    shapes = carried_shapes(bitext.sources, bitext.targets)
    if phrases:
        guessed = word_patterns(patterns, labelling.aligner, words, settings.patterns.guesses)
        # A name that never stands alone is better carried over than guessed at.
        lone = (words[word] for word in guessed.sources.words.tolist())
        guessed = selected(guessed, np.array([shape_of(word) not in shapes for word in lone], bool))
        patterns = joined([patterns, _faithful(guessed, model, bitext)])
        patterns = joined(
            [patterns, negator_patterns(patterns, bitext, linked, negation_of(model))]
        )
    reverses = reversing_patterns(
        patterns, bitext, links, linked, negation_of(model), closed[0].prefixes
    )
    patterns = selected(patterns, ~reverses)
    if entries:
        added = dictionary_patterns(entries, bitext, patterns, settings.patterns.entry_count)
        patterns = joined([patterns, _faithful(added, model, bitext)])
    jumps, standings = labelling.aligner.parameters.jumps, labelling.standings
    del labelling, expanded
    give_back()
    log.info(f"learned {len(patterns.rows):,} patterns and {len(edits):,} edits")
    model = replace(
        model,
        symbols=bitext.symbols,
        standings=standings,
        learned=build_levels(patterns, bitext.symbols),
        learned_edits=edits,
        word_links=WordLinks(link_counts(source, target, links), jumps),
    )
    if not phrases:
        return model
    del corpus, costs
    give_back()
    classes = cluster_words(source, len(words), settings.word_classes)
    context = learn_context(source, target, anchors, words, classes, jobs)
    return replace(
        model,
        context=context,
        modifiers=learn_modifiers(bitext.targets, closed[1].joiner, settings.modifiers),
        source_model=learn_source_model(bitext, closed[0], settings),
        known_words=_known_words(bitext, patterns, shapes, expected),
        swap=settings.swap_span,
    )


def _faithful(patterns: Extracted, model: Model, bitext: Bitext) -> Extracted:
    """Drop the patterns that would lose, add or change a number or markup."""
    sides, texts = (patterns.sources, patterns.targets), (model.source_text, model.target_text)
    return selected(patterns, ~unfaithful(sides, bitext.symbols.words, model.conservation, texts))


def _known_words(
    bitext: Bitext,
    patterns: Extracted,
    shapes: tuple[str, ...],
    expected: Mapping[str, Sequence[str]],
) -> KnownWords:
    words = bitext.symbols.words
    counts = np.bincount(bitext.source.words, minlength=len(words))
    return KnownWords(
        {words[n]: int(counts[n]) for n in lone_words(patterns).tolist()},
        shapes,
        name_cues(bitext.sources, bitext.targets),
        expected,
    )
