"""Learns the n-grams of the sources, where they repeat enough to tell a slip from new wording."""

from collections import Counter
from itertools import pairwise

from cascade.align.bitext import Bitext
from cascade.lm.compiling import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.model.source_model import RARE_WORD, SourceModel, class_of
from cascade.settings.training import TrainingSettings
from cascade.text.closed_words import ClosedWords
from cascade.text.tokenizer import Kind, kind_of


def learn_source_model(
    bitext: Bitext, closed: ClosedWords, training: TrainingSettings
) -> SourceModel | None:
    """Return None if too much of a new sentence would be unseen, by the Good-Turing estimate."""
    settings = training.source_model
    if len(bitext.source.words) >= training.large_corpus:
        return None
    pairs = dict(zip(map(tuple, bitext.sources), bitext.targets, strict=True))
    counts = Counter(word for source in pairs for word in source)
    if any(kind_of(word) is Kind.UNSPACED for word, _ in counts.most_common(20)):
        return None
    carried = Counter(w for s, t in pairs.items() for w in s if w[0].isupper() and w in t)
    kept = {word for word, count in counts.items() if count > 1 and 2 * carried[word] < count}
    rows = [[word if word in kept else class_of(word) for word in source] for source in pairs]
    neighbours = Counter(pair for row in rows for pair in pairwise(row))
    if (
        settings.caution + list(neighbours.values()).count(1)
        > settings.most_new_pairs * neighbours.total()
    ):
        return None
    rare = sum(row.count(RARE_WORD) for row in rows)
    short = [
        word
        for word, _ in counts.most_common()
        if word.isalpha() and word.islower() and len(word) <= settings.longest_function_word
        if word in kept and not closed.is_closed(word)
    ]
    return SourceModel(
        compile_ngrams(estimate(rows, settings.order)),
        tuple(short[: settings.function_words]),
        settings.caution + rare < settings.most_new_words * counts.total(),
    )
