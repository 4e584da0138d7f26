"""A long text as numbers, which reads like a list of lists of tokens."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, count, pairwise
from typing import TypeVar, overload

import numpy as np

from cascade.support.arrays import Ints, Longs
from cascade.support.memory.spilling import Spool, let_go
from cascade.support.parallel.shards import batches

Token = TypeVar("Token", bound=Hashable)

_BATCH = 2000  # rows


class NumberedRows(Sequence[list[Token]]):
    """A token takes 4 bytes in place of 60. `tokens` are the distinct ones, as they first come."""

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

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[list[Token]]:
        for first in range(0, len(self), _BATCH):
            offsets = self.offsets[first : first + _BATCH + 1]
            tokens = self.tokens[self.numbers[offsets[0] : offsets[-1]]].tolist()
            yield from (tokens[a:b] for a, b in pairwise((offsets - offsets[0]).tolist()))
            let_go()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    @overload
    def __getitem__(self, place: int) -> list[Token]: ...
    @overload
    def __getitem__(self, place: slice) -> Sequence[list[Token]]: ...
    def __getitem__(self, place: int | slice) -> list[Token] | Sequence[list[Token]]:
        if isinstance(place, slice):
            return [self[number] for number in range(len(self))[place]]
        number = range(len(self))[place]
        row: list[Token] = self.tokens[self.numbers[slice(*self.offsets[number:][:2])]].tolist()
        return row
