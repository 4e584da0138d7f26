"""The steps of training on tokenized pairs (chapter 6): align, label, extract and estimate."""

from collections.abc import Sequence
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
from cascade.model.aligned_text import Corpus
from cascade.model.faithfulness import unfaithful
from cascade.model.model import BACKGROUND_MODEL, CLASS_MODEL, WORD_MODEL, Model, negation_of
from cascade.model.word_links import WordLinks
from cascade.search.features import WORD
from cascade.settings.training import TrainingSettings
from cascade.support.progress import log
from cascade.support.system.memory import give_back
from cascade.text.known_words import KnownWords, carried_shapes, name_cues, shape_of
from cascade.text.rows import NumberedRows
from cascade.text.vocabulary import Vocabulary
from cascade.train.amounts import learn_nouns
from cascade.train.background.patterns import background_patterns, interpolated, lexicon_of
from cascade.train.background.precedence import Precedence
from cascade.train.background.whole_text import aligned_text, whole_text
from cascade.train.category_classes import category_heads
from cascade.train.compounds import learn_modifiers
from cascade.train.error_model import learn_edits
from cascade.train.expectations import learn_expectations, leaves_out
from cascade.train.labelling import label_corpus
from cascade.train.linking import expanded_text
from cascade.train.negation_links import with_linked_negations
from cascade.train.negations import learn_negators
from cascade.train.opposites import reversing_patterns
from cascade.train.patterns.aligned_corpus import aligned_corpus
from cascade.train.patterns.dictionary import dictionary_entries, dictionary_patterns
from cascade.train.patterns.extraction import extract_patterns
from cascade.train.patterns.levels import build_levels
from cascade.train.patterns.pattern_sets import Extracted, joined, lone_words, selected
from cascade.train.patterns.single_words import negator_patterns, word_patterns
from cascade.train.patterns.slot_features import with_slot_features, with_whole_phrases
from cascade.train.patterns.spans import LONGEST_PAIR
from cascade.train.patterns.word_costs import link_counts, linked_words
from cascade.train.renderings import learn_conservation
from cascade.train.source_model import learn_source_model


