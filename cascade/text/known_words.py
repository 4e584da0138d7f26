"""Reads a word that training never saw as known words: in parts, or as a form that is like it.

Nothing here knows a language. A compound is any word that known words spell, with up to two
linking letters between them, and a stem is a long common beginning.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import log
from os.path import commonprefix
from typing import NamedTuple

from cascade.text.spelling import folded

SHORTEST_PART, LONGEST_LINK, LONGEST_WORD = 3, 2, 50
SHORTEST_STEM, LONGEST_ENDING, SHORTEST_RESPELLED = 4, 3, 6
MOST_FORMS = 3
# Costs, as -ln p.
PART_COST, LINK_COST, CASE_COST, LETTER_COST, SPELLING_COST, HEAD_COST = (
    1.0,
    1.0,
    0.5,
    1.0,
    4.0,
    8.0,
)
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


@dataclass(frozen=True)
class KnownWords:
    """The source words that can be translated, with their training counts.

    `carried_shapes` are those of the words that are mostly names, and so are never guessed at.
    """

    counts: Mapping[str, int] = field(default_factory=dict)
    carried_shapes: tuple[str, ...] = ("number",)

    def may_guess(self, word: str) -> bool:
        is_plain = word[:1].isalpha() and not any(mark in word for mark in "./:@_")
        return is_plain and len(word) <= LONGEST_WORD and shape_of(word) not in self.carried_shapes

    def forms(self, word: str) -> list[Guess]:
        """Known words that differ from it in case and accents, in the ending or in one letter."""
        key = folded(word)
        if key in self._usual_form:
            return [Guess(self._usual_form[key], CASE_COST)]
        found = sorted(self._by_stem(key), key=self._rank) or sorted(
            self._respelled(key), key=self._rank
        )
        return found[:MOST_FORMS]

    def parts(self, word: str) -> list[list[Guess]]:
        """The likeliest way to read it as two or more words, each with its possible forms."""
        key = folded(word)
        best: dict[int, tuple[float, list[list[Guess]]]] = {0: (0.0, [])}
        for start in range(len(key)):
            for end in range(start + SHORTEST_PART, len(key) + 1) if start in best else ():
                is_last = end == len(key)
                if is_last and start == 0:
                    continue
                piece = key[start:end]
                if piece in self._usual_form:
                    forms = [Guess(self._usual_form[piece], PART_COST)]
                elif is_last:
                    forms = sorted(self._by_stem(piece), key=self._rank)[:MOST_FORMS]
                else:
                    continue
                if not forms:
                    continue
                so_far, parts = best[start]
                so_far += self._rank(forms[0]) + self._surprise
                for link in range(1 if is_last else LONGEST_LINK + 1):
                    cost = so_far + LINK_COST * len(key[end : end + link].strip(_HYPHENS)) * 2
                    if (is_last or end + link < len(key)) and cost < best.get(end + link, (1e9,))[
                        0
                    ]:
                        best[end + link] = cost, [*parts, forms]
        return best.get(len(key), (0.0, []))[1]

    def head(self, word: str) -> list[Guess]:
        """The longest known word that it ends with."""
        key = folded(word)
        ends = (key[start:] for start in range(2, len(key) - SHORTEST_STEM + 1))
        return [Guess(self._usual_form[end], HEAD_COST) for end in ends if end in self._usual_form][
            :1
        ]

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
            shared = len(commonprefix([key, other]))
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
