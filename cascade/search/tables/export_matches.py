"""Matches a grammar's Thrax exports against a lattice, before the parser runs."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from cascade.grammar.grammar import Grammar
from cascade.grammar.written_words import WrittenWords
from cascade.search.lattice import Arc
from cascade.text.tokenizer import Kind, kind_of, run_together

LONGEST_SPAN = 30
MOST_OUTPUTS = 8
# This limits the paths into a position, for an export that accepts nearly anything.
_MOST_PATHS = 32


class ExportMatch(NamedTuple):
    """An export's match. `export` is its number, and also its row among the written patterns."""

    start: int
    end: int
    export: int
    source: tuple[str, ...]
    target: tuple[str, ...]
    cost: float
    lattice_cost: float


class _Reading(NamedTuple):
    outputs: list[tuple[int, tuple[str, ...], float]]
    going_on: list[int]  # the exports that could read further words


class ExportReader:
    """Matches the exports, and caches their results for recent word sequences, as most recur."""

    def __init__(
        self, grammar: Grammar, split: Callable[[str], list[str]], is_learned: Callable[[str], bool]
    ) -> None:
        """`is_learned` says whether training found a translation for a word."""
        self.exports, self._split = grammar.exports, split
        rewrites, self._only_unknown = map(grammar.labels_with, ("rewrite", "unknown"))
        self._readers = [n for n, each in enumerate(self.exports) if each.label not in rewrites]
        self._written = WrittenWords(grammar if self._only_unknown else Grammar())
        self._is_learned = is_learned
        self._read = lru_cache(1 << 16)(self._read_uncached)

    def matches(self, arcs: Sequence[Arc]) -> list[ExportMatch]:
        """Return the exports' matches in the lattice, sorted by end position like the arcs."""
        return list(self._matches(arcs)) if self.exports else []

    def _matches(self, arcs: Sequence[Arc]) -> Iterator[ExportMatch]:
        open_at: dict[int, list[tuple[int, tuple[str, ...], float]]] = {}
        for arc in arcs:
            if arc.stands_for:
                continue
            for start, before, cost in [(arc.start, (), 0.0), *open_at.get(arc.start, ())]:
                words, cost = (*before, arc.word), cost + arc.cost
                reading = self._read(words)
                for export, target, own_cost in reading.outputs:
                    yield ExportMatch(start, arc.end, export, words, target, own_cost, cost)
                if reading.going_on and len(words) < LONGEST_SPAN:
                    waiting = open_at.setdefault(arc.end, [])
                    if len(waiting) < _MOST_PATHS:
                        waiting.append((start, words, cost))

    def _is_known(self, word: str) -> bool:
        return word in self._written or self._is_learned(word)

    def _read_uncached(self, words: tuple[str, ...]) -> _Reading:
        live = self._read(words[:-1]).going_on if len(words) > 1 else self._readers
        if self._only_unknown and any(map(self._is_known, (words[-1], words[-1].lower()))):
            live = [n for n in live if self.exports[n].label not in self._only_unknown]
        texts = dict.fromkeys([" ".join(words), run_together(words)])
        gaps = (" ", "") if kind_of(words[-1]) is Kind.UNSPACED else (" ",)
        return _Reading(
            [
                (number, tuple(self._split(output)), cost)
                for number in live
                for text in texts
                for output, cost in self.exports[number].outputs(text, MOST_OUTPUTS)
            ],
            [
                number
                for number in live
                if any(
                    self.exports[number].may_continue(text, gap) for text in texts for gap in gaps
                )
            ],
        )
