"""Finds what a chat model is shown beside a sentence: like pairs, its terms and its context."""

from functools import lru_cache

from cascade.engines.base import Query
from cascade.formats.pairs import Pair
from cascade.translate.resources import Resources
from cascade.translate.sentences.sentence import Sentence


class Hints:
    def __init__(self, resources: Resources) -> None:
        self._resources, self._count = resources, resources.settings.drafts.examples
        self._examples = lru_cache(1 << 10)(self._examples_anew)

    def query(self, sentence: Sentence, text: str) -> Query:
        """Return the query for a sentence whose masked form is `text`."""
        resources = self._resources
        found = resources.glossary.occurrences(sentence.readings) if resources.setup.terms else ()
        terms = dict.fromkeys((term.text, " ".join(term.targets[0])) for term, _ in found)
        examples = self._examples(
            sentence.segment.text, len(resources.memory.experience.corrections)
        )
        return Query(text, sentence.segment.request.context or "", examples, tuple(terms))

    def _examples_anew(self, text: str, corrected: int) -> tuple[Pair, ...]:
        """Return the nearest stored pairs and corrections, of which there are `corrected`."""
        nearest = self._resources.memory.nearest(text, self._count)
        return tuple((pair[0], pair[1]) for _, pair in reversed(nearest))
