"""Scores the translations that the examples give to a phrase, and offers the best as edges.

An offer costs the weighted sum of its `Evidence`. All models share the weights, since a development
set cannot show how a stream of corrections will go. `benchmarks/fit_weights.py` fits them.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from math import log
from operator import mul
from typing import NamedTuple

from cascade.grammar.symbols import label_of
from cascade.learning.examples import Example, Projection, Target
from cascade.learning.lexicon import NULL, SOURCE, TARGET, Lexicon, key_of
from cascade.learning.matching import ExampleIndex, Occurrence, PhraseMatch, Symbol
from cascade.learning.shelf import Shelf, Table
from cascade.model.model import Model, negation_of, word_surprise
from cascade.search.lattice import Arc
from cascade.search.offers import Offer
from cascade.search.tables.phrases import PhraseTable
from cascade.text.negation import scope_of
from cascade.text.spelling import folded


class Evidence(NamedTuple):
    """The features of one pattern from the corrections."""

    patterns: float  # always 1: the phrase penalty
    source_words: float
    target_words: float
    forward: float  # -ln p(target|source) among the occurrences, the recent ones counting more
    rarity: float  # 1 / the number of occurrences with this target
    lexical_forward: float  # -ln of the lexical weight of the target given the source, on stems
    lexical_backward: float  # the same for the source given the target
    age: float  # ln of the number of corrections since the last one with this target
    similarity: float  # the fuzzy match score of sentence and correction, times the source words
    trained_words: float  # the sum of ln(1 + count in training) over the source words
    trained_probability: float  # p(target|source) in the trained phrase table
    trained_count: float  # ln(1 + count of the source phrase in that table)
    gaps: float
    whole: float  # 1 if the pattern is a whole correction
    same: float  # 1 if the sentence differs from its latest such correction only in the slots
    unaligned: float  # the unaligned target words at the borders
    unigram_cost: float  # -ln p of the target words under the unigram model
    overrides: float  # the source words whose latest translation, used here, replaces the usual one
    fresh: float  # the same words, each fading with the corrections since its override
    overridden_count: float  # the sum of ln(1 + count in training) over the same words
    outdated: float  # the source words that a later correction translates differently
    dropped: float  # the unaligned source words, other than function words
    guessed: float  # the source words that are guesses at unknown ones


WEIGHTS = Evidence(
    patterns=3.79,
    source_words=-1.11,
    target_words=1.93,
    forward=3.23,
    rarity=1.71,
    lexical_forward=0.39,
    lexical_backward=0.48,
    age=1.78,
    similarity=-3.98,
    trained_words=0.94,
    trained_probability=-1.29,
    trained_count=0.96,
    gaps=1.72,
    whole=-1.21,
    same=-30.0,
    unaligned=1.12,
    unigram_cost=-1.51,
    overrides=-2.73,
    fresh=-12.0,
    overridden_count=-2.62,
    outdated=2.22,
    dropped=0.67,
    guessed=0.65,
)


class LatestTranslation(NamedTuple):
    """The target stems that a source word was aligned to in its most recent correction."""

    stems: frozenset[str]
    overridden: int  # The word's count in training if its usual translation was replaced, or 0.
    time: int


class PatternScorer:
    """Extracts the patterns for matched phrases, and makes an offer with a cost of each."""

    def __init__(self, model: Model, lexicon: Lexicon, shelf: Shelf) -> None:
        self._lexicon, self._settings = lexicon, model.settings.learning
        self._phrases = PhraseTable(model.learned, model.symbols)
        self._negation, self._scope = negation_of(model), model.settings.training.negations.scope
        self._usual = lru_cache(1 << 16)(self._usual_stems)
        self._latest: Table[LatestTranslation | None] = shelf.table("latest", lambda: None)
        self._unigram_cost, cached = word_surprise(model), lru_cache(1 << 14)
        self._is_faithful = cached(model.conservation.is_faithful)
        # Common words have the same occurrences from one sentence to the next.
        self._projections = cached(self._extract)

    def _extract(self, occurrence: Occurrence) -> tuple[Projection, ...]:
        example, span, gaps = occurrence
        return tuple(example.projections(*span, gaps, self._settings.most_unaligned))

    def note_translations(self, example: Example, only: str | None = None) -> None:
        """Record how a new example translates each content word that has targets of its own."""
        lexicon, target = self._lexicon, folded(" ".join(example.target))
        for i, key in enumerate(example.source):
            if (
                (only or key) != key
                or not key[0].isalpha()
                or lexicon.is_function_word(SOURCE, key)
            ):
                continue
            stems = [
                lexicon.stem(word)
                for j in example.targets_of[i]
                if len(example.sources_of[j]) == 1
                and not lexicon.is_function_word(TARGET, word := key_of(example.target[j]))
            ]
            if stems:
                usual = self._usual(key)
                overrides = usual and not any(map(target.__contains__, usual))
                total = lexicon.trained.total(SOURCE, key) if overrides else 0
                self._latest[key] = LatestTranslation(frozenset(stems), total, example.time)

    def _usual_stems(self, key: str) -> list[str]:
        """Return the stems of a word's usual translations in training."""
        trained = self._lexicon.trained
        least = self._settings.usual_share * trained.total(SOURCE, key)
        return [stem for stem, times in trained.targets[key].items() if stem and times >= least]

    def forget_translations(self, example: Example, index: ExampleIndex) -> None:
        """Let the words of an example that has left `index` go back to their earlier ones."""
        for key in example.source:
            if (latest := self._latest[key]) and latest.time == example.time:
                self._latest[key] = None
                for earlier in index.examples_with(key):
                    self.note_translations(earlier, only=key)
                    if self._latest[key]:
                        break

    def offers(
        self, matches: Sequence[PhraseMatch], sentence: Sequence[Symbol], now: int
    ) -> Iterator[Offer]:
        """Yield the offers for the matches in `sentence`, after `now` corrections."""
        from rapidfuzz.distance import Indel

        keys = [symbol.key for symbol in sentence]

        @lru_cache(None)
        def similarity(example: Example) -> float:
            return float(Indel.normalized_similarity(keys, example.source))

        for match in matches:
            yield from self._offers_of(match, similarity, now, sentence[-1].part.end)

    def features(self, evidence: Evidence) -> tuple[tuple[str, float], ...]:
        """Return the features that the search sees of an offer: one weighted sum."""
        return (("correction", sum(map(mul, WEIGHTS, evidence))),)

    def _offers_of(
        self, match: PhraseMatch, similarity: Callable[[Example], float], now: int, end: int
    ) -> Iterator[Offer]:
        """Let the occurrences of one phrase vote on its translation, and yield the winners."""
        votes: dict[Target, list[tuple[int, Occurrence, Projection]]] = defaultdict(list)
        shares: dict[Target, float] = defaultdict(float)
        total, vote = 0.0, 1.0
        for rank, occurrence in enumerate(match.occurrences):
            for projection in self._projections(occurrence):
                votes[projection.target].append((rank, occurrence, projection))
                shares[projection.target] += vote / (1 + projection.unaligned)
            total, vote = total + vote, vote * self._settings.vote_decay
        source = tuple(symbol.part for symbol in match.symbols)
        arcs = [part for part in source if isinstance(part, Arc)]
        words = tuple(arc.word for arc in arcs)
        trained = self._phrases.of(words) if len(arcs) == len(source) else []
        trained_words = sum(log(1 + self._lexicon.trained.total(SOURCE, key_of(w))) for w in words)
        ranked = sorted(filter(shares.get, shares), key=shares.__getitem__, reverse=True)
        for target in ranked[: self._settings.most_targets]:
            rank, occurrence, projection = votes[target][0]
            example, span, gaps = occurrence
            written = tuple(part for part in target if isinstance(part, str))
            if not self._is_faithful(words, written) or _has_outer_gap(occurrence, target):
                continue
            if self._splits_negation(words, written, occurrence):
                continue
            is_whole = span == (0, len(example.source))
            is_all = (source[0].start, source[-1].end) == (0, end) and not gaps
            guessed = sum(bool(arc.stands_for) for arc in arcs)
            evidence = Evidence(
                patterns=1,
                source_words=len(words),
                target_words=len(written),
                forward=-log(shares[target] / total),
                rarity=1 / len(votes[target]),
                age=log(now - example.time),
                similarity=len(words) * max(similarity(o.example) for _, o, _ in votes[target]),
                trained_words=trained_words,
                trained_probability=sum(p.probability for p in trained if p.target == target),
                trained_count=log(1 + sum(phrase.times for phrase in trained)),
                gaps=len(gaps),
                whole=is_whole,
                same=is_whole and is_all and not (rank or guessed) and len(arcs) < len(source),
                unaligned=projection.unaligned,
                unigram_cost=sum(map(self._unigram_cost, written)),
                guessed=guessed,
                **self._word_evidence(occurrence, projection, now),
            )
            yield Offer(source, target, self.features(evidence), f"correction {example.number}")

    def _word_evidence(
        self, occurrence: Occurrence, projection: Projection, now: int
    ) -> dict[str, float]:
        """Return the evidence that is summed over the words of a pattern and their links."""
        (example, span, gaps), stems, stem = occurrence, self._lexicon.stems, self._lexicon.stem
        forward = backward = overrides = fresh = overridden = outdated = dropped = 0.0
        in_gaps = {j for gap in gaps for j in range(*(example.target_span(*gap) or (0, 0)))}
        for j in range(*projection.span):
            if j not in in_gaps and not label_of(key := key_of(example.target[j])):
                given = [stem(example.source[i]) for i in example.sources_of[j]] or [NULL]
                forward += _cost([(stems.of(s, stem(key)), stems.total(SOURCE, s)) for s in given])
        for i in range(*span):
            if label_of(key := example.source[i]) or any(a <= i < b for a, b in gaps):
                continue
            linked = [key_of(example.target[j]) for j in example.targets_of[i]]
            given = [*map(stem, linked)] or [NULL]
            backward += _cost([(stems.of(stem(key), t), stems.total(TARGET, t)) for t in given])
            dropped += not linked and not self._lexicon.is_function_word(SOURCE, key)
            if linked and (latest := self._latest[key]):
                is_latest = any(each in given or each in " ".join(linked) for each in latest.stems)
                if is_latest and latest.overridden:
                    overrides, overridden = overrides + 1, overridden + log(1 + latest.overridden)
                    half_life = self._settings.override_half_life
                    fresh += half_life / (half_life + now - latest.time)
                outdated += not is_latest
        return {
            "lexical_forward": forward,
            "lexical_backward": backward,
            "overrides": overrides,
            "fresh": fresh,
            "overridden_count": overridden,
            "outdated": outdated,
            "dropped": dropped,
        }

    def _splits_negation(
        self, source: Sequence[str], target: Sequence[str], occurrence: Occurrence
    ) -> bool:
        """Return whether a pattern takes a negation apart that belongs together in its example.

        An example that is negated on one side only is a rewording. Its pattern must then hold the
        negator and the words after it, or none of those.
        """
        negation, (example, span, gaps) = self._negation, occurrence
        if not negation.lost(example.source, example.target):
            is_whole, written = span == (0, len(example.source)), example.target
            if not negation.invented(example.source, written):
                return not ((is_whole and not gaps) or negation.is_faithful(source, target))
            places = (n for n, word in enumerate(written) if negation.target.negates(word))
            scope = {written[n] for place in places for n in scope_of(written, place, self._scope)}
            return not (scope.isdisjoint(target) or (is_whole and scope.issubset(target)))
        read = {*range(*span)}.difference(*(range(*gap) for gap in gaps))
        scopes = (
            scope_of(example.source, place, self._scope)
            for place, key in enumerate(example.source)
            if negation.source.negates(key)
        )
        return any(scope & read and not scope <= read for scope in scopes)


def _cost(counts: Sequence[tuple[int, int]]) -> float:
    """Return -ln of the highest smoothed relative frequency, given counts with their totals."""
    return -log(max((count + 0.1) / (total + 1) for count, total in counts))


def _has_outer_gap(occurrence: Occurrence, target: Target) -> bool:
    """Return whether both sides begin, or both end, with a gap. Joining two edges does as much."""
    _, (start, end), gaps = occurrence
    if not gaps:
        return False
    last = sum(isinstance(part, int) for part in target) - 1
    return (gaps[0][0] == start and target[0] == 0) or (gaps[-1][1] == end and target[-1] == last)
