"""Weighs what the sightings of a source side say, and makes offers of the best target sides.

An offer's cost is a weighted sum of `Evidence`. The weights are the same for every model, since
no development text can show how a stream of corrections will go.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import log
from operator import mul
from typing import NamedTuple

from rapidfuzz.distance import Indel

from cascade.learning.examples import Cut, Example, Target
from cascade.learning.lexicon import NO_WORD, SOURCE, TARGET, Lexicon, key_of, stem
from cascade.learning.matching import Found, Piece, Sighting
from cascade.search.lattice import Arc
from cascade.search.offers import Offer
from cascade.search.tables.phrases import PhraseTable
from cascade.text.closed_words import ClosedWords
from cascade.text.spelling import folded

DECAY = 0.7  # what a sighting counts, against the next later one
MOST_TARGETS = 5
HALF_LIFE = 50  # in corrections
USUAL = 0.3  # of a word's links in training


class Evidence(NamedTuple):
    patterns: float
    source_words: float
    target_words: float
    forward: float  # -ln of the target's share of the sightings, the later ones counting more
    rarity: float  # 1 / the sightings with this target
    lexical_forward: float
    lexical_backward: float
    age: float  # ln of the corrections since
    likeness: float  # of the whole sentences, times the source words
    familiarity: float  # ln of how often training saw each source word
    agreement: float  # p(target|source) of the trained phrases
    rivalry: float  # ln of how often training saw the phrase
    gaps: float
    whole: float  # the pattern is all of its correction
    same: float  # the sentence is the latest correction but for its slots
    unlinked: float  # target words at the borders
    surprise: float  # what the language model charges for the target words, one by one
    renamed: float  # words whose latest translation has taken the place of training's usual one
    fresh: float  # the same, fading, since a wrong link can look like that too
    overruled: float  # ln of how often training saw each of those
    outdated: float  # words whose translation a later correction has changed
    dropped: float  # words with a sense of their own and no link
    guessed: float


WEIGHTS = Evidence(
    patterns=3.79,
    source_words=-1.11,
    target_words=1.93,
    forward=3.23,
    rarity=1.71,
    lexical_forward=0.39,
    lexical_backward=0.48,
    age=1.78,
    likeness=-3.98,
    familiarity=0.94,
    agreement=-1.29,
    rivalry=0.96,
    gaps=1.72,
    whole=-1.21,
    same=-30.0,
    unlinked=1.12,
    surprise=-1.51,
    renamed=-2.73,
    fresh=-12.0,
    overruled=-2.62,
    outdated=2.22,
    dropped=0.67,
    guessed=0.65,
)


class Rendering(NamedTuple):
    """The stems of what a word was last linked to."""

    stems: frozenset[str]
    overrules: int  # so many links of training, if its usual translation is not in the correction
    age: int


@dataclass(frozen=True)
class Weigher:
    """`surprise` gives a target word's cost under the language model."""

    lexicon: Lexicon
    phrases: PhraseTable
    renderings: Mapping[str, Rendering]
    surprise: Callable[[str], float]
    is_faithful: Callable[[tuple[str, ...], tuple[str, ...]], bool]
    closed_words: tuple[ClosedWords, ClosedWords]  # of the source and the target

    def offers(self, found: Sequence[Found], path: Sequence[Piece], now: int) -> Iterator[Offer]:
        """`path` leads through the sentence, and `now` is the number of corrections so far."""
        keys = [piece.key for piece in path]

        @lru_cache(None)
        def likeness(example: Example) -> float:
            return float(Indel.normalized_similarity(keys, example.source))

        for each in found:
            yield from self._offers(each, likeness, now, path[-1].part.end)

    def _offers(
        self, found: Found, likeness: Callable[[Example], float], now: int, end: int
    ) -> list[Offer]:
        votes: dict[Target, list[tuple[int, Sighting, Cut]]] = {}
        for rank, sighting in enumerate(found.sightings):
            for cut in _cuts(sighting):
                votes.setdefault(cut.target, []).append((rank, sighting, cut))
        shares = {
            target: sum(DECAY**rank / (1 + cut.unlinked) for rank, _, cut in own)
            for target, own in votes.items()
        }
        source = tuple(piece.part for piece in found.pieces)
        arcs = [part for part in source if isinstance(part, Arc)]
        words = tuple(arc.word for arc in arcs)
        trained = self.phrases.of(words) if len(arcs) == len(source) else []
        total = (1 - DECAY ** len(found.sightings)) / (1 - DECAY)
        familiarity = sum(log(1 + self.lexicon.trained.total(SOURCE, key_of(w))) for w in words)
        offers = []
        for target in sorted(shares, key=shares.__getitem__, reverse=True)[:MOST_TARGETS]:
            rank, sighting, cut = votes[target][0]
            written = tuple(part for part in target if isinstance(part, str))
            if not self.is_faithful(words, written) or _only_joins(sighting, source, target):
                continue
            if _moves_negation(words, written, sighting.example, self.closed_words):
                continue
            words_say = self._word_evidence(sighting, cut, now)
            is_whole = sighting.span == (0, len(sighting.example.source))
            is_all = (source[0].start, source[-1].end) == (0, end) and not sighting.gaps
            guessed = sum(bool(arc.stands_for) for arc in arcs)
            evidence = Evidence(
                patterns=1,
                source_words=len(words),
                target_words=len(written),
                forward=-log(shares[target] / total),
                rarity=1 / len(votes[target]),
                age=log(now - sighting.example.age),
                likeness=len(words) * max(likeness(each.example) for _, each, _ in votes[target]),
                familiarity=familiarity,
                agreement=sum(phrase.probability for phrase in trained if phrase.target == target),
                rivalry=log(1 + sum(phrase.times for phrase in trained)),
                gaps=len(sighting.gaps),
                whole=is_whole,
                same=is_whole and is_all and not (rank or guessed) and len(arcs) < len(source),
                unlinked=cut.unlinked,
                surprise=sum(map(self.surprise, written)),
                guessed=guessed,
                **words_say,
            )
            note = f"correction {sighting.example.number}"
            offers.append(
                Offer(source, target, (("correction", sum(map(mul, WEIGHTS, evidence))),), note)
            )
        return offers

    def _word_evidence(self, sighting: Sighting, cut: Cut, now: int) -> dict[str, float]:
        example, stems, lexicon = sighting.example, self.lexicon.stems, self.lexicon
        forward = backward = renamed = fresh = overruled = outdated = dropped = 0.0
        hidden = set[int]()
        for gap in sighting.gaps:
            hidden.update(range(*(example.projection(*gap) or (0, 0))))
        for j in range(*cut.span):
            if j not in hidden and (key := key_of(example.target[j]))[:2] != "@ ":
                given = [stem(example.source[i]) for i in example.sources_of[j]]
                forward += _cost(
                    [(stems.of(s, stem(key)), stems.total(SOURCE, s)) for s in given or [NO_WORD]]
                )
        for i in range(*sighting.span):
            if (key := example.source[i])[:2] == "@ " or any(a <= i < b for a, b in sighting.gaps):
                continue
            given = [stem(key_of(example.target[j])) for j in example.targets_of[i]]
            backward += _cost(
                [(stems.of(stem(key), t), stems.total(TARGET, t)) for t in given or [NO_WORD]]
            )
            dropped += not given and not lexicon.is_frequent(SOURCE, key)
            if given and (latest := self.renderings.get(key)):
                written = " ".join(key_of(example.target[j]) for j in example.targets_of[i])
                is_latest = any(each in given or each in written for each in latest.stems)
                if is_latest and latest.overrules:
                    renamed, overruled = renamed + 1, overruled + log(1 + latest.overrules)
                    fresh += HALF_LIFE / (HALF_LIFE + now - latest.age)
                outdated += not is_latest
        return {
            "lexical_forward": forward,
            "lexical_backward": backward,
            "renamed": renamed,
            "fresh": fresh,
            "overruled": overruled,
            "outdated": outdated,
            "dropped": dropped,
        }


