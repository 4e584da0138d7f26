"""From sentence pairs to a model (chapter 6): align, label, extract, estimate and tune."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from cascade.align.words import train_aligner
from cascade.grammar.grammar import Grammar
from cascade.grammar.loading import load_grammar
from cascade.lm.automaton import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.model.model import WORD_MODEL, Model, in_tokens_of
from cascade.search.features import FIXED_WEIGHTS
from cascade.support.paths import Paths, as_paths
from cascade.support.progress import log
from cascade.train.bitext import Bitext, Pairs, learn_conventions, tokenize_pairs, usable_pairs
from cascade.train.error_model import learn_edits
from cascade.train.extraction import extract_patterns
from cascade.train.instances import AlignedCorpus
from cascade.train.labelling import Labelling, label_corpus
from cascade.train.levels import build_levels
from cascade.train.lexical import lexical_costs, linked_words
from cascade.train.spans import LONGEST_PAIR
from cascade.train.tuning import tune_weights

DEFAULT_ORDER = 5
DEFAULT_WEIGHTS = {
    **FIXED_WEIGHTS,
    "backward": 0.4,
    "forward": 0.5,
    "lexical_backward": 0.3,
    "lexical_forward": 0.2,
    "rarity": 0.2,
    "words": -1.5,
    "swaps": 4.0,
    "edits": 1.0,
    WORD_MODEL: 1.0,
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
        encoding: of the grammars, if not UTF-8.
        jobs: threads (default: all cores). The model does not depend on it.
    """
    grammar = Grammar()
    if grammars:
        grammar = load_grammar(*as_paths(grammars), indir=indir, encoding=encoding)
    pairs = usable_pairs(pairs, "training")
    dev = None if dev is None else usable_pairs(dev, "development")
    model = Model(*learn_conventions(pairs, tokenized))
    model = replace(model, grammar=in_tokens_of(model, grammar.reversed() if reverse else grammar))
    bitext = tokenize_pairs(pairs, model.source_text, model.target_text)
    language_model = compile_ngrams(estimate(bitext.targets, order))

    log.info(f"aligning {len(pairs):,} pairs")
    words = bitext.symbols.words
    aligner = train_aligner(bitext.source, bitext.target, words, words, jobs=jobs)
    labelling = label_corpus(
        bitext, model.grammar, model.target_text.split, aligner, aligner.links(jobs=jobs), jobs
    )
    del aligner
    model = replace(
        learn_levels(model, bitext, labelling, jobs),
        language_models={WORD_MODEL: language_model},
        weights=DEFAULT_WEIGHTS,
    )
    return tune_weights(model, dev, jobs=jobs) if dev else model


def learn_levels(model: Model, bitext: Bitext, labelling: Labelling, jobs: int | None) -> Model:
    """The model with the patterns and the edits that a labelled corpus shows."""
    source, target, links = bitext.source, bitext.target, labelling.links
    lengths = np.maximum(np.diff(source.offsets), np.diff(target.offsets))
    if too_long := int((lengths > LONGEST_PAIR).sum()):
        log.warning(f"{too_long} pair(s) of over {LONGEST_PAIR} words give no patterns; split them")
    costs = lexical_costs(source, target, links)
    corpus = AlignedCorpus(source, target, links, *costs, labelling.holes, labelling.offsets)
    patterns = extract_patterns(corpus, phrases=True, gaps=False, jobs=jobs)
    edits = learn_edits(bitext, patterns, linked_words(source, target, links))
    log.info(f"learned {len(patterns.rows):,} patterns and {len(edits):,} edits")
    return replace(
        model,
        symbols=bitext.symbols,
        standings=labelling.standings,
        learned=build_levels(patterns, bitext.symbols),
        learned_edits=edits,
    )
