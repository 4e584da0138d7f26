"""Finds the values that the grammar reads in a source, and looks for each in a translation."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import exp

from cascade.grammar.grammar import Grammar, holding_labels
from cascade.grammar.packed import derived_words
from cascade.grammar.pattern import Either, Pattern, Slot, is_private
from cascade.grammar.symbols import category_symbol
from cascade.model.model import Model
from cascade.search.constraints import Constraints, Span
from cascade.search.lattice import Arc
from cascade.search.tables.phrases import PhraseTable
from cascade.text.glue import glued
from cascade.text.markup.enclosures import is_styling
from cascade.text.punctuation import is_punctuation
from cascade.text.tokenizer import Kind, kind_of
from cascade.text.unspaced import units
from cascade.translate.sentences.matches import Match, Matcher, PatternUse, Words
from cascade.translate.sentences.readings import Readings


@dataclass(frozen=True, eq=False)
class SourceValue:
    """The matches of `span` as a value, which the grammar translates only within `segment`."""

    span: Span
    segment: Span
    matches: tuple[Match, ...]


@dataclass(frozen=True)
class SourceValues:
    """The values of a sentence, longest first. Their spans count its `words` without the tags."""

    found: tuple[SourceValue, ...] = ()
    words: Words = ()
    spans: tuple[Span, ...] = ()  # Each word has this span in the lattice.
    lone: tuple[Match, ...] = ()  # These are the grammar's matches of single words.

    def in_lattice(self, span: Span) -> Span:
        return self.spans[span[0]][0], self.spans[span[1] - 1][1]


class ValueFinder:
    def __init__(
        self, grammar: Grammar, matcher: Matcher, phrases: PhraseTable, model: Model
    ) -> None:
        self._closed = model.target_text.closed_words
        self._settings = model.settings.translating.values
        self._grammar, self._matcher, self._phrases = grammar, matcher, phrases
        self._labels = {value.label for value in grammar.values}
        self._holders = holding_labels(grammar)
        self._is_value_word = lru_cache(1 << 14)(self._is_value_word_anew)

    def find(
        self, readings: Readings, constraints: Constraints, ruled: Iterable[Span]
    ) -> SourceValues:
        """Find the values of a sentence, except those that overlap the span of a person's rule."""
        arcs, starts, words = readings
        kept = [n for n, word in enumerate(words) if not is_styling(word)]
        number_of = {starts[n]: number for number, n in enumerate(kept)}
        plain = [
            Arc(number, number + 1, arc.word, arc.cost)
            for arc in arcs
            if not arc.stands_for and (number := number_of.get(arc.start)) is not None
            if arc.end == starts[kept[number] + 1]
        ]
        spans = tuple((starts[n], starts[n + 1]) for n in kept)
        values = SourceValues((), tuple(words[n] for n in kept), spans)
        by_span: dict[Span, list[tuple[Span, Match]]] = {}
        matches = self._matcher.matches(plain)
        values = replace(values, lone=tuple(each for each in matches if _length(each.span) == 1))
        for match in matches:
            if match.label in self._holders and not is_private(match.label):
                start, end = values.in_lattice(match.span)
                is_cut = end - start > 1 and not constraints.glued.isdisjoint((start, end))
                if not is_cut and not any(_overlap((start, end), span) for span in ruled):
                    for inner in self._values_in(match):
                        by_span.setdefault(inner.span, []).append((match.span, inner))
        found = (_value(span, own) for span, own in by_span.items())
        return replace(values, found=tuple(sorted(found, key=lambda value: -_length(value.span))))

    def _values_in(self, match: Match) -> Iterator[Match]:
        if match.label in self._labels:
            if _length(match.span) > 1 or self._is_likely(match):
                yield from [match] if match.outputs else ()
            return
        for child in dict.fromkeys(child for use in match.uses for child in use.children):
            if child and is_private(child.label) and child.label in self._holders:
                yield from self._values_in(child)

    def _is_likely(self, match: Match) -> bool:
        return any(exp(-use.cost) > self._settings.least_word_probability for use in match.uses)

    def lost(
        self, values: SourceValues, translation: Sequence[str], trusts_parts: bool = True
    ) -> list[SourceValue]:
        """Return the outermost values that the translation lacks.

        Where two readings overlap, the grammar does not know which is meant, and either will do.
        With `trusts_parts`, a value is excused if the corpus mostly gives a part of it another
        sense, as captions do with the title "Frau".
        """
        if not values.found:
            return []
        free: list[str | None] = [*_comparable(translation)]
        places: dict[SourceValue, Span | None] = {}
        for value in values.found:
            if not any(_overlap(value.span, other.span) for other in places):
                place = self._take(value, values, free)
                if place or not (
                    self._is_excused(value, values, free)
                    or (trusts_parts and self._has_idiomatic_part(value, values.words))
                ):
                    places[value] = place
        inside = {number for value in places for number in range(*value.span)}
        rest = [word for number, word in enumerate(values.words) if number not in inside]
        lone = [match for match in values.lone if match.span[0] not in inside]
        return [
            value
            for value, place in places.items()
            if place is None
            or any(
                self._is_stray(free[n], rest, lone)
                for n in (place[0] - 1, place[1])
                if 0 <= n < len(free)
            )
        ]

    def _is_stray(self, word: str | None, sources: Sequence[str], lone: Sequence[Match]) -> bool:
        """Return whether a word could extend a value, as in "two two five", and has no source."""
        if word is None or word in _comparable(sources) or not self._is_value_word(word):
            return False
        likely = (match for match in lone if self._is_likely(match))
        if any((word,) == _comparable(each) for match in likely for each in match.outputs[:1]):
            return False
        phrases = (phrase for source in sources for phrase in self._phrases.of((source,)))
        return not any(
            probability >= self._settings.least_wording_probability
            and word in _comparable(map(str, target))
            for target, _, probability in phrases
        )

    def _is_excused(self, value: SourceValue, values: SourceValues, free: list[str | None]) -> bool:
        rivals = (
            other
            for other in values.found
            if _overlap(value.span, other.span)
            and not any(v is not other and _holds(v.span, other.span) for v in values.found)
        )
        is_ambiguous = any(o is not value and self._take(o, values, list(free)) for o in rivals)
        return is_ambiguous or self._is_idiom(value, values.words)

    def _take(
        self, value: SourceValue, values: SourceValues, free: list[str | None]
    ) -> Span | None:
        """Strike the value out of the translation's `free` words, and return where it stood."""
        for wording in self._wordings(value, values.words):
            for start in range(len(free) - len(wording) + 1):
                if tuple(free[start : start + len(wording)]) == wording:
                    free[start : start + len(wording)] = [None] * len(wording)
                    return start, start + len(wording)
        return None

    def _wordings(self, value: SourceValue, words: Words) -> Iterator[Words]:
        """Yield the grammar's wordings, then the corpus's that use the same value words."""
        outputs = [output for match in value.matches for output in match.outputs]
        yield from sorted(map(_comparable, outputs), key=len, reverse=True)
        own = [self._value_words(output) for output in outputs]
        for wording in self._learned_wordings(value, words):
            if self._value_words(wording) in own and (comparable := _comparable(wording)):
                yield comparable

    def _learned_wordings(self, value: SourceValue, words: Words) -> Iterator[Words]:
        def consistent(source: Words) -> Iterator[tuple[str | int, ...]]:
            for target, times, probability in self._phrases.of(source):
                is_likely = probability >= self._settings.least_wording_probability
                if is_likely and times >= self._settings.least_wording_count:
                    yield target

        yield from (tuple(map(str, each)) for each in consistent(words[slice(*value.span)]))
        for use in (use for match in value.matches for use in match.uses if use.children):
            for target in consistent(_source_side(use)):
                yield from use.fill(target)

    def _is_idiom(self, value: SourceValue, words: Words) -> bool:
        """Return whether the corpus mostly translates the words without any value."""
        (start, end), reach = value.span, range(self._settings.idiom_context + 1)
        outputs = [output for match in value.matches for output in match.outputs]
        around = {(max(start - left, 0), end + right) for left in reach for right in reach}
        return any(self._lacks_value(words[slice(*span)], outputs) for span in around)

    def _has_idiomatic_part(self, value: SourceValue, words: Words) -> bool:
        parts = (
            child
            for match in value.matches
            for use in match.uses
            for child in use.children
            if child and not is_private(child.label)
        )
        return any(self._lacks_value(words[slice(*part.span)], part.outputs) for part in parts)

    def _lacks_value(self, source: Words, outputs: Sequence[Words]) -> bool:
        phrases, own = self._phrases.of(source), [set(_comparable(each)) for each in outputs]
        lacking = 0.0
        for target, times, _ in phrases:
            words = tuple(map(str, target))
            if not self._value_words(words) and not any(o <= set(_comparable(words)) for o in own):
                lacking += times
        is_consistent = any(phrase.times >= self._settings.least_idiom_count for phrase in phrases)
        total = sum(phrase.times for phrase in phrases)
        return is_consistent and lacking > self._settings.idiom_share * total

    def _value_words(self, words: Words) -> list[str]:
        return sorted(word.casefold() for word in words if self._is_value_word(word))

    def _is_value_word_anew(self, word: str) -> bool:
        """Return whether a target word is a number, or alone translates a part of some value."""
        if word.casefold() in self._lone_targets or self._closed.is_number(word):
            return True
        is_numeric = any(map(str.isdigit, word))
        return is_numeric or any(export.outputs(word) for export in self._reversed.exports)

    @cached_property
    def _reversed(self) -> Grammar:
        return self._grammar.below(self._labels).swapped()

    @cached_property
    def _lone_targets(self) -> frozenset[str]:
        return derived_words(_lone_words, self._reversed.patterns)


