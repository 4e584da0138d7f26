"""A translation does not put a grammar's own words together in a way that its agreement forbids."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from cascade.grammar.features import agreeing_labels, view_of
from cascade.grammar.pattern import Slot
from cascade.translate.requirements.base import Check, Requirement, Violation
from cascade.translate.resources import Resources
from cascade.translate.result import Candidate
from cascade.translate.sentences.matches import Match, PatternUse
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.translation import Doubt


class Agreement(Requirement):
    """Lets the search word a phrase as the corpus does, and leaves a wrong one to the grammar."""

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._labels = agreeing_labels(resources.grammar)
        self.is_active = bool(self._labels) and resources.translates_prose

    def check(self, sentence: Sentence) -> Check | None:
        (_, starts, words), matches = sentence.readings, self.resources.builder.matches
        found = {(match.label, match.span): match for match in matches(sentence.readings)}
        phrases = [
            match
            for match in found.values()
            if match.label in self._labels and not view_of(match.label)
            if sum(match.span[0] <= start < match.span[1] for start in starts) > 1
        ]

        def violations(candidate: Candidate) -> list[Violation]:
            writer = _Writer(candidate.pieces[0].words, found)
            wrong = [match for match in phrases if writer.breaks_agreement(match)]
            return [
                Violation(Doubt("agreement", tuple(_within(words, starts, match))), match.span)
                for match in sorted(wrong, key=lambda match: match.span[0] - match.span[1])
            ]

        return violations if phrases else None

    def tighten(self, sentence: Sentence, violations: Sequence[Violation]) -> Sentence | None:
        bound = sentence.constraints.binding([violation.cause for violation in violations])
        return replace(sentence, constraints=bound) if bound != sentence.constraints else None


def _within(words: Sequence[str], starts: Sequence[int], match: Match) -> list[str]:
    return [w for w, start in zip(words, starts, strict=False) if start in range(*match.span)]


class _Writer:
    """Finds the stretches of a translation that a match could have written."""

    def __init__(self, words: Sequence[str], matches: dict[tuple[str, tuple[int, int]], Match]):
        self._words, self._matches = [word.casefold() for word in words], matches
        self._ends = cache(self._ends_anew)

    def breaks_agreement(self, match: Match) -> bool:
        """Return whether the translation has the match's words only if features are ignored."""
        loose, strict = (
            any(self._ends(match, start, is_loose) - {start} for start in range(len(self._words)))
            for is_loose in (True, False)
        )
        return loose and not strict

    def _ends_anew(self, match: Match, start: int, is_loose: bool) -> frozenset[int]:
        if is_loose and (view := view_of(match.label)):
            match = self._matches.get((view[0], match.span), match)
        return frozenset().union(*(self._after(use, start, is_loose) for use in match.uses))

    def _after(self, use: PatternUse, start: int, is_loose: bool) -> set[int]:
        places = {start}
        for symbol in use.exported or use.pattern.target:
            if not isinstance(symbol, Slot):
                word = [str(symbol).casefold()]
                places = {n + 1 for n in places if self._words[n : n + 1] == word}
            elif child := use.children[symbol.index]:
                places = {end for n in places for end in self._ends(child, n, is_loose)}
            else:
                return set()
        return places
