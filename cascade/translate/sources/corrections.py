"""Offers the words and phrases of corrections."""

from collections.abc import Sequence

from cascade.search.features import Feature
from cascade.search.offers import Offer, Opening
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.sources.base import EdgeSource


class CorrectionEdges(EdgeSource):
    # Development text is older than the corrections, so it cannot say how far to trust them.
    features: tuple[Feature, ...] = (Feature("correction", 1.0, is_fixed=True),)

    def edges(self, sentence: Sentence) -> Sequence[Offer]:
        experience, builder = self.resources.memory.experience, self.resources.builder
        if not experience.corrections:
            return ()
        matches = builder.matches(sentence.readings) if experience.has_labels else ()
        categories = [Opening(*match.span, match.label) for match in matches if match.outputs]
        unknown = [
            arc
            for arc in sentence.readings.arcs
            if self.resources.guesser
            and not (arc.cost or arc.stands_for or builder.knows(arc.word))
        ]
        return experience.offers(sentence.readings.arcs, categories, unknown)
