"""Doubts the numbers whose value the grammar cannot vouch for."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from math import exp

from cascade.search.constraints import Span
from cascade.support.expressions import expression
from cascade.translate.requirements.base import Check, Requirement, Violation
from cascade.translate.resources import Resources
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.translation import Doubt

# The kinds of token. An article such as "un" counts as a number only between two others.
_DIGITS, _WORD, _ARTICLE, _OTHER = "d", "w", "a", "-"
_ROW = expression(f"[{_DIGITS}{_WORD}](?:{_ARTICLE}?[{_DIGITS}{_WORD}])+")
_IN_DIGITS = expression(r"\d+(?:[.,]\d+)*")
_THREE_PLACES = expression(r"\d{1,3}[.,]\d{3}")  # These may be thousands or decimals.


class UnreadNumbers(Requirement):
    """Finds number words side by side that no rule reads together, and unclear separators.

    Translated one by one, the words of "zwei Dutzend drei" need not give the same number.
    """

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        values = {value.label for value in resources.grammar.values}
        self._exports = [each for each in resources.grammar.exports if each.label in values]
        self._kind = lru_cache(1 << 14)(self._kind_anew)
        self.is_active = bool(values)

    def check(self, sentence: Sentence) -> Check | None:
        _, starts, words = sentence.readings
        runs = [run for run in self._runs(words) if not self._is_learned(words[slice(*run)])]
        matches = self.resources.builder.matches(sentence.readings) if runs else []
        spans, rows = [match.span for match in matches], []
        for first, end in runs:
            # Digits that end a phrase, as in "room 12 two nights", are no part of what follows.
            is_bound = any(a < starts[first] and b == starts[first + 1] for a, b in spans)
            start = first + (is_bound and self._kind(words[first]) == _DIGITS)
            if end - start > 1 and not any(
                a <= starts[start] and starts[end] <= b for a, b in spans
            ):
                rows.append(tuple(words[start:end]))
        rows += ((word,) for word in words if self._is_unclear(word))
        violations = [Violation(Doubt("value", row), is_certain=False) for row in rows]
        return (lambda _: violations) if violations else None

    def _runs(self, words: Sequence[str]) -> Iterator[Span]:
        """Yield the longest rows of several numbers. Digits alone keep their value anyway."""
        kinds = "".join(map(self._kind, words))
        for row in _ROW.finditer(kinds):
            if _WORD in row[0]:
                yield row.span()

    def _is_learned(self, row: Sequence[str]) -> bool:
        """Return whether the corpus has translated each two neighbours together."""
        return all(map(self.resources.phrases.of, pairwise(row)))

    def _is_unclear(self, word: str) -> bool:
        """Return whether the grammar leaves a separator here that it changes in "1,5"."""
        if not _THREE_PLACES.fullmatch(word):
            return False
        whole, cut = (
            {text for export in self._exports for text, _ in export.outputs(each)}
            for each in (word, word[:-2])
        )
        return whole == {word} and bool(cut - {word[:-2]})

    def _kind_anew(self, word: str) -> str:
        """A number word is listed as one, or is spelled as one by an export that is a value."""
        if _IN_DIGITS.fullmatch(word):
            return _DIGITS
        model = self.resources.model
        if model.source_text.closed_words.is_number(word):
            return _WORD
        costs = [
            cost
            for export in self._exports
            for text, cost in export.outputs(word)
            if text != word
            and any(map(model.target_text.closed_words.is_number, re.split("[ -]", text)))
        ]
        if not costs:
            return _OTHER
        is_likely = exp(-min(costs)) > self.resources.settings.values.least_word_probability
        return _WORD if is_likely else _ARTICLE
