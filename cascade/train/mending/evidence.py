"""Counts how often the pairs bear a pattern out, without aligning or translating them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from cascade.grammar.pattern import ANY, Either, Pattern, Slot, Symbol
from cascade.train.mending.proposals import Words
from cascade.train.mending.trials import Line

Fillers = Mapping[str, Collection[Words]]  # what each category reads, or writes, in one line


class Evidence(NamedTuple):
    """The lines that have a pattern's source, and those of them that have its target too."""

    matched: frozenset[int]
    confirmed: frozenset[int]


class Witnesses:
    """Looks patterns up in both sides of some lines, whatever their capitals."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self._lines = lines
        self._sources = [_folded(line.source) for line in lines]
        self._targets = [_folded(line.wanted) for line in lines]
        self._with_word: dict[str, set[int]] = defaultdict(set)
        for number, words in enumerate(self._sources):
            for word in words:
                self._with_word[word].add(number)
        self._matched, self._fillers = cache(self._matched_anew), cache(self._fillers_anew)
        self.on = cache(self._on_anew)

    def _on_anew(self, pattern: Pattern) -> Evidence:
        def has_target(line: int) -> bool:
            return _holds(self._targets[line], pattern.target, lambda: self._fillers(line)[1])

        matched = self._matched(pattern.source)
        return Evidence(matched, frozenset(filter(has_target, matched)))

    def _matched_anew(self, side: tuple[Symbol, ...]) -> frozenset[int]:
        def has_source(line: int) -> bool:
            return _holds(self._sources[line], side, lambda: self._fillers(line)[0])

        needed = [self._with_word.get(s.casefold(), set()) for s in side if isinstance(s, str)]
        possible = set.intersection(*needed) if needed else range(len(self._lines))
        return frozenset(filter(has_source, possible))

    def _fillers_anew(self, number: int) -> tuple[Fillers, Fillers]:
        read: dict[str, set[Words]] = defaultdict(set)
        written: dict[str, set[Words]] = defaultdict(set)
        for label, start, end, outputs in self._lines[number].categories:
            read[label].add(self._sources[number][start:end])
            written[label].update(map(_folded, outputs))
        return read, written


def _folded(words: Sequence[str]) -> Words:
    return tuple(map(str.casefold, words))


def _holds(words: Words, side: Sequence[Symbol], fillers: Callable[[], Fillers]) -> bool:
    """Return whether some stretch of the words matches one side of a pattern."""
    ends: Collection[int] = range(len(words))
    for symbol in side:
        if isinstance(symbol, Slot) and symbol.label == ANY:
            ends = range(min(ends) + 1, len(words) + 1)
        else:
            if isinstance(symbol, Slot):
                rows = fillers().get(symbol.label, ())
            else:
                rows = [*map(_folded, symbol.options if isinstance(symbol, Either) else [[symbol]])]
            ends = {n + len(row) for row in rows for n in ends if words[n : n + len(row)] == row}
        if not ends:
            return False
    return True
