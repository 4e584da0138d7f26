"""A number or a placeholder stays beside its noun, as in "page 3" and "%d pages"."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress, count, islice

from cascade.search.lattice import Arc
from cascade.text.known_words import telling_stem
from cascade.text.markup.conservation import guard_of, is_amount, is_prose
from cascade.text.markup.enclosures import is_styling
from cascade.text.spelling import folded
from cascade.translate.requirements.base import Check, Requirement, Violation
from cascade.translate.resources import Resources
from cascade.translate.result import Candidate
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.translation import Doubt


class CountedNouns(Requirement):
    """Lets the first search move all words, and then glues a number to the noun that it left."""

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._settings, self.is_active = resources.settings.values, bool(resources.model.learned)

    def check(self, sentence: Sentence) -> Check | None:
        _, starts, words = sentence.readings
        if not (places := list(compress(count(), map(is_amount, words)))):
            return None
        spans = [*sentence.constraints.bound, *(match.span for match in sentence.ruled)]
        counted = {
            place: noun
            for place in places
            for noun in islice(self._nouns_beside(sentence, place), 1)
            if not any(start <= starts[n] < end for start, end in spans for n in (place, noun))
        }
        if not counted:
            return None

        def violations(candidate: Candidate) -> list[Violation]:
            written = [word for word in candidate.pieces[0].words if not is_styling(word)]
            return [
                Violation(Doubt("value", (words[place],)), max(place, noun))
                for place, noun in counted.items()
                if self._is_parted(sentence, place, noun, written)
            ]

        return violations

    def _nouns_beside(self, sentence: Sentence, place: int) -> Iterator[int]:
        """Yield the places of the neighbouring nouns. The following one is the likelier partner."""
        _, starts, words = sentence.readings
        for other in place + 1, place - 1:
            is_inside = (
                0 <= other < len(words)
                and starts[max(place, other)] not in sentence.constraints.walls
            )
            if is_inside and is_prose(words[other]) and self.resources.is_noun(words[other]):
                yield other

    def _is_parted(self, sentence: Sentence, place: int, noun: int, written: Sequence[str]) -> bool:
        """Return whether the translation has both the number and the noun, but not side by side."""
        words = sentence.readings.words
        twins = [n for n, word in enumerate(written) if guard_of(word) == guard_of(words[place])]
        stems = set(self._stems(sentence, noun))
        found = {
            n for n, word in enumerate(written) if any(s in f" {folded(word)} " for s in stems)
        }
        if not (twins and found):
            return False
        # "3 files" and "file 3" differ, so only a phrase of the corpus may turn them round.
        is_glued = sentence.readings.starts[max(place, noun)] in sentence.constraints.glued
        # A short word may stand between them, such as a measure word.
        steps = (
            (n + step, n + 2 * step if _is_short(written, n + step) else n + step)
            for n in twins
            for step in ((-1, 1) if is_glued else (noun - place,))
        )
        return all(map(found.isdisjoint, steps))

    def _stems(self, sentence: Sentence, noun: int) -> Iterator[str]:
        """Yield the stems by which the word's translation is recognised."""
        start, least = sentence.readings.starts[noun], self._settings.least_noun_probability
        for word in {arc.word for arc in sentence.readings.arcs if arc.start == start}:
            yield telling_stem(word)
            for target, _, probability in self.resources.phrases.of((word,)):
                if target and probability >= least:
                    yield telling_stem(max(map(str, target), key=len))
        for offer in sentence.offers:
            if (
                len(offer.source) == 1
                and isinstance(offer.source[0], Arc)
                and offer.span[0] == start
            ):
                yield from (telling_stem(str(word)) for word in offer.target)

    def tighten(self, sentence: Sentence, violations: Sequence[Violation]) -> Sentence | None:
        constraints, starts = sentence.constraints, sentence.readings.starts
        glued = constraints.glued.union(starts[violation.cause] for violation in violations)
        tighter = replace(sentence, constraints=replace(constraints, glued=glued))
        return tighter if glued != constraints.glued else None


def _is_short(words: Sequence[str], place: int) -> bool:
    return 0 <= place < len(words) and len(words[place]) <= 2 and not is_amount(words[place])
