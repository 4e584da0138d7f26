"""Finds words in scripts that are written without spaces, from nothing but the text.

`Segmenter.learn` joins neighbouring letters that attract each other, round after round. `cut` then
reads a run of letters as the fewest and commonest of the words that this leaves.
"""

import functools
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf, log, sqrt

from cascade.support.expressions import unicode_expression

ROUNDS, LEAST_COUNT, LEAST_ATTRACTION = 12, 4, 0.2
# Two pieces of several letters are more often two words, which a narrow domain repeats together.
LEAST_ATTRACTION_OF_WORDS = 0.5
LONGEST_WORD = 30
# Text that people have cut into words has a space after every few letters.
MOST_SPACES = 0.12

# No word starts with a mark, a small kana or a following vowel, or ends in a leading vowel or a
# sign that stacks the next consonant.
_FOLLOWING = r"[\p{M}ะาำๅະາຳぁぃぅぇぉゃゅょァィゥェォャュョーｰ]"
_UNIT = unicode_expression(rf"[เ-ไເ-ໄ]?.(?:[\u17d2\u1039].|{_FOLLOWING}|.[\u0e4c\u103a])*+")
# In these scripts a space parts clauses, as a comma does elsewhere.
_CLAUSE_SPACED = unicode_expression(r"[\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}]")

Run = tuple[str, ...]


@functools.lru_cache(1 << 12)
def units(run: str) -> Run:
    """The smallest pieces that can be words."""
    return tuple(_UNIT.findall(run))


def spaces_clauses(run: str) -> bool:
    return bool(_CLAUSE_SPACED.match(run))


def best_cut(letters: Sequence[str], costs: Mapping[str, float], longest: int) -> list[str]:
    """The cheapest words. A letter that no word covers is a word of its own."""
    best = [(0.0, 0)] * (len(letters) + 1)  # from each letter on: the cost, and the next cut
    for start in reversed(range(len(letters))):
        cost, farthest = min(
            (
                costs.get("".join(letters[start:end]), 1001 if end == start + 1 else inf)
                + best[end][0],
                -end,
            )
            for end in range(start + 1, min(start + longest, len(letters)) + 1)
        )
        best[start] = cost, -farthest
    words, start = [], 0
    while start < len(letters):
        words.append("".join(letters[start : best[start][1]]))
        start = best[start][1]
    return words


def word_cost(count: int) -> float:
    """The fewest words win, and among those the commonest."""
    return 1000 - log(count + 1)


@dataclass(frozen=True)
class Segmenter:
    """Words with their counts. With none, every letter is a word.

    `at_terms` first cuts a run where the words of a grammar begin and end, so that no learned
    word hides them.
    """

    counts: Mapping[str, int] = field(default_factory=dict)
    at_terms: Callable[[str], Iterable[str]] | None = field(default=None, compare=False)

    @staticmethod
    def learn(runs: Iterable[str], spaces: int) -> "Segmenter | None":
        """None if the runs, with so many spaces between them, are words already."""
        text = Counter(map(units, runs))
        if spaces > MOST_SPACES * sum(len(run) * count for run, count in text.items()):
            return None
        for _ in range(ROUNDS):
            if not (attraction := _attractions(text)):
                break
            before, text = text, Counter[Run]()
            for run, count in before.items():
                text[_joined(run, attraction)] += count
        return Segmenter(dict(sorted(_word_counts(text).items())))

    def cut(self, run: str) -> list[str]:
        costs, longest = self._costs
        pieces = self.at_terms(run) if self.at_terms and costs else [run]
        return [word for piece in pieces for word in best_cut(units(piece), costs, longest)]

    @functools.cached_property
    def _costs(self) -> tuple[dict[str, float], int]:
        longest = max(map(len, self.counts), default=1)
        return {word: word_cost(count) for word, count in self.counts.items()}, longest


def _word_counts(text: Counter[Run]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for run, count in text.items():
        for word in run:
            counts[word] += count
    return counts


def _attractions(text: Counter[Run]) -> dict[tuple[str, str], float]:
    """The geometric mean of p(right|left) and p(left|right), for the pairs worth joining."""
    words, pairs = _word_counts(text), Counter[tuple[str, str]]()
    for run, count in text.items():
        for pair in pairwise(run):
            pairs[pair] += count
    return {
        (left, right): attraction
        for (left, right), count in pairs.items()
        if count >= LEAST_COUNT and len(left + right) <= LONGEST_WORD
        if (attraction := count / sqrt(words[left] * words[right])) >= _least(left, right)
    }


def _least(left: str, right: str) -> float:
    are_words = len(units(left)) > 1 and len(units(right)) > 1
    return LEAST_ATTRACTION_OF_WORDS if are_words else LEAST_ATTRACTION


def _joined(run: Run, attraction: Mapping[tuple[str, str], float]) -> Run:
    """The strongest pairs first, and each word in one pair at most."""
    words, taken = list(run), set[int]()
    found = ((-attraction[pair], n) for n, pair in enumerate(pairwise(run)) if pair in attraction)
    for _, place in sorted(found):
        if taken.isdisjoint((place, place + 1)):
            taken |= {place, place + 1}
            words[place : place + 2] = run[place] + run[place + 1], ""
    return tuple(filter(None, words))
