"""The source words of a grammar, which are neither guessed at nor hidden in a learned word."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import groupby

from cascade.grammar.grammar import Grammar
from cascade.grammar.packed import derived_words
from cascade.grammar.pattern import Pattern
from cascade.text.tokenizer import Kind, kind_of
from cascade.text.unspaced import units

_EXPORT_REACH = 12  # letters


class WrittenWords:
    """`word in WrittenWords(grammar)` says whether the grammar translates the word."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._words = grammar.source_words
        special = {trait.label for trait in grammar.traits}
        self._exports = [export for export in grammar.exports if export.label not in special]
        self._is_exported = lru_cache(1 << 14)(self._is_exported_anew)

    def __contains__(self, word: str) -> bool:
        return word in self._words or self._is_exported(word)

    def _is_exported_anew(self, word: str) -> bool:
        return any(output != word for export in self._exports for output, _ in export.outputs(word))

    def reads(self, word: str) -> bool:
        """Also if it leaves the word as it is."""
        return word in self._words or any(export.outputs(word) for export in self._exports)

    def cut(self, run: str) -> Iterator[str]:
        """A run of unspaced letters, cut round the longest stretches that the grammar reads."""
        letters, done, start = units(run), 0, 0
        while start < len(letters):
            if length := self._longest_term(letters[start : start + self._reach]):
                yield from ("".join(letters[done:start]), "".join(letters[start : start + length]))
                done = start + length
            start += length or 1
        yield "".join(letters[done:])

    def _longest_term(self, letters: tuple[str, ...]) -> int:
        stretches = ("".join(letters[:length]) for length in range(1, len(letters) + 1))
        found = (n for n, text in enumerate(stretches, 1) if text in self._runs or text in self)
        return max(found, default=0)

    @cached_property
    def _runs(self) -> frozenset[str]:
        return derived_words(_unspaced_runs, self._grammar.patterns)

    @cached_property
    def _reach(self) -> int:
        return max([_EXPORT_REACH * bool(self._exports), *map(len, self._runs)])


def _unspaced_runs(patterns: Sequence[Pattern]) -> Iterator[str]:
    for pattern in patterns:
        options = (row for symbol in pattern.source for row in getattr(symbol, "options", ()))
        for row in pattern.source, *options:
            runs = groupby(row, lambda s: isinstance(s, str) and kind_of(s) is Kind.UNSPACED)
            yield from ("".join(map(str, words)) for is_run, words in runs if is_run)
