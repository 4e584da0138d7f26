"""A translation keeps the values, such as dates and times, that the grammar reads in its source."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from cascade.search.lattice import sentence_arcs
from cascade.translate.knowledge.values import ValueFinder
from cascade.translate.requirements.base import Check, Requirement, Violation
from cascade.translate.resources import Resources
from cascade.translate.result import Candidate
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.translation import Doubt


class Values(Requirement):
    """Lets the search word a value as the corpus does, and leaves a lost one to the grammar."""

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self.is_active = bool(resources.grammar.values) and resources.model.learned is not None
        self._finder = ValueFinder(
            resources.grammar, resources.builder.matcher, resources.phrases, resources.model
        )

    def check(self, sentence: Sentence) -> Check | None:
        readings = sentence.readings
        if not sentence.segment.tokens:  # In a lattice, only words that every path has are values.
            readings = readings._replace(arcs=sentence_arcs(readings.words))
        values = self._finder.find(readings, sentence.constraints, [m.span for m in sentence.ruled])

        @lru_cache(1)
        def violations(candidate: Candidate) -> list[Violation]:
            words = candidate.pieces[0].words
            missing = self._finder.lost(values, words, trusts_parts=False)
            lost = missing and self._finder.lost(values, words)
            return [
                Violation(
                    Doubt("value", values.words[slice(*value.span)]),
                    values.in_lattice(value.segment),
                    value in lost,
                )
                for value in dict.fromkeys([*missing, *lost])
            ]

        return violations if values.found else None

    def tighten(self, sentence: Sentence, violations: Sequence[Violation]) -> Sentence | None:
        bound = sentence.constraints.binding([violation.cause for violation in violations])
        return replace(sentence, constraints=bound) if bound != sentence.constraints else None