@lru_cache(1 << 14)
def _cuts(sighting: Sighting) -> tuple[Cut, ...]:
    """The common words of one sentence have the same sightings as in the next."""
    return tuple(sighting.example.cuts(*sighting.span, sighting.gaps))


def _cost(fractions: Sequence[tuple[int, int]]) -> float:
    return -log(max((count + 0.1) / (total + 1) for count, total in fractions))


def _moves_negation(
    source: Sequence[str],
    target: Sequence[str],
    example: Example,
    closed: tuple[ClosedWords, ClosedWords],
) -> bool:
    """Whether a negated pair gives its negation to one side of the pattern, and not the other."""

    def negated(*sides: Sequence[str]) -> list[bool]:
        return [any(map(own.is_negation, side)) for own, side in zip(closed, sides, strict=True)]

    return sum(negated(source, target)) == 1 and all(negated(example.source, example.target))


def _only_joins(sighting: Sighting, source: Sequence[object], target: Target) -> bool:
    """Whether a gap stands at the same end of both sides, where a join would do."""
    if not sighting.gaps:
        return False
    last = sum(isinstance(part, int) for part in target) - 1
    opens = sighting.gaps[0][0] == sighting.span[0] and target[0] == 0
    return opens or (sighting.gaps[-1][1] == sighting.span[1] and target[-1] == last)


def renderings_in(example: Example, lexicon: Lexicon) -> Iterator[tuple[str, Rendering]]:
    """Of the words that have a sense of their own, and a translation that is theirs alone."""
    target = folded(" ".join(example.target))
    for i, key in enumerate(example.source):
        if not key[0].isalpha() or lexicon.is_frequent(SOURCE, key):
            continue
        linked = [j for j in example.targets_of[i] if example.sources_of[j] == (i,)]
        words = [key_of(example.target[j]) for j in linked]
        if stems := frozenset(stem(w) for w in words if not lexicon.is_frequent(TARGET, w)):
            total, row = lexicon.trained.total(SOURCE, key), lexicon.trained.targets.get(key, {})
            usual = [each for each, times in row.items() if each and times >= USUAL * total]
            is_replaced = bool(usual) and not any(each in target for each in usual)
            yield key, Rendering(stems, total * is_replaced, example.age)
