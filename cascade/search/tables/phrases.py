"""Looks up the learned translations of a source phrase, without a search."""

from bisect import bisect_left
from functools import lru_cache
from math import exp
from typing import NamedTuple

import numpy as np

from cascade.search.tables.tables import Tables
from cascade.support.arrays import offsets_of, ranges_of
from cascade.text.vocabulary import Sentences, Vocabulary


class Phrase(NamedTuple):
    """A target side with its training count and p(target|source). A slot is given by its index."""

    target: tuple[str | int, ...]
    times: float
    probability: float


class PhraseTable:
    def __init__(self, learned: Tables | None, symbols: Vocabulary) -> None:
        self._tables, self._symbols = learned, symbols
        levels = learned.levels.tolist() if learned else []
        self._root: int = next((root for root, _, is_phrases in levels if is_phrases), 0)
        if learned:
            self._first_arcs = learned.states["first_arc"]
            self._arc_counts = learned.states["arc_count"]
            self._labels = learned.arcs["ilabel"]
        self.of = lru_cache(1 << 16)(self._look_up)

    def has_word(self, word: str) -> bool:
        """Return whether the model knows the word, as a source word or as a target word."""
        return word in self._symbols.ids

    def best(self, word: str) -> tuple[str, ...]:
        """Return the likeliest translation of one word, or () if it has none."""
        return tuple(map(str, phrases[0].target)) if (phrases := self.of((word,))) else ()

    def _look_up(self, source: tuple[str, ...]) -> list[Phrase]:
        """Return the translations, likeliest first. A slot in `source` is a category's symbol."""
        tables, state = self._tables, self._root
        if tables is None or not state:
            return []
        for word in source:
            first, count = self._first_arcs[state], self._arc_counts[state]
            symbol = self._symbols.ids.get(word, -1)
            place = bisect_left(self._labels, symbol, first, first + count)
            if place == first + count or self._labels[place] != symbol:
                return []
            state = tables.arcs["nextstate"][place]
        first = self._first_arcs[state]
        closing = tables.arcs["olabel"][first : first + tables.states["input_epsilons"][state]]
        words, found = self._symbols.words, []
        for _, start, length, _, times, _, cost, _, _ in tables.patterns[closing - 1].tolist():
            symbols = tables.targets[start : start + length].tolist()
            target = tuple(words[symbol] if symbol >= 0 else -1 - symbol for symbol in symbols)
            found.append(Phrase(target, times, exp(-max(cost, 0))))
        return sorted(found, key=lambda phrase: -phrase.probability)


def sides_of(tables: Tables) -> tuple[Sentences, Sentences]:
    """Return the source and target sides of all learned patterns, read from the prefix tree."""
    states, arcs = tables.states, tables.arcs
    owner = np.repeat(np.arange(len(states)), states["arc_count"])
    is_last = arcs["olabel"] > 0
    parent, step = np.zeros((2, len(states)), np.int32)
    parent[arcs["nextstate"][~is_last]] = owner[~is_last]
    step[arcs["nextstate"][~is_last]] = arcs["ilabel"][~is_last]
    reached, going = owner[is_last], np.arange(len(tables.patterns))
    steps = []  # Walk back from the ends of the patterns to the roots, whose parent is state 0.
    while len(going := going[parent[reached[going]] > 0]):
        steps.append((going, step[reached[going]]))
        reached[going] = parent[reached[going]]
    lengths = np.zeros(len(tables.patterns), np.int64)
    for going, _ in steps:
        lengths[going] += 1
    sources = Sentences(np.empty(lengths.sum(), np.int32), offsets_of(lengths))
    for back, (going, symbols) in enumerate(steps, 1):
        sources.words[sources.offsets[going + 1] - back] = symbols
    lengths = tables.patterns["target_length"].astype(np.int64)
    places = ranges_of(tables.patterns["first_target"], lengths)
    return sources, Sentences(tables.targets[places], offsets_of(lengths))
