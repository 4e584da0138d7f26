"""Looks up the learned translations of a source phrase, without a search."""

from bisect import bisect_left
from functools import lru_cache
from math import exp
from typing import NamedTuple

import numpy as np

from cascade.search.tables.tables import Tables
from cascade.support.arrays import offsets_of, ranges_of
from cascade.text.vocabulary import Sentences, Vocabulary

_FIELDS = ["first_target", "target_length", "count", "forward"]
_Row = tuple[int, int, float, float]


class Phrase(NamedTuple):
    """A target side with its training count and p(target|source). A slot is given by its index."""

    target: tuple[str | int, ...]
    times: float
    probability: float


class PhraseTable:
    def __init__(self, learned: Tables | None, symbols: Vocabulary) -> None:
        self._symbols = symbols
        levels = learned.levels.tolist() if learned else []
        self._root: int = next((root for root, _, is_phrases in levels if is_phrases), 0)
        if learned:  # Python indexes these views far faster than it does arrays.
            states, arcs = learned.states, learned.arcs
            self._first_arcs, self._arc_counts = states["first_arc"].data, states["arc_count"].data
            self._pattern_counts = states["input_epsilons"].data
            self._labels, self._next_states = arcs["ilabel"].data, arcs["nextstate"].data
            self._closed, self._targets = arcs["olabel"].data, learned.targets.data
            self._rows_of_patterns = learned.patterns[_FIELDS]
        self._state_after = lru_cache(1 << 16)(self._state_after_anew)
        self.of = lru_cache(1 << 16)(self._look_up)
        self.best = lru_cache(1 << 15)(self._best_anew)

    def has_word(self, word: str) -> bool:
        """Return whether the model knows the word, as a source word or as a target word."""
        return word in self._symbols.ids

    def _best_anew(self, word: str) -> tuple[str, ...]:
        """Return the likeliest translation of one word, or () if it has none."""
        rows = self._rows((word,))
        return tuple(map(str, self._phrase(min(rows, key=_cost)).target)) if rows else ()

    def has(self, source: tuple[str, ...]) -> bool:
        """Return whether the source phrase has a translation."""
        state = self._state_of(source)
        return bool(state and self._pattern_counts[state])

    def _state_of(self, source: tuple[str, ...]) -> int:
        """Return the state of the prefix tree that the words lead to, or 0."""
        state = self._root
        for word in source:
            state = state and self._state_after(state, word)
        return state

    def _state_after_anew(self, state: int, word: str) -> int:
        first, symbol = self._first_arcs[state], self._symbols.ids.get(word, -1)
        stop = first + self._arc_counts[state]
        place = bisect_left(self._labels, symbol, first, stop)
        return self._next_states[place] if place < stop and self._labels[place] == symbol else 0

    def _look_up(self, source: tuple[str, ...]) -> list[Phrase]:
        """Return the translations, likeliest first. A slot in `source` is a category's symbol."""
        return list(map(self._phrase, sorted(self._rows(source), key=_cost)))

    def _rows(self, source: tuple[str, ...]) -> list[_Row]:
        state = self._state_of(source)
        if not (state and self._pattern_counts[state]):
            return []
        first = self._closed[self._first_arcs[state]] - 1  # A state's patterns are neighbours.
        rows: list[_Row] = self._rows_of_patterns[
            first : first + self._pattern_counts[state]
        ].tolist()
        return rows

    def _phrase(self, row: _Row) -> Phrase:
        start, length, times, _ = row
        words, symbols = self._symbols.words, self._targets[start : start + length]
        target = [words[symbol] if symbol >= 0 else -1 - symbol for symbol in symbols]
        return Phrase(tuple(target), times, exp(-_cost(row)))


def _cost(row: _Row) -> float:
    return max(row[-1], 0)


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
