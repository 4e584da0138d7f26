"""The interface of a source of edges."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from cascade.search.features import Feature
from cascade.search.offers import Offer
from cascade.translate.resources import Member
from cascade.translate.sentences.sentence import Sentence


class EdgeSource(Member, ABC):
    """Offers edges for the translation graph, which compete with those of the cascade."""

    # Its offers carry values of these. Tuning weighs them, models store them, `explain` shows them.
    features: tuple[Feature, ...] = ()

    @abstractmethod
    def edges(self, sentence: Sentence) -> Sequence[Offer]:
        """Return the offers for a sentence, which has those of the earlier sources already."""
