"""A translation holds the glossary's term for each source term in its sentence."""

from collections.abc import Sequence
from dataclasses import replace

from cascade.translate.requirements.base import Check, Requirement, Violation
from cascade.translate.resources import Resources
from cascade.translate.result import Candidate
from cascade.translate.sentences.sentence import Segment, Sentence
from cascade.translate.translation import Doubt


class Terms(Requirement):
    """Lets the first search ignore the glossary, and then demands the terms that it missed."""

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self.is_active = bool(resources.setup.terms)

    def check(self, sentence: Sentence) -> Check | None:
        glossary, segment = self.resources.glossary, sentence.segment
        found = glossary.occurrences(
            glossary.read(segment.text)[1] if segment.tokens else sentence.readings
        )
        guessed = [
            Violation(Doubt("guessed", (each.arcs[-1].word,)), is_certain=False)
            for each in found
            if each.term in sentence.demands and glossary.lacks_form_for(each)
        ]

        def violations(candidate: Candidate) -> list[Violation]:
            lacking = glossary.lacking(found, candidate.text)
            return [*guessed, *(Violation(Doubt("term", term.source), term) for term in lacking)]

        return violations if found else None

    def tighten(self, sentence: Sentence, violations: Sequence[Violation]) -> Sentence | None:
        terms, glossary = {violation.cause for violation in violations}, self.resources.glossary
        if terms <= sentence.demands:
            return None
        demands, segment = sentence.demands | terms, sentence.segment
        protected = sentence.protected_words.union(*map(glossary.target_words, terms))
        if segment.tokens:
            tokens, readings = glossary.read(segment.text)
            if len(tokens) != len(segment.tokens):
                segment = replace(segment, structure=None)
            sentence = self.resources.builder.sentence(replace(segment, tokens=tokens), readings)
        return replace(sentence, demands=demands, protected_words=protected)

    def doubts_on(self, segment: Segment, text: str) -> Sequence[Doubt]:
        glossary = self.resources.glossary
        _, readings = glossary.read(self.resources.builder.without_access_key(segment.text)[0])
        lacking = glossary.lacking(glossary.occurrences(readings), text)
        return [Doubt("term", term.source) for term in lacking]
