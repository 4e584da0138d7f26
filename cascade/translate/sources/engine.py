"""Offers the drafts of another translator, and rates whole translations by them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from math import isfinite

from cascade.engines.base import Query
from cascade.search.features import Feature
from cascade.search.lattice import Arc
from cascade.search.offers import Offer
from cascade.text.markup.conservation import is_prose
from cascade.translate.drafts.masking import Masked, Span, masked
from cascade.translate.drafts.offering import EDGES, OFFER_FEATURES, DraftCutter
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
        from cascade.translate.drafts.hints import Hints
        from cascade.translate.drafts.reading import DraftReader

        super().__init__(resources)
        drafter = resources.setup.engine
        assert drafter
        self._drafter, self._settings = drafter, resources.settings.drafts
        self._reader, self._hints = DraftReader(resources), Hints(resources)
        self._cutter = DraftCutter(resources, drafter.engine.name)

    def prepare(self, sentences: Sequence[Sentence]) -> None:
        asked = ((each, query) for each in sentences for query, _ in self._queries(each))
        self._drafter.drafts([self._with_hints(*each) for each in asked])

    def edges(self, sentence: Sentence) -> Sequence[Offer]:
        offers = []
        for query, settled in self._queries(sentence):
            answers = self._answers(sentence, query) or ()
            read = (self._reader.read(sentence, query, text) for text in answers)
            drafts = [each for each in read if not isinstance(each, str)]
            offers += self._cutter.offers(sentence, drafts, settled)
        return offers

    def doubts(self, sentence: Sentence) -> Sequence[Doubt]:
        """Say so if the engine has failed, and why if none of its drafts can be used."""
        name, queries = self._drafter.engine.name, [query for query, _ in self._queries(sentence)]
        answers = [self._answers(sentence, query) for query in queries]
        if None in answers:
            return [Doubt("engine", (name,))]
        if not queries or any(each.is_draft for each in sentence.offers):
            return ()
        read = self._reader.read(sentence, queries[0], next(iter(answers[0] or ()), ""))
        fault = read if isinstance(read, str) else "changes a number or a sign"
        return [Doubt("engine", (f"{name} (its draft {fault})",))]

    def variants(self, sentence: Sentence) -> Iterator[tuple[Sentence, int]]:
        """Search without the drafts, with them, and for the best drafts as they are."""
        others = [each for each in sentence.offers if not each.is_draft]
        if len(others) == len(sentence.offers):
            return
        yield replace(sentence, offers=others), self._settings.own_candidates
        yield sentence, self._settings.mixed_candidates
        # Each has a search of its own, or the n-grams would prune a draft that says more.
        for draft in _whole_drafts(sentence)[: self._settings.whole_drafts]:
            inner = sentence.offers if draft.slot_count else ()
            yield replace(sentence, offers=[*inner, draft._replace(binds=1)]), 1

    def ratings(self, searched: Sequence[tuple[Sentence, Result]]) -> list[list[Rating]]:
        """The first candidate of each result is the best one that uses no draft."""
        # Only what is copied can be masked in a translation, so a rule's words are shown here.
        queries = [masked(sentence, ()) for sentence, _ in searched]
        texts = [
            [query.like(each.text) for each in own]
            for query, (_, own) in zip(queries, searched, strict=True)
        ]
        pairs = [(q.text, text) for q, own in zip(queries, texts, strict=True) for text in own]
        costs, ratings = iter(self._drafter.costs(pairs)), []
        for (sentence, _), own in zip(searched, texts, strict=True):
            drafts = self._answers(sentence, next(self._queries(sentence))[0]) or own[:1]
            ratings.append(_ratings(own, list(islice(costs, len(own))), drafts))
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
        takes_hints = self._drafter.engine.takes_hints
        return self._hints.query(sentence, query.text) if takes_hints else Query(query.text)


def _whole_drafts(sentence: Sentence) -> list[Offer]:
    """Return the drafts of the whole sentence that have a slot only where one is needed."""
    whole = 0, sentence.readings.starts[-1]
    terms = [each for each in sentence.offers if each.binds and not each.is_draft]
    spans = [*sentence.constraints.bound, *(t.span for t in terms if len(t.source) == t.binds)]
    drafts = [
        each
        for each in sentence.offers
        if each.is_draft and each.span == whole
        if not any(isinstance(a, Arc) and s <= a.start < e for a in each.source for s, e in spans)
    ]
    most = max((len(each.source) - 2 * each.slot_count for each in drafts), default=0)
    return [each for each in drafts if len(each.source) - 2 * each.slot_count == most]


def _ratings(texts: Sequence[str], costs: Sequence[float], drafts: Sequence[str]) -> list[Rating]:
    """Rate some candidates, of which the first uses no draft. An infinite cost is no score."""
    from rapidfuzz.distance import Indel

    has_scores, longest = all(map(isfinite, costs)), max(map(len, drafts))

    def features(text: str, cost: float) -> Rating:
        if has_scores:  # Words beyond a draft's length earn nothing, or they would be made up.
            return {"engine_score": cost, "engine_letters": min(len(text), longest)}
        return {"engine_distance": sum(Indel.distance(text, each) for each in drafts) / len(drafts)}

    def signals(text: str, cost: float) -> Rating:
        return {
            "has_drafts": 1.0,
            "disagreement": Indel.normalized_distance(texts[0], drafts[0]),
            "off_draft": Indel.normalized_distance(text, drafts[0]),
            "engine_cost": min(cost / (len(text) + 4), 1.0) if has_scores else 0.0,
        }

    return [{**features(*each), **signals(*each)} for each in zip(texts, costs, strict=True)]
