"""The interface of a source of edges."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence

from cascade.search.features import Feature
from cascade.search.offers import Offer
from cascade.translate.resources import Member, Setup
from cascade.translate.result import Result
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.translation import Doubt


class EdgeSource(Member, ABC):
    """Offers edges for the translation graph, which compete with those of the cascade."""

    # Its offers carry values of these. Tuning weighs them, models store them, `explain` shows them.
    features: tuple[Feature, ...] = ()

    @classmethod
    def has_features_in(cls, setup: Setup) -> bool:
        """Return whether the source's features count at all, so that a model has their weights."""
        return True

    def prepare(self, sentences: Sequence[Sentence]) -> None:
        """Do for many sentences at once what would be slow for each alone."""

    def doubts(self, sentence: Sentence) -> Sequence[Doubt]:
        """Return the doubts that the sentence has, whichever edges are taken."""
        return ()

    @abstractmethod
    def edges(self, sentence: Sentence) -> Sequence[Offer]:
        """Return the offers for a sentence, which has those of the earlier sources already."""


# A whole translation's values of a reranker's features, and of its signals for the confidence.
Rating = Mapping[str, float]


class Reranker(EdgeSource):
    """A source that also has features of whole translations, which the search cannot see."""

    @abstractmethod
    def variants(self, sentence: Sentence) -> Iterator[tuple[Sentence, int]]:
        """Yield the sentence with each set of offers to search, and how many candidates to list."""

    @abstractmethod
    def ratings(self, searched: Sequence[tuple[Sentence, Result]]) -> list[list[Rating]]:
        """Rate the candidates of each sentence, which are in the order of its variants."""
