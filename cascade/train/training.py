"""From sentence pairs to a model (chapter 6): align, label, extract, estimate and tune."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cascade.align.links import Links
from cascade.context.learning import learn_context
from cascade.grammar.grammar import Grammar
from cascade.grammar.loading import load_grammar
from cascade.lm.automaton import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.model.model import CLASS_MODEL, WORD_MODEL, Model, in_tokens_of
from cascade.search.features import FIXED_WEIGHTS
from cascade.support.errors import InputError, Place
from cascade.support.paths import Paths, as_paths
from cascade.support.progress import log
from cascade.text.classes import cluster_words
from cascade.text.known_words import KnownWords, carried_shapes
from cascade.train.bitext import Bitext, Pairs, learn_conventions, tokenize_pairs, usable_pairs
from cascade.train.dictionary import joined, lone_words, word_patterns
from cascade.train.error_model import learn_edits
from cascade.train.extraction import extract_patterns
from cascade.train.instances import AlignedCorpus
from cascade.train.labelling import label_corpus
from cascade.train.levels import build_levels
from cascade.train.lexical import anchors_of, lexical_costs, linked_words
from cascade.train.segmenting import segment_pairs
from cascade.train.spans import LONGEST_PAIR
from cascade.train.tuning import tune_weights

DEFAULT_ORDER = 5
X = dict(split=1, gaps=1, swap=12, context=1, classes=100, corder=5, words=1, guess=1, sclasses=100)
ALIGNMENTS = "alignments"  # what errors call that argument
DEFAULT_WEIGHTS = {
    **FIXED_WEIGHTS,
    "phrase": 0.3,
    "backward": 0.65,
    "forward": 0.7,
    "lexical_backward": 0.2,
    "lexical_forward": 0.0,
    "rarity": 0.0,
    "context": 0.6,
    "omission": 0.45,
    "order": 0.3,
    "words": -1.8,
    "swaps": 2.5,
    CLASS_MODEL: 0.55,
    "edits": 0.7,
    WORD_MODEL: 0.7,
}


def train_model(
    pairs: Pairs,
    grammars: Paths = (),
    *,
    dev: Pairs | None = None,
    tokenized: bool = False,
    reverse: bool = False,
    indir: str | Path | None = None,
    order: int = DEFAULT_ORDER,
    segment: bool = False,
    alignments: Sequence[Iterable[tuple[int, int]]] | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
) -> Model:
    """Train a model on (source, target) pairs, such as `read_corpus` gives.

    Args:
        grammars: `.grm` files, folders or shipped names for the lower levels.
        dev: other pairs to tune the weights on.
        tokenized: split on white space and change nothing, now and when translating.
        reverse: use `grammars` from target to source.
        indir: where else `grammars` look for their files.
        order: of the n-gram model, from 1 to 6.
        alignments: for each pair its (source, target) links from 0, in place of our own.
        segment: first split long pairs at punctuation.
        encoding: of the grammars, if not UTF-8.
        jobs: threads (default: all cores). The model does not depend on it.
    """
    grammar = load_lower_levels(grammars, reverse, indir, encoding)
    dev = None if dev is None else usable_pairs(dev, "development")
    model, bitext = begin_model(pairs, grammar, tokenized, order)
    links = None
    if alignments is not None:
        if segment:
            raise InputError("given alignments belong to whole pairs, so these cannot be segmented")
        links = _given_links(pairs, alignments, bitext)
    if segment:
        bitext = segment_pairs(bitext, bitext.aligner(jobs))
    model = learn_levels(model, bitext, jobs, links=links)
    return tune_weights(model, dev, jobs=jobs) if dev else model


def _given_links(pairs: Pairs, rows: Sequence[Iterable[tuple[int, int]]], bitext: Bitext) -> Links:
    if len(rows) != len(pairs):
        cause = f"there are {len(rows)} lines of links for {len(pairs)} pairs"
        raise InputError(cause, Place(ALIGNMENTS, min(len(rows), len(pairs)) + 1))
    numbers = [n for n, (source, target) in enumerate(pairs) if source.strip() and target.strip()]
    kept = [list(rows[number]) for number in numbers]
    for number, row, source, target in zip(
        numbers, kept, bitext.sources, bitext.targets, strict=True
    ):
        for i, j in row:
            if not (0 <= i < len(source) and 0 <= j < len(target)):
                sizes = f"{len(source)} and {len(target)} tokens"
                cause = f"the link {i}-{j} lies outside a pair of {sizes}"
                raise InputError(
                    f"{cause}; the source position comes first", Place(ALIGNMENTS, number + 1)
                )
    return Links.of(kept)


def load_lower_levels(
    grammars: Paths, reverse: bool, indir: str | Path | None, encoding: str | None
) -> Grammar:
    if not grammars:
        return Grammar()
    grammar = load_grammar(*as_paths(grammars), indir=indir, encoding=encoding)
    return grammar.reversed() if reverse else grammar


def begin_model(
    pairs: Pairs, grammar: Grammar, tokenized: bool, order: int
) -> tuple[Model, Bitext]:
    """A model with text conventions, the grammar and n-grams; and the text in its tokens."""
    pairs = usable_pairs(pairs, "training")
    model = Model(*learn_conventions(pairs, tokenized))
    bitext = tokenize_pairs(pairs, model.source_text, model.target_text)
    model = replace(
        model,
        grammar=in_tokens_of(model, grammar),
        language_models={WORD_MODEL: compile_ngrams(estimate(bitext.targets, order))},
        weights=DEFAULT_WEIGHTS,
    )
    return model, bitext


def learn_levels(
    model: Model,
    bitext: Bitext,
    jobs: int | None,
    *,
    phrases: bool = True,
    links: Links | None = None,
) -> Model:
    """The model with the patterns and the edits that the corpus shows."""
    log.info(f"aligning {len(bitext.sources):,} pairs")
    aligner = bitext.aligner(jobs)
    shapes = carried_shapes(bitext.sources, bitext.targets)
    links = links or aligner.links(jobs)
    labelling = label_corpus(bitext, model.grammar, model.target_text.split, aligner, links, jobs)
    source, target, links = bitext.source, bitext.target, labelling.links
    lengths = np.maximum(np.diff(source.offsets), np.diff(target.offsets))
    if too_long := int((lengths > LONGEST_PAIR).sum()):
        log.warning(f"{too_long} pair(s) of over {LONGEST_PAIR} words give no patterns; split them")
    costs = lexical_costs(source, target, links)
    anchors = anchors_of(source, target, links)
    corpus = AlignedCorpus(
        source, target, links, *costs, anchors, labelling.holes, labelling.offsets
    )
    patterns = extract_patterns(
        corpus, phrases=phrases, gaps=phrases and bool(X["gaps"]), jobs=jobs
    )
    edits = learn_edits(bitext, patterns, linked_words(source, target, links))
    if phrases and X["words"]:
        patterns = joined([patterns, word_patterns(patterns, aligner)])
    words = bitext.symbols.words
    counts = np.bincount(source.words)
    known = KnownWords(
        {words[n]: int(counts[n]) for n in lone_words(patterns).tolist()} if X["guess"] else {},
        shapes,
    )
    context = (
        learn_context(
            source, target, anchors, words, cluster_words(source, len(words), X["sclasses"]), jobs
        )
        if X["context"]
        else None
    )
    language_models = dict(model.language_models)
    if X["classes"]:
        classes = cluster_words(target, len(words), X["classes"])
        class_of = {words[n]: str(classes[n]) for n in np.unique(target.words).tolist()}
        text = ([class_of[word] for word in row] for row in bitext.targets)
        language_models[CLASS_MODEL] = replace(
            compile_ngrams(estimate(text, X["corder"])), class_of=class_of
        )
    log.info(f"learned {len(patterns.rows):,} patterns and {len(edits):,} edits")
    return replace(
        model,
        symbols=bitext.symbols,
        standings=labelling.standings,
        learned=build_levels(patterns, bitext.symbols),
        learned_edits=edits,
        context=context,
        known_words=known,
        language_models=language_models,
        swap=X["swap"],
    )
