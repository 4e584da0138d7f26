"""The word links of a corpus, as flat arrays."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from cascade.support.arrays import Ints, Longs, offsets_of


class Links(NamedTuple):
    """Pair `n` owns `offsets[n]:offsets[n + 1]`, sorted by source and then target position."""

    source: Ints
    target: Ints
    offsets: Longs

    @staticmethod
    def of(rows: Sequence[Iterable[tuple[int, int]]]) -> "Links":
        flat = [(pair, *link) for pair, row in enumerate(rows) for link in row]
        pairs, source, target = np.array(flat, np.int64).reshape(-1, 3).T
        return Links.gather(pairs, source, target, len(rows))

    @staticmethod
    def gather(pairs: Any, source: Any, target: Any, size: int) -> "Links":
        """Links in any order, each with the number of its pair. Repeated ones count once."""
        keys = np.unique(pairs.astype(np.int64) << 32 | source.astype(np.int64) << 16 | target)
        offsets = offsets_of(np.bincount(keys >> 32, minlength=size))
        source, target = (keys >> 16 & 0xFFFF).astype(np.int32), (keys & 0xFFFF).astype(np.int32)
        return Links(source, target, offsets)

    def part(self, first: int, stop: int) -> "Links":
        offsets = self.offsets[first : stop + 1]
        own = slice(offsets[0], offsets[-1])
        return Links(self.source[own], self.target[own], offsets - offsets[0])

    def pairs(self) -> Longs:
        """The number of the pair that each link belongs to."""
        return np.repeat(np.arange(len(self.offsets) - 1), np.diff(self.offsets))

    def rows(self) -> list[list[tuple[int, int]]]:
        flat = list(zip(self.source.tolist(), self.target.tolist(), strict=True))
        return [flat[start:stop] for start, stop in pairwise(self.offsets.tolist())]

    def row(self, number: int) -> list[tuple[int, int]]:
        own = slice(self.offsets[number], self.offsets[number + 1])
        return list(zip(self.source[own].tolist(), self.target[own].tolist(), strict=True))
