"""Tokenized sentence pairs with their word links, in the form in which a model keeps them."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cascade.support.arrays import Longs, offsets_of, ranges_of
from cascade.text.vocabulary import Sentences, Vocabulary


class AlignedText(NamedTuple):
    """Pairs as numbers into `words`. Text in the target language alone has empty sources.

    Row n of `link_sources` and of `link_targets` has the two ends of each link of pair n.
    """

    words: Sequence[str]
    source: Sentences
    target: Sentences
    link_sources: Sentences
    link_targets: Sentences

    @property
    def sides(self) -> tuple[Sentences, Sentences, Sentences, Sentences]:
        return self.source, self.target, self.link_sources, self.link_targets

    def turned(self) -> "AlignedText":
        """Return the pairs from target to source, with their links sorted again."""
        source, target = self.link_targets, self.link_sources
        pairs = np.repeat(np.arange(source.size), np.diff(source.offsets))
        order = np.lexsort((target.words, source.words, pairs))
        links = (side._replace(words=side.words[order]) for side in (source, target))
        return AlignedText(self.words, self.target, self.source, *links)

    def word_counts(self, side: int) -> Counter[str]:
        """Count the words of the sources, which are side 0, or those of the targets."""
        times = np.bincount(self.sides[side].words).tolist()
        return Counter({word: n for word, n in zip(self.words, times, strict=False) if n})

    def picked(self, numbers: Longs) -> "AlignedText":
        """Return the pairs that have these numbers."""

        def rows(side: Sentences) -> Sentences:
            lengths = np.diff(side.offsets)[numbers]
            places = ranges_of(side.offsets[numbers], lengths)
            return Sentences(side.words[places], offsets_of(lengths))

        return AlignedText(self.words, *map(rows, self.sides))

    def numbered_in(self, symbols: Vocabulary) -> "AlignedText":
        """Return the text with the numbers of `symbols`, to which its new words are added."""
        used = np.flatnonzero(np.bincount(np.append(self.source.words, self.target.words)))
        ids = np.zeros(len(self.words), np.int32)
        ids[used] = [symbols.add(self.words[number]) for number in used.tolist()]
        source, target = (side._replace(words=ids[side.words]) for side in self.sides[:2])
        return self._replace(words=symbols.words, source=source, target=target)


def concatenated(texts: Sequence[AlignedText], symbols: Vocabulary) -> AlignedText:
    """Return the pairs of all the texts, numbered in `symbols`."""
    columns = zip(*(text.numbered_in(symbols).sides for text in texts), strict=True)
    return AlignedText(symbols.words, *map(Sentences.joined, columns))


@dataclass(frozen=True)
class Corpus:
    """A named text, which is read on first use, since only training needs it."""

    name: str
    read: Callable[[], AlignedText]

    @staticmethod
    def of(name: str, text: AlignedText) -> "Corpus":
        return Corpus(name, lambda: text)

    def __reduce__(self) -> tuple[Any, ...]:
        return Corpus.of, (self.name, self.text)

    @cached_property
    def text(self) -> AlignedText:
        return self.read()


def background_label(number: int) -> str:
    """Return the label of the patterns that come from a model's nth background corpus, from 1."""
    return "BACKGROUND" if number == 1 else f"BACKGROUND_{number}"
