"""Cuts aligned drafts into offers: each one whole, in phrases, and whole with a slot for a phrase.

An offer's features add up over its words, so a draft costs the same however it is put together.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from math import log

from cascade.engines.base import UNKNOWN_LETTER, Query
from cascade.learning.examples import Example, Projection
from cascade.learning.lexicon import SOURCE, TARGET, key_of
from cascade.model.model import negation_of
from cascade.search.features import Feature
from cascade.search.lattice import Arc
from cascade.search.offers import Offer, Opening
from cascade.text.known_words import searchable, telling_stem
from cascade.text.markup.conservation import STOPS, is_prose
from cascade.text.markup.enclosures import find_enclosures
from cascade.translate.drafts.masking import Span
from cascade.translate.resources import Resources
from cascade.translate.sentences.sentence import Sentence

EDGES = Feature("engine", 3.0)
_OF_SOURCE_WORDS = (
    Feature("engine_read", 0.2),
    Feature("engine_known", 0.6),  # This grows with how often the corpus has the word.
    Feature("engine_disagrees", 1.0),  # This is -ln p of its translation by the corpus's links.
    Feature("engine_dropped", 2.0),  # The word has a meaning, and no translation in the draft.
    # Development text is older than the corrections, so it cannot say how far to trust them.
    Feature("engine_corrected", 4.0, is_fixed=True),  # A correction translates the word otherwise.
    Feature(
        "engine_mended", 40.0, is_fixed=True
    ),  # One has replaced the engine's very word for it.
)
_OF_TARGET_WORDS = (
    Feature("engine_written", -0.5),
    Feature("engine_new", -1.0),  # The corpus lacks the word, for which its n-grams charge much.
    Feature("engine_added", 0.3),  # The word has a meaning, and translates nothing.
    Feature("engine_dissent", 3.0),  # This is the share of the drafts that lack the word.
)
OFFER_FEATURES = EDGES, *_OF_SOURCE_WORDS, *_OF_TARGET_WORDS
_NAMES = [feature.name for feature in OFFER_FEATURES]


class DraftCutter:
    def __init__(self, resources: Resources, name: str) -> None:
        self._resources, self._settings = resources, resources.settings.drafts
        self._origin, self._negation = f"engine {name}", negation_of(resources.model)
        self._word_count = sum(resources.model.known_words.counts.values())
        self._is_faithful = lru_cache(1 << 14)(self._is_faithful_anew)

    def offers(
        self, sentence: Sentence, drafts: Sequence[Example], settled: Sequence[Span]
    ) -> list[Offer]:
        """Return each distinct offer once. The `settled` spans are always slots."""
        _, starts, words = sentence.readings
        arcs = [Arc(starts[n], starts[n + 1], word) for n, word in enumerate(words)]
        zones = [(marks[0], marks[-1] + 1) for marks in find_enclosures(sentence.segment.tokens)]
        having = Counter(key for draft in drafts for key in set(map(key_of, draft.target)))
        corrected, found = self._corrected(sentence), dict[object, Offer]()
        for rank, draft in enumerate(drafts):
            of_source = _sums([self._of_source(draft, n, corrected) for n in range(len(words))])
            shares = (having[key_of(word)] / len(drafts) for word in draft.target)
            of_target = _sums([self._of_target(draft, *each) for each in enumerate(shares)])
            doubts = list(self._doubts(draft))
            for span, gaps, projection in self._cuts(draft, settled, zones, rank):
                if (key := (span, gaps, projection.target)) in found:
                    continue
                places = [n for n in range(*span) if not any(a <= n < b for a, b in gaps)]
                written = tuple(part for part in projection.target if isinstance(part, str))
                if not self._is_faithful(tuple(words[n] for n in places), written):
                    continue
                parts: list[Arc | Opening] = [
                    *(arcs[n] for n in places),
                    *(Opening(starts[a], starts[b]) for a, b in gaps),
                ]
                filled = [draft.target_span(*gap) or gap for gap in gaps]
                values = (
                    1,
                    *_within(of_source, span, gaps),
                    *_within(of_target, projection.span, filled),
                )
                found[key] = Offer(
                    tuple(sorted(parts, key=lambda part: part.start)),
                    projection.target,
                    tuple(zip(_NAMES, values, strict=True)),
                    self._origin,
                    doubts=tuple((kind, words[n]) for n, kind in doubts if n in places),
                    is_draft=True,
                    is_final=True,
                )
        return list(found.values())

    def _cuts(
        self, draft: Example, settled: Sequence[Span], zones: Sequence[Span], rank: int
    ) -> Iterator[tuple[Span, tuple[Span, ...], Projection]]:
        """Yield the source spans that have a translation of their own, with slots and targets."""
        size, settings = len(draft.source), self._settings
        # A word without a link may be part of a neighbour's compound, so no cut falls beside it.
        loose = (n for n in range(size) if len(draft.source[n]) > 3 and not draft.targets_of[n])
        inner = {n for start, end in settled for n in range(start + 1, end)}
        inner |= {border for n in loose for border in (n, n + 1)} - {0, size}
        short = [
            (start, end)
            for start in range(size)
            for end in range(start + 1, min(start + settings.longest_phrase, size) + 1)
            if start not in inner and end not in inner and draft.target_span(start, end)
        ]
        ends = [span for n in range(1, size) if n not in inner for span in ((0, n), (n, size))]
        wholes = [(0, size), *((start + 1, end - 1) for start, end in zones if end - start > 2)]
        for span in dict.fromkeys([*wholes, *short, *(ends if rank == 0 else ())]):
            slots = _slots_in(span, [*settled, *zones])
            if slots is None or not all(draft.target_span(*slot) for slot in slots):
                continue
            options = [slots]
            if span in wholes and rank < settings.drafts_with_slots:
                open_ = (each for each in short if each[1] - each[0] <= settings.longest_slot)
                options += (
                    tuple(sorted([*slots, each]))
                    for each in open_
                    if span[0] <= each[0] and each[1] <= span[1] and each != span
                    if all(each[1] <= start or end <= each[0] for start, end in slots)
                )
            for gaps in options:
                if sum(end - start for start, end in gaps) < span[1] - span[0]:
                    for projection in draft.projections(
                        span[0], span[1], gaps, settings.most_unaligned
                    ):
                        if sum(isinstance(part, int) for part in projection.target) == len(gaps):
                            yield span, gaps, projection

    def _is_faithful_anew(self, source: tuple[str, ...], target: tuple[str, ...]) -> bool:
        conservation = self._resources.model.conservation
        stops = (bool(side) and side[-1] in STOPS for side in (source, target))
        return (
            not any(UNKNOWN_LETTER in word for word in target)
            and (len(set(stops)) == 1 or not conservation.keeps_stops)
            and conservation.is_faithful(source, target)
            and self._negation.is_faithful(source, target)
        )

    def _corrected(self, sentence: Sentence) -> dict[int, dict[str, str]]:
        """Return for each token the stems that corrections have for it alone, and their origins."""
        stems: dict[int, dict[str, str]] = {}
        number_at = {start: n for n, start in enumerate(sentence.readings.starts)}
        for offer in sentence.offers:
            words = [word for word in offer.target if isinstance(word, str) and is_prose(word)]
            if len(offer.source) == 1 and words and offer.span[0] in number_at:
                stem = telling_stem(max(words, key=len))
                stems.setdefault(number_at[offer.span[0]], {}).setdefault(stem, offer.origin)
        return stems

    def _of_source(
        self, draft: Example, place: int, corrected: dict[int, dict[str, str]]
    ) -> list[float]:
        lexicon, key = self._resources.memory.experience.lexicon, key_of(draft.source[place])
        if not is_prose(key):
            return [0.0] * len(_OF_SOURCE_WORDS)
        linked = [draft.target[other] for other in draft.targets_of[place]]
        total = lexicon.stems.total(SOURCE, stem := lexicon.stem(key))
        together = max((lexicon.stems.of(stem, lexicon.stem(key_of(w))) for w in linked), default=0)
        known = self._resources.model.known_words.counts.get(draft.source[place], 0)
        has_meaning, text = self._has_meaning(key), searchable(linked)
        taught = corrected.get(place, {})
        is_overruled = bool(taught) and not any(stem in text for stem in taught)
        is_mended = is_overruled and any(self._was_mended(linked, *each) for each in taught.items())
        return [
            1.0,
            min(log(1 + known) / 3, 1.0),
            min(log((total + 1) / (together + 1)), 4.0) * has_meaning,
            has_meaning and not linked,
            has_meaning and is_overruled,
            is_mended,
        ]

    def _has_meaning(self, word: str) -> bool:
        lexicon = self._resources.memory.experience.lexicon
        return (
            len(word) > 3 and is_prose(word) and not lexicon.is_function_word(SOURCE, key_of(word))
        )

    def _was_mended(self, written: Sequence[str], stem: str, origin: str) -> bool:
        """Return whether a correction has put `stem` for just these words in the engine's draft."""
        drafter, experience = self._resources.setup.engine, self._resources.memory.experience
        found = (
            each
            for each in reversed(experience.corrections)
            if origin == f"correction {each.number}"
        )
        if drafter is None or (correction := next(found, None)) is None:
            return False
        from difflib import SequenceMatcher

        drafts = drafter.drafts([Query(" ".join(correction[0].split()))])[0] or [""]
        old, new = map(self._resources.model.target_text.split, (drafts[0], correction[1]))
        return any(
            max(end - start, stop - first) <= self._settings.longest_mend
            and stem in searchable(new[first:stop])
            and any(word in written for word in old[start:end])
            for kind, start, end, first, stop in SequenceMatcher(None, old, new).get_opcodes()
            if kind == "replace"
        )

    def _of_target(self, draft: Example, place: int, share: float) -> list[float]:
        lexicon, word = self._resources.memory.experience.lexicon, draft.target[place]
        if not is_prose(word):
            return [0.0] * len(_OF_TARGET_WORDS)
        has_meaning = len(word) > 3 and not lexicon.is_function_word(TARGET, key_of(word))
        is_new = self._resources.model.learned is not None and not self._resources.phrases.has_word(
            word
        )
        return [1.0, is_new, has_meaning and not draft.sources_of[place], 1 - share]

    def _is_rare(self, *words: str) -> bool:
        """Return whether each is a word, and none is as frequent as an article."""
        lexicon = self._resources.memory.experience.lexicon
        most = self._settings.function_word_share * self._word_count
        return all(w.isalpha() and lexicon.words.total(SOURCE, key_of(w)) < most for w in words)

    def _doubts(self, draft: Example) -> Iterator[tuple[int, str]]:
        """Yield the places of the words that the draft leaves untranslated, or leaves out."""
        model, text = self._resources.model, searchable(draft.target)
        for place, word in enumerate(draft.source):
            is_copied = word.islower() and word in draft.target and is_prose(word) and len(word) > 3
            is_unknown = is_prose(word) and not self._resources.builder.knows(word)
            stems = model.known_words.expected.get(word, ())
            is_missing = bool(stems) and not any(stem in text for stem in stems)
            is_missing |= is_unknown and word not in draft.target
            # One word without a link may be part of a compound, but two in a row seldom are.
            before = draft.source[place - 1] if place and not draft.targets_of[place - 1] else ""
            is_missing |= len(before) > 2 and before.isalpha() and self._is_rare(before, word)
            if is_copied and is_unknown:
                yield place, "carried"
            elif model.learned and is_missing and not draft.targets_of[place]:
                yield place, "dropped"


def _slots_in(span: Span, closed: Sequence[Span]) -> tuple[Span, ...] | None:
    """Return the outermost closed spans within a span, or None if the span cuts one in two."""
    slots: list[Span] = []
    for start, end in sorted(closed, key=lambda each: (each[0], -each[1])):
        if span[0] <= start and end <= span[1]:
            if not slots or start >= slots[-1][1]:
                slots.append((start, end))
        elif start < span[1] and span[0] < end and not (start < span[0] and span[1] < end):
            return None
    return tuple(slots)


def _sums(rows: Sequence[Sequence[float]]) -> list[list[float]]:
    """Return the running sums of each column."""
    return [list(accumulate(column, initial=0.0)) for column in zip(*rows, strict=True)]


def _within(sums: Sequence[Sequence[float]], span: Span, gaps: Sequence[Span]) -> list[float]:
    return [own[span[1]] - own[span[0]] - sum(own[b] - own[a] for a, b in gaps) for own in sums]
