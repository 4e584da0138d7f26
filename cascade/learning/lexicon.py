"""How often words were linked, in training and in corrections, and what follows for a new pair."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

from cascade.grammar.symbols import EPSILON
from cascade.model.word_links import WordLinks
from cascade.text.spelling import stem_of

STEM = 4
SOURCE, TARGET = 0, 1
NO_WORD = ""
_ENDING, _FEWEST_ENDINGS = 3, 2


@lru_cache(1 << 16)
def key_of(word: str) -> str:
    return word.casefold().replace("’", "'")


@lru_cache(1 << 16)
def stem(key: str) -> str:
    return stem_of(key, STEM)


class LinkCounts:
    """Of pairs of keys, and of each side's keys. `NO_WORD` stands opposite a word without links."""

    def __init__(self) -> None:
        self.targets: dict[str, dict[str, int]] = {}
        self.totals: tuple[dict[str, int], dict[str, int]] = {}, {}

    def add(self, source: str, target: str, times: int) -> None:
        row = self.targets.setdefault(source, {})
        row[target] = row.get(target, 0) + times
        for totals, key in zip(self.totals, (source, target), strict=True):
            totals[key] = totals.get(key, 0) + times

    def of(self, source: str, target: str) -> int:
        row = self.targets.get(source)
        return row.get(target, 0) if row else 0

    def total(self, side: int, key: str) -> int:
        return self.totals[side].get(key, 0)


class Lexicon:
    """`words` and `stems` count everything, and `trained` the stems of the training text alone."""

    def __init__(self, links: WordLinks | None, symbols: Sequence[str]) -> None:
        self.words, self.stems, self.trained = LinkCounts(), LinkCounts(), LinkCounts()
        self.spellings = Counter[str]()  # of the target words
        for *ids, times in links.counts.tolist() if links else ():
            source, target = (symbols[n] if n != EPSILON else NO_WORD for n in ids)
            self._add(key_of(source), key_of(target), times)
            self.trained.add(key_of(source), stem(key_of(target)), times)
            self.spellings[target] += times
        self._small_endings = Counter[str]()
        for word in filter(str.isalpha, self.spellings):
            self._small_endings[word[-_ENDING:]] += 1 if word[0].islower() else -1
        # For each stem a bit for each correction that has it.
        self._pairs_with: tuple[dict[str, int], ...] = defaultdict(int), defaultdict(int)
        self._pairs = 0

    def _add(self, source: str, target: str, times: int) -> None:
        self.words.add(source, target, times)
        self.stems.add(stem(source), stem(target), times)

    def add_pair(
        self, source: Sequence[str], target: Sequence[str], links: Iterable[tuple[int, int]]
    ) -> None:
        """The `target` comes as it is spelled."""
        self.spellings.update(target[1:])
        sides = source, list(map(key_of, target))
        free = [set(range(len(side))) for side in sides]
        for i, j in links:
            self._add(source[i], sides[TARGET][j], 1)
            free[SOURCE].discard(i)
            free[TARGET].discard(j)
        for i in free[SOURCE]:
            self._add(source[i], NO_WORD, 1)
        for j in free[TARGET]:
            self._add(NO_WORD, sides[TARGET][j], 1)
        for pairs_with, side in zip(self._pairs_with, sides, strict=True):
            for each in set(map(stem, side)):
                pairs_with[each] |= 1 << self._pairs
        self._pairs += 1

    def corrections_with(self, side: int, key: str) -> int:
        return self._pairs_with[side].get(stem(key), 0)

    def is_small(self, word: str) -> bool:
        """Whether a word that opens a sentence is written small elsewhere, or ends like such."""
        small, large = self.spellings[word.lower()], self.spellings[word]
        if small or large:
            return small > large
        return self._small_endings[word[-_ENDING:]] >= _FEWEST_ENDINGS

    def is_frequent(self, side: int, key: str) -> bool:
        """Whether it is so common and short that it may have no translation of its own."""
        total = self.words.total(side, key)
        unlinked = self.words.of(*((key, NO_WORD), (NO_WORD, key))[side])
        return not key[:1].isalnum() or (len(key) <= STEM and total > 3 and unlinked > 0.08 * total)
