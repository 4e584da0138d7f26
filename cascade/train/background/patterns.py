"""Extracts the patterns of background text, and puts them below those of the user's corpus."""

from collections.abc import Iterator, Sequence

import numpy as np

from cascade.align.words.links import Links
from cascade.model.aligned_text import AlignedText
from cascade.settings.training import BackgroundSettings, TrainingSettings
from cascade.support.arrays import Doubles, Longs
from cascade.train.patterns.aligned_corpus import AlignedCorpus
from cascade.train.patterns.dictionary import Entry
from cascade.train.patterns.extraction import extract_patterns
from cascade.train.patterns.pattern_sets import Extracted, joined, pattern_keys, selected
from cascade.train.patterns.word_costs import linked_words


def links_of(text: AlignedText) -> Links:
    return Links(text.link_sources.words, *text.link_targets)


def lexicon_of(text: AlignedText, settings: BackgroundSettings) -> Iterator[Entry]:
    """Yield each word with its usual translations, as entries that help to align another text."""
    source, target, counts, _ = linked_words(text.source, text.target, links_of(text))
    is_usual = counts >= settings.least_lexicon_share * np.bincount(source, counts)[source]
    for word, other in zip(source[is_usual].tolist(), target[is_usual].tolist(), strict=True):
        yield (text.words[word],), (text.words[other],)


def background_patterns(
    corpus: AlignedCorpus, number: int, settings: TrainingSettings, jobs: int | None
) -> Extracted:
    """Return the phrases of the nth background corpus.

    Its gaps, frames and repairs would make the model several times as large, and gain nothing.
    """
    limits = settings.patterns._replace(most_targets=settings.background.most_targets)
    # A phrase that was seen once is often all that a background has for a new word.
    settings = settings._replace(patterns=limits, large_corpus=len(corpus.source.words) + 1)
    patterns = extract_patterns(corpus, settings, phrases=True, gaps=False, jobs=jobs)
    patterns.rows["label"] = number
    return patterns


def interpolated(
    own: Extracted, borrowed: Sequence[Extracted], settings: BackgroundSettings
) -> Extracted:
    """Return each pattern once, from the first corpus that has it, with mixed probabilities.

    A corpus's interpolation weight is how often it has the given side. That of a background is
    bounded, so that no amount of it outvotes the user's corpus.
    """
    patterns = joined([own, *borrowed])
    rows, corpora = patterns.rows, patterns.rows["label"].astype(np.int64)
    sources, targets = patterns.sources.keys(), patterns.targets.keys()
    _, first, same = np.unique(pattern_keys(patterns), return_index=True, return_inverse=True)
    for name, keys in ("forward", sources), ("backward", targets):
        given = np.unique(keys, return_inverse=True)[1]
        _, leader, group = np.unique(given << 16 | corpora, return_index=True, return_inverse=True)
        counts = np.bincount(group, np.maximum(rows["count"], 1))
        bounded = settings.weight * counts / (counts + settings.half_weight_count)
        weights = np.where(corpora[leader] == 0, counts, bounded)
        shares = weights[group] / np.bincount(given[leader], weights)[given]
        rows[name] = -np.log(_summed(same, shares * np.exp(-rows[name].astype(np.float64))))
    is_kept = corpora == 0
    is_kept[first] = True
    return selected(patterns, is_kept)


def _summed(groups: Longs, probabilities: Doubles) -> Doubles:
    sums: Doubles = np.minimum(np.bincount(groups, probabilities)[groups], 1.0)
    return sums
