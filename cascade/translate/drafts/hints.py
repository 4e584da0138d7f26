"""Finds what a chat model is shown beside a sentence: like pairs, its terms and its context."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

from rapidfuzz.fuzz import token_sort_ratio
from rapidfuzz.process import extract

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
        corrections = self._resources.memory.experience.corrections[:corrected]
        nearest = self._nearest(text, self._sources, self._resources.model.pairs)
        nearest += self._nearest(text, [source for source, _ in corrections], corrections)
        examples = dict(pair for _, pair in sorted(nearest, key=lambda each: each[0]))
        return tuple(examples.items())[-self._count :]

    def _nearest(
        self, text: str, sources: Sequence[str], pairs: Sequence[Pair]
    ) -> list[tuple[float, Pair]]:
        found = extract(text, sources, scorer=token_sort_ratio, limit=self._count)
        return [(score, (pairs[n][0], pairs[n][1])) for _, score, n in found]

    @cached_property
    def _sources(self) -> list[str]:
        return [source for source, _ in self._resources.model.pairs]
