"""The counts of word links from training and from corrections, which grow with each new pair."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from itertools import repeat

import numpy as np

from cascade.grammar.symbols import EPSILON
from cascade.learning.shelf import Shelf, Table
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

    def __init__(self, shelf: Shelf, name: str) -> None:
        self.targets: Table[dict[str, int]] = shelf.table(name, dict)
        self._totals = (
            shelf.table(f"sources of {name}", int),
            shelf.table(f"targets of {name}", int),
        )

    def add(self, links: Iterable[tuple[str, str, int]]) -> None:
        """Count links, each given as a source key, a target key and how many times."""
        targets, (of_sources, of_targets) = self.targets, self._totals
        for source, target, times in links:
            row = targets[source] = targets[source]
            row[target] = row.get(target, 0) + times
            of_sources[source] += times
            of_targets[target] += times

    def of(self, source: str, target: str) -> int:
        return self.targets[source].get(target, 0)

    def total(self, side: int, key: str) -> int:
        return self._totals[side][key]


class Lexicon:
    """Link counts of `words` and of `stems`. `trained` has training's alone, from word to stem."""

    def __init__(self, model: Model, shelf: Shelf) -> None:
        self.settings = model.settings.learning
        self.stem = lru_cache(1 << 16)(partial(stem_of, length=self.settings.stem_length))
        self.has_corpus = bool(model.word_links and len(model.word_links.counts))
        self.words, self.stems, self.trained = (
            LinkCounts(shelf, name) for name in ("words", "stems", "trained")
        )
        self._spellings = shelf.table("spellings", int)  # Targets keep their case here.
        self._lower_case_endings = shelf.table("lower-case endings", int)
        # A stem has the time of each correction with it, and again if that was taken out.
        self._times = [shelf.lists(f"times of stems {n}") for n in (SOURCE, TARGET)]
        self._bits: dict[tuple[int, str], tuple[int, int]] = {}
        if not shelf.layers:
            self._count_training(model)

    def _count_training(self, model: Model) -> None:
        symbols, spellings, links = model.symbols.words, set[str](), []
        for *ids, times in model.word_links.counts.tolist() if model.word_links else ():
            source, target = (symbols[n] if n != EPSILON else NULL for n in ids)
            links.append((key_of(source), key_of(target), times))
            self._spellings[target] += times
            spellings.add(target)
        self._add(links)
        self.trained.add((source, self.stem(target), times) for source, target, times in links)
        for word in filter(str.isalpha, spellings):
            self._lower_case_endings[word[-3:]] += 1 if word[0].islower() else -1

    def _add(self, links: Sequence[tuple[str, str, int]]) -> None:
        stem = self.stem
        self.words.add(links)
        self.stems.add([(stem(source), stem(target), times) for source, target, times in links])

    def count_pair(
        self,
        source: Sequence[str],
        target: Sequence[str],
        links: Sequence[tuple[int, int]],
        time: int,
        times: int = 1,
    ) -> None:
        """Count an aligned correction, given as source keys and as target words with their case.

        `time` counts the corrections before it. With `times` of -1, it is taken out again.
        """
        for word in target[1:]:
            self._spellings[word] += times
        keys = list(map(key_of, target))
        rows, columns = {i for i, _ in links}, {j for _, j in links}
        self._add(
            [(source[i], keys[j], times) for i, j in links]
            + [(key, NULL, times) for i, key in enumerate(source) if i not in rows]
            + [(NULL, key, times) for j, key in enumerate(keys) if j not in columns]
        )
        for lists, side in zip(self._times, (source, keys), strict=True):
            lists.append(zip(set(map(self.stem, side)), repeat(time)))

    def corrections_with(self, side: int, key: str) -> int:
        """Return the corrections that contain the stem of `key`, as a set of bits."""
        stem = self.stem(key)
        done, bits = self._bits.get((side, stem), (0, 0))
        if new := self._times[side][stem][done:]:
            times = np.asarray(new)
            first = int(times.min())
            flipped = np.packbits(np.bincount(times - first) & 1, bitorder="little")
            bits ^= int.from_bytes(flipped.tobytes(), "little") << first
            self._bits[side, stem] = done + len(new), bits
        return bits

    def is_usually_lower_case(self, word: str) -> bool:
        """Judge a capitalised target word by its counts, or if it is new, by its last letters."""
        lower, capitalised = self._spellings[word.lower()], self._spellings[word]
        if lower or capitalised:
            return lower > capitalised
        return self._lower_case_endings[word[-3:]] > 1

    def is_function_word(self, side: int, key: str) -> bool:
        """Return whether `key` is punctuation, or a short word that is often left unaligned."""
        if not key[:1].isalnum():
            return True
        if len(key) > (settings := self.settings).longest_function_word:
            return False
        total = self.words.total(side, key)
        unaligned = self.words.of(key, NULL) if side == SOURCE else self.words.of(NULL, key)
        is_common = total >= settings.function_word_count
        return is_common and unaligned > settings.function_word_unaligned * total
