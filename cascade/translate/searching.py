"""The loop that translates a sentence: search, check the requirements, tighten, and search again.

What no tightening can achieve becomes a doubt.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from cascade.model.model import spelled
from cascade.search.decoder import Found, Rivals, Search
from cascade.search.features import RULE_WORDS
from cascade.search.results.notes import Note
from cascade.support.arrays import Doubles
from cascade.support.parallel.shards import batches
from cascade.support.parallel.stopping import check_stop
from cascade.translate.doubts import doubts_of
from cascade.translate.requirements.base import Check, Requirement, Violation
from cascade.translate.reranking import reranked
from cascade.translate.resources import Resources, overriding
from cascade.translate.result import Candidate, Piece, Result, best_distinct
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.sources.base import EdgeSource, Reranker
from cascade.translate.transforms.base import Transform

if TYPE_CHECKING:
    from cascade.translate.completion.completer import Completer
    from cascade.translate.confidence import Signaller

BATCH = 64  # So many sentences are searched in one compiled call.

_Checks = list[tuple[Requirement, Check]]


class Searcher:
    """Finds the candidates of sentences."""

    def __init__(
        self,
        resources: Resources,
        transforms: Sequence[Transform],
        sources: Sequence[EdgeSource],
        requirements: Sequence[Requirement],
    ) -> None:
        self._resources, self._sources, self._requirements = resources, sources, requirements
        self._reranker = next((each for each in sources if isinstance(each, Reranker)), None)
        self._finishers = overriding(Transform.finish, transforms)

    def results(self, sentences: Sequence[Sentence]) -> list[Result]:
        """Return the candidates of each sentence, with the doubts of the best."""
        results: list[Result] = []
        for source in self._sources:
            source.prepare(sentences)
        for batch in batches(map(self._with_offers, sentences), BATCH):
            check_stop()
            results += map(self._result, batch, self._search(batch))
        return results

    def finished(
        self, sentence: Sentence, words: Sequence[str], typed: Sequence[str] = ()
    ) -> Sequence[str]:
        """Return the words of a derivation as the transforms leave them."""
        for transform in self._finishers:
            words = transform.finish(sentence, words, typed)
        return words

    def rated(self, sentence: Sentence, text: str) -> Doubles:
        """Return a feature vector with only a reranker's values for a translation."""
        names, rating = self._resources.decoder.feature_names, dict[str, float]()
        if self._reranker and any(self._reranker.variants(sentence)):
            rating |= self._reranker.ratings([(sentence, [Candidate(text, ())])])[0][0]
        return np.array([rating.get(name, 0.0) for name in names])

    def _with_offers(self, sentence: Sentence) -> Sentence:
        """Ask the sources for their edges. Each sees the offers of the sources before it."""
        sentence.offers = ()
        for source in self._sources:
            if offers := source.edges(sentence):
                sentence.offers = [*sentence.offers, *offers]
        return sentence

    def _result(self, sentence: Sentence, found: Result) -> Result:
        request, prefix = sentence.segment.request, sentence.segment.prefix
        sentence, checks, found = self._until_checks_pass(sentence, found, self._search_one)
        if _violations([(r, check) for r, check in checks if r.looks_further], found[0]):
            found = self._further_down(sentence, checks, found)
        plain = found[0].text
        if not plain.startswith(prefix):

            def complete(each: Sentence) -> Result:
                return self._completer.completions(each, plain)

            sentence, checks, found = self._until_checks_pass(
                sentence, complete(sentence), complete
            )
            found = [min(found, key=lambda each: len(_violations(checks, each)))]
        elif request.count > 1:
            found = self._alternatives(sentence, checks, found)
        self._assess(sentence, checks, found[0])
        return found

    def _until_checks_pass(
        self, sentence: Sentence, found: Result, search: Callable[[Sentence], Result]
    ) -> tuple[Sentence, _Checks, Result]:
        """Tighten and search again until the best candidate passes, or nothing can be tightened."""
        while True:
            checks = [(r, check) for r in self._requirements if (check := r.check(sentence))]
            if not (tighter := self._tightened(sentence, checks, found[0])):
                return sentence, checks, found
            sentence, found = tighter, search(tighter)

    def _tightened(self, sentence: Sentence, checks: _Checks, failed: Candidate) -> Sentence | None:
        for requirement, check in checks:
            violations = [violation for violation in check(failed) if violation.is_certain]
            if violations and (tighter := requirement.tighten(sentence, violations)):
                return self._with_offers(tighter)
        return None

    def _further_down(self, sentence: Sentence, checks: _Checks, found: Result) -> Result:
        """Search for many candidates, and put the first one with the fewest violations on top."""
        request = sentence.segment.request
        count = max(self._resources.settings.checked_candidates, request.count)
        more = self._with_own_notes(sentence, count, widens=True)
        best = min([found[0], *more], key=lambda each: len(_violations(checks, each)))
        return found if best is found[0] else more[more.index(best) :][: request.count]

    def _with_own_notes(self, sentence: Sentence, count: int, widens: bool = False) -> Result:
        """Search for candidates of which any may be chosen, and which so need their own notes."""

        def read(search: Search) -> Result:
            listed = search.best(count, search.beam.widened(count) if widens else None)
            own = (listed.picked(np.array([rank])) for rank in range(listed.words.size))
            return [each for one in own for each in self._candidates(sentence, search, one, listed)]

        return self._resources.decoder.run(sentence.task, read)

    def _alternatives(self, sentence: Sentence, checks: _Checks, found: Result) -> Result:
        """Drop the candidates that violate more than the best one, and search for others."""
        best, count = found[0], sentence.segment.request.count
        allowed, kept = len(_violations(checks, best)), list[Candidate]()
        while True:
            failed = [each for each in found if checks and len(_violations(checks, each)) > allowed]
            kept += (each for each in found if each not in failed and each.score <= best.score)
            kept = best_distinct(kept, count)
            if len(kept) == count or not failed:
                return kept
            if not (tighter := self._tightened(sentence, checks, failed[0])):
                return kept
            sentence, checks, found = self._until_checks_pass(
                tighter, self._search_one(tighter), self._search_one
            )

    def _assess(self, sentence: Sentence, checks: _Checks, best: Candidate) -> None:
        """Give the best candidate its doubts, and its confidence if that is wanted."""
        resources, (piece,) = self._resources, best.pieces
        best.doubts = (
            *doubts_of(piece.sentence or sentence, piece.words, piece.notes, resources),
            *(doubt for source in self._sources for doubt in source.doubts(sentence)),
            *(each.doubt for _, check in checks for each in check(best)),
        )
        if sentence.segment.request.wants_confidence and sentence.readings.arcs:
            from cascade.translate.confidence import confidence_of

            signals = self._signaller.signals(sentence, piece, best.doubts)
            signals.update(piece.signals or {})
            best.pieces = (piece._replace(signals=signals),)
            best.confidence = confidence_of(signals, resources.model.confidence)

    def _search_one(self, sentence: Sentence) -> Result:
        return self._search([sentence])[0]

    def _search(self, sentences: Sequence[Sentence]) -> list[Result]:
        """Search the sentences. A reranker chooses for those of which it has variants."""
        if self._reranker is None:
            return self._search_plainly(sentences)
        results = reranked(sentences, self._reranker, self._with_own_notes)
        rest = [each for each in sentences if each not in results]
        results.update(zip(rest, self._search_plainly(rest), strict=True))
        return [results[each] for each in sentences]

    def _search_plainly(self, sentences: Sequence[Sentence]) -> list[Result]:
        """Search each sentence once. Those that need no scores share one compiled call."""
        decoder = self._resources.decoder
        plain = [each.task for each in sentences if not each.segment.request.is_scored]
        is_rated = any(each.segment.request.wants_confidence for each in sentences)
        rivals = self._resources.settings.confidence.rivals if is_rated else 0
        best = iter(decoder.translate(plain, rivals) if plain else ())
        return [
            decoder.run(each.task, partial(self._listed, each))
            if each.segment.request.is_scored
            else [self._candidate(each, *next(best))]
            for each in sentences
        ]

    def _listed(self, sentence: Sentence, search: Search) -> Result:
        """Read the best candidates out of a parsed sentence, with their scores and features."""
        request, count = sentence.segment.request, sentence.segment.request.count
        found = search.best(count)
        result = self._candidates(sentence, search, found, found)
        if len(result) < count and request.widens:
            # The usual beam is set for the best alone. That one stays first in any case.
            more = search.best(count, search.beam.widened(count))
            others = self._candidates(sentence, search, more, found)
            result += (each for each in others if each.score <= result[0].score)
        return result

    def _candidates(self, sentence: Sentence, search: Search, found: Found, best: Found) -> Result:
        """Make candidates of a list that was just read out. All get the notes of its first."""
        notes, features = search.noted(found).notes, found.features.copy()
        # The reward for obeying rules is no evidence: only falling short of the `best` counts.
        features[:, RULE_WORDS] -= best.features[0, RULE_WORDS]
        result = [self._candidate(sentence, words, notes) for words in search.translations(found)]
        scores = (0.0 - features @ search.decoder.weights).tolist()
        for candidate, score, row in zip(result, scores, features, strict=True):
            candidate.score, candidate.features = score, row
        return result

    def _candidate(
        self,
        sentence: Sentence,
        words: Sequence[str],
        notes: Sequence[Note],
        rivals: Rivals | None = None,
    ) -> Candidate:
        segment = sentence.segment
        text = spelled(self._resources.model, self.finished(sentence, words), segment.tokens)
        return Candidate(text, (Piece(segment, text, sentence, words, notes, rivals),))

    @cached_property
    def _signaller(self) -> "Signaller":
        from cascade.translate.confidence import Signaller

        return Signaller(self._resources)

    @cached_property
    def _completer(self) -> "Completer":
        from cascade.translate.completion.completer import Completer

        return Completer(self._resources, self.finished)


def _violations(checks: _Checks, candidate: Candidate) -> list[Violation]:
    return [each for _, check in checks for each in check(candidate) if each.is_certain]
