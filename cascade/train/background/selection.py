"""Selects from a large background what resembles the user's corpus."""

import re
from collections.abc import Sequence

import numpy as np

from cascade.align.bitext import Pairs
from cascade.lm.resemblance import resemblance
from cascade.settings.training import BackgroundSettings
from cascade.support.arrays import Longs, offsets_of
from cascade.text.rows import NumberedRows
from cascade.text.vocabulary import Sentences, Vocabulary

# In the scripts of East Asia, which have no spaces, each letter counts as a word.
_WORD = re.compile(r"[^\W\d_\u2e80-\ua4cf]+|[^\W\d_]")


def plain_words(line: str) -> list[str]:
    """Return the words of a line in lower case, far faster than the tokenizer would."""
    return _WORD.findall(line.lower())


def most_fitting(
    own: Sequence[Sentences], general: Sequence[Sentences], most: int, settings: BackgroundSettings
) -> Longs:
    """Return the numbers of the general pairs to keep, with at most `most` words on the first side.

    New text is full of words that the corpus lacks. So a part of the room goes to the pairs that
    are less like the corpus, but have a word that the chosen ones have too seldom.
    """
    side = general[0]
    lengths = np.diff(side.offsets)
    if lengths.sum() <= most:
        return np.arange(side.size)
    order = np.argsort(-sum(map(resemblance, own, general), np.zeros(side.size)), kind="stable")
    ranks = np.repeat(np.argsort(order), lengths)
    by_word = np.lexsort((ranks, side.words))
    times_before = (
        np.arange(len(by_word)) - offsets_of(np.bincount(side.words))[side.words[by_word]]
    )
    is_early = offsets_of(lengths[order])[1:] <= settings.share_by_resemblance * most
    is_early[ranks[by_word[times_before < settings.examples_of_a_word]]] = True
    order = np.append(order[is_early], order[~is_early])
    return np.sort(order[offsets_of(lengths[order])[1:] <= most])


def preselected(own: Pairs, general: Pairs, side: int, settings: BackgroundSettings) -> Pairs:
    """Return the pairs that are worth tokenizing and aligning, judged by the words of one side."""
    if sum(len(pair[side]) for pair in general) <= settings.most_read_words:
        return general
    words = Vocabulary()
    ours, theirs = (
        words.encode(NumberedRows(plain_words(pair[side]) for pair in pairs))
        for pairs in (own, general)
    )
    kept = most_fitting([ours], [theirs], settings.most_read_words, settings)
    return [general[number] for number in kept.tolist()]
