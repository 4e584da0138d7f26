"""Offers the drafts of another translator, and rates whole translations by them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from math import isfinite

from rapidfuzz.distance import Indel
from rapidfuzz.fuzz import token_sort_ratio
from rapidfuzz.process import extract

from cascade.engines.base import Query
from cascade.formats.pairs import Pair
from cascade.search.features import Feature
from cascade.search.offers import Offer
from cascade.text.markup.conservation import is_prose
from cascade.translate.drafts.masking import Masked, Span, masked
from cascade.translate.drafts.offering import EDGES, OFFER_FEATURES, DraftCutter
from cascade.translate.drafts.reading import DraftReader
from cascade.translate.resources import Resources, Setup
from cascade.translate.result import Result
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.sources.base import Rating, Reranker
from cascade.translate.translation import Doubt

_OF_TRANSLATIONS = (
    Feature("engine_score", 0.8),  # This is the engine's own -ln p of the translation.
    Feature("engine_letters", -0.65),  # That cost alone would favour leaving words out.
    # Where the engine gives no score, this counts the letters that differ from a draft.
    Feature("engine_distance", 0.25),
)
WEIGHTS_WITHOUT_DRAFTS = {EDGES.name: 500.0} | {each.name: 0.0 for each in _OF_TRANSLATIONS}


class EngineEdges(Reranker):
    features = (*OFFER_FEATURES, *_OF_TRANSLATIONS)

    @classmethod
    def has_features_in(cls, setup: Setup) -> bool:
        return setup.engine is not None

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        drafter = resources.setup.engine
        assert drafter
        self._drafter, self._settings = drafter, resources.settings.drafts
        self._reader, self._cutter = (
            DraftReader(resources),
            DraftCutter(resources, drafter.engine.name),
        )

    def prepare(self, sentences: Sequence[Sentence]) -> None:
        asked = ((each, query) for each in sentences for query, _ in self._queries(each))
        self._drafter.drafts([self._with_hints(*each) for each in asked])

    def edges(self, sentence: Sentence) -> Sequence[Offer]:
        offers = []
        for query, settled in self._queries(sentence):
            read = (
                self._reader.read(sentence, query, text)
                for text in self._answers(sentence, query) or ()
            )
            offers += self._cutter.offers(sentence, [draft for draft in read if draft], settled)
        return offers

    def doubts(self, sentence: Sentence) -> Sequence[Doubt]:
        has_failed = any(self._answers(sentence, q) is None for q, _ in self._queries(sentence))
        return [Doubt("engine", (self._drafter.engine.name,))] * has_failed

    def variants(self, sentence: Sentence) -> Iterator[tuple[Sentence, int]]:
        """Search without the drafts, with them, and for the drafts as they are."""
        others, size = [each for each in sentence.offers if not each.is_draft], self._settings
        if len(others) == len(sentence.offers):
            return
        yield replace(sentence, offers=others), size.own_candidates
        yield sentence, size.mixed_candidates
        if not (sentence.demands or sentence.constraints.bound):
            whole = 0, sentence.readings.starts[-1]
            drafts = [each for each in sentence.offers if each.is_draft and each.span == whole]
            fewest = min((each.slot_count for each in drafts), default=0)
            # Each has a search of its own, or the n-grams would prune a draft that says more.
            for draft in [each for each in drafts if each.slot_count == fewest][
                : size.whole_drafts
            ]:
                inner = sentence.offers if fewest else ()
                yield replace(sentence, offers=[*inner, draft._replace(binds=1)]), 1

    def ratings(self, searched: Sequence[tuple[Sentence, Result]]) -> list[list[Rating]]:
        """The first candidate of each result is the best one that uses no draft."""
        queries = [next(self._queries(sentence))[0] for sentence, _ in searched]
        texts = [
            [q.like(each.text) for each in own]
            for q, (_, own) in zip(queries, searched, strict=True)
        ]
        pairs = [(q.text, text) for q, own in zip(queries, texts, strict=True) for text in own]
        costs, ratings = iter(self._drafter.costs(pairs)), []
        for (sentence, _), query, own in zip(searched, queries, texts, strict=True):
            drafts = self._answers(sentence, query) or own[:1]
            scores = list(islice(costs, len(own)))
            scores = scores if all(map(isfinite, scores)) else [0.0] * len(own)  # It is too long.
            ratings.append(
                [_rating(*each, drafts, own[0]) for each in zip(own, scores, strict=True)]
            )
        return ratings

    def _answers(self, sentence: Sentence, query: Masked) -> list[str] | None:
        return self._drafter.drafts([self._with_hints(sentence, query)])[0]

    def _queries(self, sentence: Sentence) -> Iterator[tuple[Masked, list[Span]]]:
        """Yield each way to ask for a sentence, with the spans that no draft may translate.

        Terms that a first search missed are masked in a second query, since a word's links are
        unsure where the corpus is small.
        """
        (_, starts, words), resources = sentence.readings, self.resources
        if not 0 < len(sentence.segment.tokens) <= self._settings.longest_sentence:
            return
        matches = sentence.ruled
        if resources.model.learned is None:
            matches = resources.builder.matches(sentence.readings)
        spans = [*sentence.constraints.bound, *(match.span for match in matches if match.outputs)]
        ways = [spans]
        if sentence.demands:
            found = resources.glossary.occurrences(sentence.readings)
            terms = [(a[0].start, a[-1].end) for term, a in found if term in sentence.demands]
            ways.append([*spans, *terms])
        for way in ways:
            settled = [
                (sum(n <= start for n in starts) - 1, sum(n < end for n in starts))
                for start, end in way
            ]
            query = masked(sentence, settled)
            hidden = {n for span in query.spans for n in range(*span)}
            if any(is_prose(word) for n, word in enumerate(words) if n not in hidden):
                named = {n for span in settled for n in range(*span)}
                yield query, [(a, b) for a, b in query.spans if b - a > 1 or a in named]

    def _with_hints(self, sentence: Sentence, query: Masked) -> Query:
        if not self._drafter.engine.takes_hints:
            return Query(query.text)
        resources, text = self.resources, sentence.segment.text
        corrections = resources.memory.experience.corrections
        nearest = self._nearest(text, self._sources, resources.model.pairs)
        nearest += self._nearest(text, [source for source, _ in corrections], corrections)
        found = resources.glossary.occurrences(sentence.readings) if resources.setup.terms else ()
        terms = dict.fromkeys((term.text, " ".join(term.targets[0])) for term, _ in found)
        examples = dict(pair for _, pair in sorted(nearest, key=lambda each: each[0]))
        chosen = tuple(examples.items())[-self._settings.examples :]
        return Query(query.text, sentence.segment.request.context or "", chosen, tuple(terms))

    def _nearest(
        self, text: str, sources: Sequence[str], pairs: Sequence[Pair]
    ) -> list[tuple[float, Pair]]:
        found = extract(text, sources, scorer=token_sort_ratio, limit=self._settings.examples)
        return [(score, (pairs[n][0], pairs[n][1])) for _, score, n in found]

    @cached_property
    def _sources(self) -> list[str]:
        return [source for source, _ in self.resources.model.pairs]


def _rating(text: str, cost: float, drafts: Sequence[str], own: str) -> Rating:
    distance = sum(Indel.distance(text, draft) for draft in drafts) / len(drafts)
    return {
        "engine_score": cost,
        "engine_distance": 0 if cost else distance,
        "engine_letters": len(text) if cost else 0,
        "has_drafts": 1.0,
        "disagreement": Indel.normalized_distance(own, drafts[0]),
        "off_draft": Indel.normalized_distance(text, drafts[0]),
        "engine_cost": min(cost / (len(text) + 4), 1.0),
    }