def _lone_words(patterns: Sequence[Pattern]) -> Iterator[str]:
    lone = (pattern.source[0] for pattern in patterns if len(pattern.source) == 1)
    return (word.casefold() for word in lone if isinstance(word, str))


def _value(span: Span, readings: list[tuple[Span, Match]]) -> SourceValue:
    """Make a value from its matches, each given with the span of a category that contains it."""
    shortest: dict[Match, Span] = {}
    for segment, match in sorted(readings, key=lambda each: _length(each[0])):
        shortest.setdefault(match, segment)
    return SourceValue(span, max(shortest.values(), key=_length), tuple(shortest))


def _source_side(use: PatternUse) -> Words:
    """Return a pattern's source symbols, taking the first alternative of each group."""
    rows = (
        s.options[0]
        if isinstance(s, Either)
        else [category_symbol(s.label) if isinstance(s, Slot) else s]
        for s in use.pattern.source
    )
    return tuple(word for row in rows for word in row)


def _comparable(tokens: Iterable[str]) -> Words:
    """Drop case, punctuation and markup, and cut an unspaced script into its letters."""
    return tuple(
        part
        for token in glued(list(tokens))
        if token.isalpha() or not (is_punctuation(token) or is_styling(token))
        for part in (units(token) if kind_of(token) is Kind.UNSPACED else [token.casefold()])
    )


def _length(span: Span) -> int:
    return span[1] - span[0]


def _overlap(first: Span, second: Span) -> bool:
    return first[0] < second[1] and second[0] < first[1]


def _holds(outer: Span, inner: Span) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]