def learn_language_models(
    bitext: Bitext,
    grammar: Grammar,
    order: int,
    settings: TrainingSettings,
    background: Sequence[Corpus] = (),
) -> dict[str, LanguageModel]:
    """Estimate n-grams of the target words, and of word classes that are induced from the text.

    With a background, there are also n-grams of all the target text, and the classes are of that.
    """
    rows = own = NumberedRows(map(ngram_words, bitext.targets))
    words = Vocabulary(bitext.symbols.words)
    if background:
        general = (NumberedRows.of(c.text.words, *c.text.target) for c in background)
        rows = NumberedRows(chain(own, map(ngram_words, chain.from_iterable(general))))
    heads = category_heads(grammar, chain.from_iterable(own), settings)
    text = words.encode(
        NumberedRows([heads.get(word, word) for word in row] for row in rows) if heads else rows
    )
    classes = cluster_words(text, len(words), settings.word_classes)
    class_of = {words.words[n]: str(classes[n]) for n in np.unique(text.words).tolist()}
    class_of |= {word: class_of[head] for word, head in heads.items()}
    class_of |= ending_classes(rows, settings.endings)
    class_text = NumberedRows([class_of[word] for word in row] for row in rows)

    def ngrams(of: NumberedRows[str]) -> LanguageModel:
        whole = 3 if len(of.numbers) >= settings.large_corpus else order
        return compile_ngrams(estimate(of, order, whole_up_to=whole))

    models = {WORD_MODEL: ngrams(own), CLASS_MODEL: replace(ngrams(class_text), class_of=class_of)}
    return models | ({BACKGROUND_MODEL: ngrams(rows)} if background else {})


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
    The model's background adds to the patterns, negators, nouns, compounds and networks. All that
    loosens a promise, such as a rewording or another way to write a number, is from `bitext` alone.
    """
    log.info(f"aligning {len(bitext.sources):,} pairs")
    settings = model.settings.training
    entries = dictionary_entries(dictionary, model, bitext) if dictionary else []
    hints = [each for c in model.background for each in lexicon_of(c.text, settings.background)]
    expanded = None if links else expanded_text(bitext, [*entries, *hints], settings)
    split = model.target_text.split
    labelling = label_corpus(
        bitext, model.grammar, split, bitext.aligner(jobs), links, jobs, expanded, settings.links
    )
    del expanded
    model = replace(model, aligned=Corpus.of("", aligned_text(bitext, labelling.links)))
    whole, links, parts = whole_text(bitext, labelling.links, model.background if phrases else ())
    closed = model.source_text.closed_words, model.target_text.closed_words
    negators = learn_negators(whole, closed, settings.negations)
    if len(parts) > 1:
        links, _ = with_linked_negations(whole, links, closed, negators, settings.negations)
    own_links, negation = with_linked_negations(
        bitext, labelling.links, closed, negators, settings.negations
    )
    links = links if len(parts) > 1 else own_links
    own = aligned_corpus(bitext.source, bitext.target, own_links)
    borrowed = [
        aligned_corpus(whole.source.part(*part), whole.target.part(*part), links.part(*part))
        for part in parts[1:]
    ]
    own = own._replace(labelled=labelling.holes, labelled_offsets=labelling.offsets)
    lengths = np.maximum(np.diff(own.source.offsets), np.diff(own.target.offsets))
    if too_long := int((lengths > LONGEST_PAIR).sum()):
        log.warning(f"{too_long} pair(s) of over {LONGEST_PAIR} words give no patterns; split them")
    conservation = learn_conservation(model.conservation, bitext, own.links, settings.renderings)
    nouns = learn_nouns(whole, links, closed[0], settings.renderings)
    model = replace(model, conservation=replace(conservation, negation=negation, nouns=nouns))
    give_back()
    uncut = with_whole_phrases(own, model.grammar, bitext.symbols)
    patterns = extract_patterns(uncut, settings, phrases=phrases, gaps=phrases, jobs=jobs)
    give_back()
    expected = learn_expectations(bitext, own.links, settings.expectations)
    negates = negation_of(model).source.negates  # Negators have a check of their own.
    expected = {word: stems for word, stems in expected.items() if not negates(word)}
    words = whole.symbols.words

    def usable(found: Extracted) -> Extracted:
        found = _faithful(found, model, whole)
        return selected(found, ~leaves_out(found, expected, words))

    patterns = usable(patterns)
    linked = linked_words(own.source, own.target, own.links)
    edits = learn_edits(bitext, patterns, linked, settings.edits)
    shapes = carried_shapes(bitext.sources, bitext.targets)
    if borrowed:
        precedence = Precedence(own, words, closed[1], settings.background)
        found = (
            background_patterns(c, n, settings, jobs)
            for n, c in enumerate(borrowed, 1)
            if c.source.size
        )
        more = [usable(selected(each, ~precedence.overrules(each))) for each in found]
        patterns = interpolated(patterns, more, settings.background)
        linked = linked_words(whole.source, whole.target, links)
    if phrases:
        guessed = word_patterns(patterns, labelling.aligner, words, settings.patterns.guesses)
        patterns = joined([patterns, _faithful(guessed, model, whole)])
        # A name that never stands alone is better carried over than guessed at.
        is_name = patterns.sources.holding(np.array([shape_of(word) in shapes for word in words]))
        patterns = selected(patterns, ~is_name | (patterns.rows["origin"] != WORD))
        patterns = joined([patterns, negator_patterns(patterns, whole, linked, negation_of(model))])
    reverses = reversing_patterns(
        patterns, whole, links, linked, negation_of(model), closed[0].prefixes
    )
    patterns = selected(patterns, ~reverses)
    in_text = len(words)
    if entries:
        is_general = len(dictionary) > settings.dictionary.largest_whole
        added = dictionary_patterns(entries, whole, patterns, settings.dictionary, is_general)
        patterns = joined([patterns, _faithful(added, model, whole)])
    jumps, model = labelling.aligner.parameters.jumps, replace(model, standings=labelling.standings)
    model, patterns = with_slot_features(model, patterns, bitext, labelling, whole.symbols)
    anchors = np.concatenate([corpus.anchors for corpus in (own, *borrowed)])
    del labelling, own, uncut, borrowed
    give_back()
    log.info(f"learned {len(patterns.rows):,} patterns and {len(edits):,} edits")
    counts = np.bincount(bitext.source.words, minlength=len(words))
    model = replace(
        model,
        symbols=whole.symbols,
        learned=build_levels(patterns, whole.symbols, counts > 0),
        learned_edits=edits,
        word_links=WordLinks(link_counts(whole.source, whole.target, links), jumps),
    )
    if not phrases:
        return model
    give_back()
    classes = cluster_words(whole.source, in_text, settings.word_classes)
    context = learn_context(
        whole.source, whole.target, anchors, words[:in_text], classes, jobs, bitext.source.size
    )
    known = {words[n]: int(counts[n]) for n in lone_words(patterns).tolist()}
    return replace(
        model,
        context=context,
        modifiers=learn_modifiers(whole.targets, closed[1].joiner, settings.modifiers),
        source_model=learn_source_model(bitext, closed[0], settings),
        known_words=KnownWords(known, shapes, name_cues(bitext.sources, bitext.targets), expected),
        swap=settings.swap_span,
    )


def _faithful(patterns: Extracted, model: Model, bitext: Bitext) -> Extracted:
    """Drop the patterns that would lose, add or change a number or markup."""
    sides, texts = (patterns.sources, patterns.targets), (model.source_text, model.target_text)
    return selected(patterns, ~unfaithful(sides, bitext.symbols.words, model.conservation, texts))
