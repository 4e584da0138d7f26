"""Reads a word that training never saw as known words: in parts, or as a form that is like it.

Nothing here knows a language. A compound is any word that known words spell, with up to two
linking letters between them, and a stem is a long common beginning.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from math import inf, log
from typing import NamedTuple

from cascade.text.spelling import agreement, folded

SHORTEST_PART, LONGEST_LINK, LONGEST_WORD = 3, 2, 50
SHORTEST_STEM, LONGEST_ENDING, SHORTEST_RESPELLED = 4, 3, 6
MOST_FORMS = 3
# Costs, as -ln p.
PART_COST, LINK_COST, CASE_COST, LETTER_COST = 1.0, 2.0, 0.5, 1.0
SPELLING_COST, HEAD_COST = 4.0, 8.0
# Dropping less than this could drop a negation: un-, non-, des-.
SHORTEST_DROPPED = 4
_HYPHENS = "-‐‑"


class Guess(NamedTuple):
    word: str
    cost: float


def shape_of(word: str) -> str:
    if any(map(str.isdigit, word)):
        return "number"
    return "capital" if word[:1].isupper() else "small"


def carried_shapes(
    sources: Sequence[Sequence[str]], targets: Sequence[Sequence[str]]
) -> tuple[str, ...]:
    """Numbers, and the shapes of the rare words that mostly stand in the target as they are."""
    counts = Counter(word for words in sources for word in words)
    votes: Counter[str] = Counter()
    for source, target in zip(sources, targets, strict=True):
        for word in source:
            if counts[word] <= 2:
                votes[shape_of(word)] += 1 if word in target else -1
    return tuple(sorted({"number", *(shape for shape, vote in votes.items() if vote > 0)}))


def name_cues(
    sources: Sequence[Sequence[str]], targets: Sequence[Sequence[str]]
) -> tuple[str, ...]:
    """The words, such as titles, after which one with a capital nearly always stays as it is."""
    votes: Counter[str] = Counter()
    for source, target in zip(sources, targets, strict=True):
        for before, word in pairwise(source):
            if word[0].isupper():
                votes[before] += 1 if word in target else -2
    return tuple(sorted(word for word, vote in votes.items() if vote > 1))


@dataclass(frozen=True)
class KnownWords:
    """The source words that can be translated, with their training counts.

    Names are never guessed at. They are told by their shape, or by a capital after a cue.
    """

    counts: Mapping[str, int] = field(default_factory=dict)
    carried_shapes: tuple[str, ...] = ("number",)
    name_cues: tuple[str, ...] = ()

    def may_guess(self, word: str, before: str = "") -> bool:
        if word[:1].isupper() and before in self.name_cues:
            return False
        is_plain = word[:1].isalpha() and not any(mark in word for mark in "./:@_")
        return is_plain and len(word) <= LONGEST_WORD and shape_of(word) not in self.carried_shapes

    def forms(self, word: str) -> list[Guess]:
        """Known words that differ from it in case and accents, in the ending or in one letter."""
        key = folded(word)
        if key in self._usual_form:
            return [Guess(self._usual_form[key], CASE_COST)]
        found = list(self._by_stem(key)) or list(self._respelled(key))
        return sorted(found, key=self._rank)[:MOST_FORMS]

    def parts(self, word: str) -> list[list[Guess]]:
        """The likeliest way to read it as two or more words, each with its possible forms."""
        key = folded(word)
        costs = [0.0] + [inf] * len(key)
        readings: list[list[list[Guess]]] = [[] for _ in costs]
        for start in range(len(key)):
            for end, forms in self._parts_from(key, start) if costs[start] < inf else ():
                # Linking letters stand only between two parts.
                for stop in range(end, min(end + LONGEST_LINK + 1, len(key))) or [end]:
                    cost = costs[start] + self._rank(forms[0]) + self._surprise
                    cost += LINK_COST * len(key[end:stop].strip(_HYPHENS))
                    if cost < costs[stop]:
                        costs[stop], readings[stop] = cost, [*readings[start], forms]
        return readings[-1]

    def head(self, word: str) -> list[Guess]:
        """The longest known word that it ends with."""
        key = folded(word)
        for start in range(SHORTEST_DROPPED, len(key) - SHORTEST_STEM + 1):
            if key[start:] in self._usual_form:
                return [Guess(self._usual_form[key[start:]], HEAD_COST)]
        return []

    def _parts_from(self, key: str, start: int) -> Iterator[tuple[int, list[Guess]]]:
        """Each end of a part, with its forms. Only the last part may be inflected."""
        for end in range(start + SHORTEST_PART, len(key) + (start > 0)):
            piece = key[start:end]
            if piece in self._usual_form:
                yield end, [Guess(self._usual_form[piece], PART_COST)]
            elif end == len(key) and (forms := sorted(self._by_stem(piece), key=self._rank)):
                yield end, forms[:MOST_FORMS]

    def _rank(self, guess: Guess) -> float:
        return guess.cost - 0.5 * log(self.counts[guess.word] + 1)

    @cached_property
    def _surprise(self) -> float:
        return 0.5 * log(sum(self.counts.values()) + 1)

    def _by_stem(self, key: str) -> Iterator[Guess]:
        stem = key[: max(SHORTEST_STEM, len(key) - LONGEST_ENDING)]
        for index in range(bisect_left(self._sorted, stem), len(self._sorted)):
            other = self._sorted[index]
            if len(stem) < SHORTEST_STEM or not other.startswith(stem):
                break
            shared = agreement(key, other)
            changed = len(key) + len(other) - 2 * shared
            if len(other) - shared <= LONGEST_ENDING and changed < shared:
                yield Guess(self._usual_form[other], LETTER_COST * (changed + 1))

    def _respelled(self, key: str) -> Iterator[Guess]:
        if len(key) < SHORTEST_RESPELLED:
            return
        changed = set()
        for place in range(1, len(key)):
            before, after = key[:place], key[place:]
            changed |= {before + after[1:], before + after[1:2] + after[0] + after[2:]}
            changed.update(before + c + rest for c in self._letters for rest in (after, after[1:]))
        for other in sorted(changed & self._usual_form.keys()):
            yield Guess(self._usual_form[other], SPELLING_COST)

    @cached_property
    def _usual_form(self) -> dict[str, str]:
        return {folded(word): word for word in sorted(self.counts, key=self.counts.__getitem__)}

    @cached_property
    def _sorted(self) -> list[str]:
        return sorted(self._usual_form)

    @cached_property
    def _letters(self) -> list[str]:
        letters = Counter("".join(self._usual_form))
        return [letter for letter, _ in letters.most_common(40)]
