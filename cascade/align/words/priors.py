"""What the default aligner believes of a pair of words beyond its own counts.

Rare words learn from the words that begin like them, and words that are spelled alike get a head
start. Both matter most in a small corpus or a language with many inflected forms.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cascade.align.words.cells import Cells
from cascade.support.arrays import Doubles, Floats, Ints, Longs
from cascade.support.memory.spilling import pieces
from cascade.text.spelling import signatures, similarity, stem_of
from cascade.text.tokenizer import Kind, kind_of
from cascade.text.vocabulary import Vocabulary

STEM_LENGTH = 4
STEM_WEIGHT = 10.0  # as so many occurrences of the given word
LEAST_SIMILARITY, SPELLING_WEIGHT = 0.4, 1.0
SMOOTHING = 0.5


def spelling_counts(cells: Cells, words: Sequence[str]) -> Floats:
    """A count from 0 to SPELLING_WEIGHT for each entry."""
    signed, alike = signatures(words), np.empty(len(cells.source_word), np.float32)
    for piece in pieces(len(alike), 400):
        alike[piece] = similarity(signed, cells.source_word[piece], cells.target_word[piece])
    counts: Floats = np.maximum(alike - LEAST_SIMILARITY, 0)
    counts *= SPELLING_WEIGHT / (1 - LEAST_SIMILARITY)
    return counts


def _stem(word: str) -> str:
    """Where training finds the words, one that begins like another is a phrase, and no form."""
    return word if kind_of(word) is Kind.UNSPACED else stem_of(word, STEM_LENGTH)


@dataclass(frozen=True)
class Priors:
    """In the lists, the first item belongs to the source side and the second to the target."""

    words: list[Ints]  # of each entry
    stem_pair: Longs  # of each entry
    stems: list[Longs]  # of each pair of stems
    share_of_stem: list[Floats]  # p(word|stem), by entry
    spelling: Floats

    @staticmethod
    def of(cells: Cells, words: Sequence[str]) -> "Priors":
        names = Vocabulary()
        stem = np.array([names.add(_stem(word)) for word in words], np.int64)
        keys = stem[cells.source_word] << 32 | stem[cells.target_word]
        keys, stem_pair = np.unique(keys, return_inverse=True)
        own, shares = [cells.source_word, cells.target_word], []
        for side, word in zip((cells.source, cells.target), own, strict=True):
            counts = np.bincount(side.words, minlength=len(words))
            share = counts / np.maximum(np.bincount(stem, counts), 1)[stem]
            shares.append(share.astype(np.float32)[word])
        stems = [keys >> 32, keys & 0xFFFFFFFF]
        return Priors(own, stem_pair, stems, shares, spelling_counts(cells, words))

    def lexicon(self, counts: Doubles, direction: int) -> Doubles:
        """The probability of each entry's emitted word, from the expected counts of its links."""
        counts = counts + self.spelling
        given, given_stem = self.words[direction], self.stems[direction]
        of_stems = np.bincount(self.stem_pair, counts, len(given_stem))
        of_stems *= (STEM_WEIGHT / (np.bincount(given_stem, of_stems) + SMOOTHING))[given_stem]
        totals = np.bincount(given, counts) + STEM_WEIGHT
        counts += of_stems[self.stem_pair] * self.share_of_stem[1 - direction]
        return counts / totals[given]
