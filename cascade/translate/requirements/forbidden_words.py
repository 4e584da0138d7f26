"""A translation has no form of a word that the glossary forbids."""

from collections.abc import Sequence
from dataclasses import replace

from cascade.translate.requirements.base import Check, Requirement, Violation
from cascade.translate.resources import Resources
from cascade.translate.result import Candidate
from cascade.translate.sentences.sentence import Segment, Sentence
from cascade.translate.translation import Doubt


class ForbiddenWords(Requirement):
    """Demands the corpus's other translations of the source words that gave a forbidden one."""

    looks_further = True

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self.is_active = bool(resources.setup.terms) and bool(resources.glossary.bans)

    def check(self, sentence: Sentence) -> Check | None:
        glossary = self.resources.glossary
        bans = glossary.bans_in(sentence.readings)

        def violations(candidate: Candidate) -> list[Violation]:
            broken = glossary.broken(bans, candidate.text)
            return [Violation(Doubt("forbidden", ban.targets[0]), ban) for ban in broken]

        return violations if bans else None

    def tighten(self, sentence: Sentence, violations: Sequence[Violation]) -> Sentence | None:
        demands = sentence.demands.union(violation.cause for violation in violations)
        return replace(sentence, demands=demands) if demands != sentence.demands else None

    def doubts_on(self, segment: Segment, text: str) -> Sequence[Doubt]:
        glossary = self.resources.glossary
        _, readings = glossary.read(self.resources.builder.without_access_key(segment.text)[0])
        broken = glossary.broken(glossary.bans_in(readings), text)
        return [Doubt("forbidden", ban.targets[0]) for ban in broken]
