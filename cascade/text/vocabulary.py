"""Words as integer ids, and a corpus as one flat array of them."""

from collections.abc import Iterable, Sequence
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from cascade.support.arrays import Flags, Ints, Longs, offsets_of
from cascade.text.rows import NumberedRows


class Vocabulary:
    """Numbers words from 0 in the order in which they come."""

    def __init__(self, words: Iterable[str] = ()) -> None:
        self.words = list(words)
        self.ids = dict(zip(self.words, count()))
        if len(self.ids) < len(self.words):  # A stored vocabulary is spared this second pass.
            self.words = list(self.ids)
            self.ids = dict(zip(self.words, count()))

    def __len__(self) -> int:
        return len(self.words)

    def add(self, word: str) -> int:
        """The word's id, which is new if the word is."""
        number = self.ids.setdefault(word, len(self.words))
        if number == len(self.words):
            self.words.append(word)
        return number

    def extend(self, new_words: Sequence[str]) -> None:
        """They must be distinct, and not here yet."""
        self.ids.update(zip(new_words, count(len(self.words))))
        self.words += new_words

    def copy(self) -> "Vocabulary":
        other = Vocabulary()
        other.words, other.ids = self.words.copy(), self.ids.copy()
        return other

    def encode(self, sentences: Iterable[Sequence[str]]) -> "Sentences":
        """Number the words of a corpus, adding those that are new."""
        if isinstance(sentences, NumberedRows):
            ids = np.fromiter(map(self.add, sentences.tokens), np.int32)
            return Sentences(ids[sentences.numbers], sentences.offsets)
        rows = list(sentences)
        for word in dict.fromkeys(chain.from_iterable(rows)):
            self.add(word)
        words = np.fromiter(map(self.ids.__getitem__, chain.from_iterable(rows)), np.int32)
        return Sentences(words, offsets_of([len(row) for row in rows]))


class Sentences(NamedTuple):
    """Sentence `n` is `words[offsets[n]:offsets[n + 1]]`."""

    words: Ints
    offsets: Longs

    @staticmethod
    def of(rows: Sequence[Sequence[int]]) -> "Sentences":
        words = np.fromiter((word for row in rows for word in row), np.int32)
        return Sentences(words, offsets_of([len(row) for row in rows]))

    @staticmethod
    def joined(parts: Sequence["Sentences"]) -> "Sentences":
        lengths = np.concatenate([np.diff(part.offsets) for part in parts])
        return Sentences(np.concatenate([part.words for part in parts]), offsets_of(lengths))

    @property
    def size(self) -> int:
        return len(self.offsets) - 1

    def row(self, number: int) -> Ints:
        return self.words[self.offsets[number] : self.offsets[number + 1]]

    def span(self, first: int, stop: int) -> slice:
        """Where the words of these sentences are."""
        return slice(self.offsets[first], self.offsets[stop])

    def part(self, first: int, stop: int) -> "Sentences":
        offsets = self.offsets[first : stop + 1]
        return Sentences(self.words[self.span(first, stop)], offsets - offsets[0])

    def holding(self, is_wanted: Flags) -> Flags:
        """For each sentence, whether it has a word whose id is flagged."""
        holds: Flags = np.diff(offsets_of(is_wanted[self.words])[self.offsets]) > 0
        return holds

    def only(self, is_kept: Flags) -> "Sentences":
        """Return the sentences with only the words at the flagged places."""
        return Sentences(self.words[is_kept], offsets_of(is_kept)[self.offsets])

    def keys(self) -> Longs:
        """Return a hash of each sentence."""
        places = np.arange(len(self.words)) - np.repeat(self.offsets[:-1], np.diff(self.offsets))
        factors = np.random.default_rng(0).integers(1 << 62, size=1 << 16)
        mixed = (self.words + (1 << 20)) * factors[places & 0xFFFF]
        return np.diff(offsets_of(mixed ^ mixed >> 29)[self.offsets])

    def prefix_tree(self) -> tuple[Longs, Longs, Longs]:
        """Return the parent and the symbol of each state after the root, and each row's last state.

        States are numbered breadth first, so the children of each come sorted by their symbols.
        """
        lengths = np.diff(self.offsets)
        reached = np.zeros(self.size, np.int64)
        going = np.arange(self.size)
        keys, count = [np.zeros(0, np.int64)], 1
        for depth in range(lengths.max(initial=0)):
            going = going[lengths[going] > depth]
            steps = reached[going] << 32 | self.words[self.offsets[going] + depth]
            distinct, which = np.unique(steps, return_inverse=True)
            reached[going] = count + which
            count += len(distinct)
            keys.append(distinct)
        joined = np.concatenate(keys)
        return joined >> 32, joined & 0xFFFFFFFF, reached
