"""The counts of word links from training and from corrections, which grow with each new pair."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial

from cascade.grammar.symbols import EPSILON
from cascade.model.model import Model
from cascade.text.spelling import stem_of

SOURCE, TARGET = 0, 1
NULL = ""  # An unaligned word is counted as linked to this.


@lru_cache(1 << 16)
def key_of(word: str) -> str:
    """Return the form under which a word is counted and matched: no case, one apostrophe."""
    return word.casefold().replace("’", "'")


class LinkCounts:
    """How often each source key was linked to each target key, with the totals of both sides."""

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
    """Link counts of `words` and of `stems`. `trained` has training's alone, from word to stem."""

    def __init__(self, model: Model) -> None:
        self.settings = model.settings.learning
        self.stem = lru_cache(1 << 16)(partial(stem_of, length=self.settings.stem_length))
        self.words, self.stems, self.trained = LinkCounts(), LinkCounts(), LinkCounts()
        self._spellings, symbols = Counter[str](), model.symbols.words  # Targets keep their case.
        for *ids, times in model.word_links.counts.tolist() if model.word_links else ():
            source, target = (symbols[n] if n != EPSILON else NULL for n in ids)
            self._add(key_of(source), key_of(target), times)
            self.trained.add(key_of(source), self.stem(key_of(target)), times)
            self._spellings[target] += times
        self._lower_case_endings = Counter[str]()
        for word in filter(str.isalpha, self._spellings):
            self._lower_case_endings[word[-3:]] += 1 if word[0].islower() else -1
        self._pairs_with: tuple[dict[str, int], ...] = defaultdict(int), defaultdict(int)

    def _add(self, source: str, target: str, times: int) -> None:
        self.words.add(source, target, times)
        self.stems.add(self.stem(source), self.stem(target), times)

    def count_pair(
        self,
        source: Sequence[str],
        target: Sequence[str],
        links: Iterable[tuple[int, int]],
        time: int,
        times: int = 1,
    ) -> None:
        """Count an aligned correction, given as source keys and as target words with their case.

        `time` counts the corrections before it. With `times` of -1, it is taken out again.
        """
        for word in target[1:]:
            self._spellings[word] += times
        sides = source, list(map(key_of, target))
        unaligned = [set(range(len(side))) for side in sides]
        for i, j in links:
            self._add(source[i], sides[TARGET][j], times)
            unaligned[SOURCE].discard(i)
            unaligned[TARGET].discard(j)
        for i in unaligned[SOURCE]:
            self._add(source[i], NULL, times)
        for j in unaligned[TARGET]:
            self._add(NULL, sides[TARGET][j], times)
        for pairs_with, side in zip(self._pairs_with, sides, strict=True):
            for stem in set(map(self.stem, side)):
                pairs_with[stem] ^= 1 << time

    def corrections_with(self, side: int, key: str) -> int:
        """Return the corrections that contain the stem of `key`, as a set of bits."""
        return self._pairs_with[side].get(self.stem(key), 0)

    def is_usually_lower_case(self, word: str) -> bool:
        """Judge a capitalised target word by its counts, or if it is new, by its last letters."""
        lower, capitalised = self._spellings[word.lower()], self._spellings[word]
        if lower or capitalised:
            return lower > capitalised
        return self._lower_case_endings[word[-3:]] > 1

    def is_function_word(self, side: int, key: str) -> bool:
        """Return whether `key` is punctuation, or a short word that is often left unaligned."""
        total, settings = self.words.total(side, key), self.settings
        unaligned = self.words.of(*((key, NULL), (NULL, key))[side])
        return not key[:1].isalnum() or (
            len(key) <= settings.longest_function_word
            and total >= settings.function_word_count
            and unaligned > settings.function_word_unaligned * total
        )
