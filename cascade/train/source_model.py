"""Learns the n-grams of the sources, where they repeat enough to tell a slip from new wording."""

from collections import Counter
from itertools import pairwise

from cascade.align.bitext import Bitext
from cascade.lm.compiling import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.model.source_model import RARE_WORD, SourceModel, class_of
from cascade.text.closed_words import ClosedWords
from cascade.text.tokenizer import Kind, kind_of
from cascade.train.corpus_size import is_large_corpus

ORDER = 4
# The most that may be new in a new sentence: of its pairs of neighbours, and of its words.
MOST_NEW_PAIRS, MOST_NEW_WORDS = 0.08, 0.004
# So many more are taken to be new than the corpus shows, since a small one shows little.
CAUTION = 30
FUNCTION_WORDS, LONGEST_FUNCTION_WORD = 12, 3


def learn_source_model(bitext: Bitext, closed: ClosedWords) -> SourceModel | None:
    """What was seen once in the distinct sentences estimates what will be new (Good and Turing)."""
    if is_large_corpus(len(bitext.source.words)):
        return None
    pairs = dict(zip(map(tuple, bitext.sources), bitext.targets, strict=True))
    counts = Counter(word for source in pairs for word in source)
    if any(kind_of(word) is Kind.UNSPACED for word, _ in counts.most_common(20)):
        return None
    carried = Counter(w for s, t in pairs.items() for w in s if w[0].isupper() and w in t)
    kept = {word for word, count in counts.items() if count > 1 and 2 * carried[word] < count}
    rows = [[word if word in kept else class_of(word) for word in source] for source in pairs]
    neighbours = Counter(pair for row in rows for pair in pairwise(row))
    if CAUTION + list(neighbours.values()).count(1) > MOST_NEW_PAIRS * neighbours.total():
        return None
    rare = sum(row.count(RARE_WORD) for row in rows)
    short = [
        word
        for word, _ in counts.most_common()
        if word.isalpha() and word.islower() and len(word) <= LONGEST_FUNCTION_WORD
        if word in kept and not closed.is_closed(word)
    ]
    return SourceModel(
        compile_ngrams(estimate(rows, ORDER)),
        tuple(short[:FUNCTION_WORDS]),
        CAUTION + rare < MOST_NEW_WORDS * counts.total(),
    )
