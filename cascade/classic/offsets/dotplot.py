"""Church's method: the documents correspond where they share a rare run of four characters."""

import unicodedata
from typing import NamedTuple

import numpy as np

from cascade.classic.offsets.dots import Dots, Marks, dots_of
from cascade.support.arrays import Longs

GRAM = 4
_TRUST, _LONGEST_RUN = 0.3, 20
_FOR_EACH_MORE, _LONGEST_COUNTED = 0.7, 6  # a shared run beyond four characters


class SharedGrams(NamedTuple):
    source: Marks
    target: Marks
    kinds: int

    @staticmethod
    def of(source: str, target: str) -> "SharedGrams":
        """Case, accents and the kind of white space do not count."""
        letters = {c: ord(_plain(c)) for c in {*source, *target}}
        numbers = {code: n for n, code in enumerate(sorted({*letters.values()}))}
        table = {ord(c): numbers[code] for c, code in letters.items()}
        sides = [_grams(text, table, len(numbers)) for text in (source, target)]
        grams, kinds = np.unique(np.concatenate([grams for _, grams in sides]), return_inverse=True)
        own = np.split(kinds, [len(sides[0][0])])
        marks = map(Marks, (offsets for offsets, _ in sides), own, map(len, (source, target)))
        return SharedGrams(next(marks), next(marks), len(grams))

    def dots(self, near: Longs | None) -> Dots:
        """The grams of one shared run are no separate evidence, so a short run has one dot."""
        x, y, surprise, rate = dots_of(self.source, self.target, np.full(self.kinds, _TRUST), near)
        if not len(x):
            return Dots(x, y, surprise, rate)
        order = np.lexsort((x, y - x))
        x, y, surprise = x[order], y[order], surprise[order]
        opens = np.append(True, (np.diff(y - x) != 0) | (np.diff(x) > GRAM))
        into_run = np.arange(len(x)) - np.flatnonzero(opens)[np.cumsum(opens) - 1]
        starts = np.flatnonzero(into_run % _LONGEST_RUN == 0)
        more = np.minimum(np.diff(starts, append=len(x)) - 1, _LONGEST_COUNTED)
        surprise = np.maximum.reduceat(surprise, starts) + _FOR_EACH_MORE * more
        order = np.argsort(x[starts], kind="stable")
        return Dots(x[starts][order], y[starts][order], surprise[order], rate / 2)


def _plain(character: str) -> str:
    return " " if character.isspace() else unicodedata.normalize("NFD", character.lower())[0]


def _grams(text: str, table: dict[int, int], size: int) -> tuple[Longs, Longs]:
    """The offset and the number of each. Combining marks and repeated spaces are passed over."""
    codes = np.fromiter(map(table.__getitem__, map(ord, text)), np.int64, len(text))
    is_space = np.fromiter(map(str.isspace, text), bool, len(text))
    is_mark = np.fromiter(map(unicodedata.combining, text), bool, len(text))
    offsets = np.flatnonzero(~is_mark & ~(is_space & np.roll(is_space, 1)))
    count = max(len(offsets) - GRAM + 1, 0)
    grams = np.zeros(count, np.int64)
    for place in range(GRAM):
        grams = grams * size + codes[offsets[place : place + count]]
    return offsets[:count], grams
