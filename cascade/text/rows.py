"""A long text as numbers, which reads like a list of lists of tokens."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, count, pairwise
from typing import TypeVar

import numpy as np

from cascade.support.arrays import Ints, Longs
from cascade.support.memory.spilling import Spool, let_go
from cascade.support.parallel.shards import batches
from cascade.support.sequences import LazySequence

Token = TypeVar("Token", bound=Hashable)

_BATCH = 2000  # rows


class NumberedRows(LazySequence[list[Token]]):
    """Rows of tokens, stored as 4-byte indexes into `tokens`, which lists each distinct one."""

    def __init__(self, rows: Iterable[Sequence[Token]]) -> None:
        known: dict[Token, int] = defaultdict(count().__next__)
        numbers, ends = Spool(np.int32), Spool(np.int64)
        ends.append([0])
        for batch in batches(rows, _BATCH):
            ends.append(len(numbers) + np.cumsum(list(map(len, batch))))
            numbers.append(np.fromiter(map(known.__getitem__, chain(*batch)), np.int32))
        self.tokens = np.fromiter(known, object, len(known))
        self.numbers: Ints = numbers.array()
        self.offsets: Longs = ends.array()

    @staticmethod
    def of(tokens: Sequence[Token], numbers: Ints, offsets: Longs) -> "NumberedRows[Token]":
        """Return the rows of a text that is numbered already."""
        rows: NumberedRows[Token] = NumberedRows(())
        rows.tokens, rows.numbers = np.fromiter(tokens, object, len(tokens)), numbers
        rows.offsets = offsets
        return rows

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[list[Token]]:
        for first in range(0, len(self), _BATCH):
            offsets = self.offsets[first : first + _BATCH + 1]
            tokens = self.tokens[self.numbers[offsets[0] : offsets[-1]]].tolist()
            yield from (tokens[a:b] for a, b in pairwise((offsets - offsets[0]).tolist()))
            let_go()

    def _at(self, number: int) -> list[Token]:
        row: list[Token] = self.tokens[self.numbers[slice(*self.offsets[number:][:2])]].tolist()
        return row
