"""A negated sentence stays negated, and one that is not gains no negation."""

from collections.abc import Iterator, Sequence

from cascade.model.model import negation_of
from cascade.search.lattice import Arc
from cascade.search.results.notes import CARRIED, EDITED, GUESSED, TAKEN
from cascade.text.negation import LearnedNegation
from cascade.translate.requirements.base import Check, Requirement, Violation
from cascade.translate.resources import Resources
from cascade.translate.result import Candidate, Piece
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.translation import Doubt


class Negations(Requirement):
    """Checks whole sentences. Training has left out the patterns that would fail in a clause."""

    looks_further = True

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._negation = negation_of(resources.model)
        self.is_active = resources.translates_prose and self._negation.source.are_known

    def check(self, sentence: Sentence) -> Check | None:
        negation, source = self._negation, sentence.readings.words
        is_negated = any(map(negation.source.negates, source))

        def violations(candidate: Candidate) -> list[Violation]:
            piece = candidate.pieces[0]
            if not (is_negated or any(map(negation.target.negates, piece.words))):
                return []
            wrong = negation.lost(source, piece.words)
            wrong = wrong or negation.invented(self._accounting(source), piece.words)
            if wrong and not self._is_a_persons_wording(sentence, piece):
                return [Violation(Doubt("negation", tuple(wrong)), None, negation.target.are_known)]
            unsure = tuple(self._unread(sentence, piece))
            return [Violation(Doubt("negation", unsure), None, False)] if unsure else []

        return violations

    def _accounting(self, source: Sequence[str]) -> Sequence[str]:
        """Return the source words that may account for a negation of the translation.

        A model that has learned nothing of negation has unfaithful patterns. So a word such as
        "failed" counts only if one of its own phrases is negated.
        """
        if self.resources.model.conservation.negation != LearnedNegation():
            return source
        ours, theirs, phrases = self._negation.source, self._negation.target, self.resources.phrases
        return [
            word
            for place, word in enumerate(source)
            for own in [(*phrases.of((word,)), *phrases.of(tuple(source[place : place + 2])))]
            if not ours.implies(word) or any(theirs.negates(str(w)) for p in own for w in p.target)
        ]

    def _is_a_persons_wording(self, sentence: Sentence, piece: Piece) -> bool:
        """Return whether rules, terms or corrections read or wrote all of the negators."""
        read, written = set[int](), set[object]()
        for match in sentence.ruled:
            read.update(range(*match.span))
            written.update(*match.outputs)
        offers = (piece.sentence or sentence).offers
        for offer in (offers[note.arc] for note in piece.notes if note.kind == TAKEN):
            if not offer.is_draft:
                read.update(part.start for part in offer.source if isinstance(part, Arc))
                written.update(offer.target)
        if starts := {
            a.start for a in sentence.readings.arcs if self._negation.source.negates(a.word)
        }:
            return starts <= read
        return written.issuperset(filter(self._negation.target.negates, piece.words))

    def _unread(self, sentence: Sentence, piece: Piece) -> Iterator[str]:
        """Yield the negators that were carried over, guessed at or edited."""
        for kind, number, _ in piece.notes:
            if kind in (CARRIED, GUESSED, EDITED) and number >= 0:
                arc = sentence.readings.arcs[number]
                yield from filter(self._negation.source.negates, [arc.stands_for or arc.word])
