"""Tells which words of either language negate, and whether a translation keeps a negation.

A language's closed words are the start, and training adds what the corpus shows
(`train/negations.py`). Words are compared without case.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import takewhile
from typing import Any, NamedTuple

from cascade.text.closed_words import ClosedWords

Words = tuple[str, ...]


class LearnedNegators(NamedTuple):
    """What a corpus shows of how one of its languages negates."""

    words: Words = ()
    affixes: Words = ()  # Each is a regular expression that is searched for in a word.
    exceptions: Words = ()  # These have such an affix and do not negate.
    partial: Words = ()  # These nearly always come with a second negator, as French "ne" does.
    implied: Words = ()  # The other language often says these with a negation.


class LearnedNegation(NamedTuple):
    source: LearnedNegators = LearnedNegators()
    target: LearnedNegators = LearnedNegators()
    # Several pairs translate these source words as these target words. One side is negated.
    rewordings: tuple[tuple[Words, Words], ...] = ()

    @staticmethod
    def from_json(data: Any) -> "LearnedNegation":
        source, target, rewordings = data or ((), (), ())
        ours, theirs = (LearnedNegators(*map(_words, side)) for side in (source, target))
        return LearnedNegation(ours, theirs, tuple((_words(a), _words(b)) for a, b in rewordings))


def _words(data: Sequence[Any]) -> Words:
    return tuple(map(str, data))


def keys_of(words: Sequence[str]) -> Words:
    return tuple(word.lower().replace("’", "'") for word in words)


def scope_of(words: Sequence[str], negator: int, most: int) -> set[int]:
    """Return the places of a negator and of the next few words of its clause."""
    following = range(negator + 1, min(negator + 1 + most, len(words)))
    return {negator, *takewhile(lambda place: words[place][0].isalpha(), following)}


class Negators:
    """The words and the affixes by which one language negates."""

    def __init__(self, closed: ClosedWords, learned: LearnedNegators) -> None:
        self._closed, self._words = closed, frozenset(learned.words)
        self._exceptions, self._implied = frozenset(learned.exceptions), frozenset(learned.implied)
        self._affixes, self.partial = (
            (*closed.affixes, *closed.hints, *learned.affixes),
            frozenset(learned.partial),
        )
        self.are_known = bool(closed.has_negations or self._words or self._affixes)
        self.negates = lru_cache(1 << 16)(self._negates_anew)

    def is_negation_word(self, word: str) -> bool:
        """Return whether the whole word is a negator, and not merely has a negative affix."""
        return self._closed.is_negation(word) or word.lower() in self._words

    def has_affix(self, word: str) -> bool:
        return word.isalpha() and any(re.search(each, word.lower()) for each in self._affixes)

    def _negates_anew(self, word: str) -> bool:
        is_affixed = self.has_affix(word) and word.lower() not in self._exceptions
        return is_affixed or self.is_negation_word(word.partition("-")[0] or word)

    def implies(self, word: str) -> bool:
        """Return whether the other language may say the word with a negation."""
        return self._closed.implies_negation(word) or word.lower() in self._implied


class Negation:
    """Compares the negations of a source and a target, which may be sentences or patterns."""

    def __init__(self, source: ClosedWords, target: ClosedWords, learned: LearnedNegation) -> None:
        self.source, self.target = (
            Negators(source, learned.source),
            Negators(target, learned.target),
        )
        self._rewordings = learned.rewordings

    def lost(self, source: Sequence[str], target: Sequence[str]) -> list[str]:
        """Return the source's negators if the target has none, and is no known rewording."""
        negators = list(filter(self.source.negates, source))
        is_kept = not negators or any(map(self.target.negates, target))
        return [] if is_kept or self._is_reworded(source, target) else negators

    def invented(self, source: Sequence[str], target: Sequence[str]) -> list[str]:
        """Return the target's negators if no word of the source accounts for them."""
        negators = [word for word in target if self.target.negates(word) and word not in source]
        if not (negators and self.source.are_known):
            return []
        is_due = any(self.source.negates(word) or self.source.implies(word) for word in source)
        return [] if is_due or self._is_reworded(source, target) else negators

    def is_faithful(self, source: Sequence[str], target: Sequence[str]) -> bool:
        """Return whether a pattern may be used. It may drop a partial negator, such as "ne"."""
        loses = (
            self.target.are_known and {*keys_of(self.lost(source, target))} - self.source.partial
        )
        return not (loses or self.invented(source, target))

    def _is_reworded(self, source: Sequence[str], target: Sequence[str]) -> bool:
        line, written = f" {' '.join(keys_of(source))} ", set(keys_of(target))
        return any(
            f" {' '.join(read)} " in line and written.issuperset(wrote)
            for read, wrote in self._rewordings
        )
