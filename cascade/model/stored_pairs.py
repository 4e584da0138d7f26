"""A model's training pairs, of which a translator reads only those that it asks for."""

import json
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from typing import Any, overload
from unicodedata import normalize

from cascade.formats.pairs import Pair, notes_of, pair_of
from cascade.support.arrays import Longs
from cascade.text.tokenizer import SOFT_HYPHEN


def plain(text: str) -> str:
    """Without what does not tell two sources apart."""
    return " ".join(text.split()).replace(SOFT_HYPHEN, "").replace("’", "'")


def key_of(text: str) -> int:
    """Stored models hold these keys, so a change needs a migration."""
    return zlib.crc32(plain(normalize("NFC", text)).casefold().encode(errors="replace"))


def keys_of(pair: Pair) -> set[int]:
    """A pair is found by its source, and by its plural."""
    return {key_of(text) for text in (pair[0], notes_of(pair)[1]) if text}


class StoredPairs(Sequence[Pair]):
    """`data` is a JSON list. The rows of `index` are rising keys, and where their pairs are in it.

    `reporting` turns the faults of damaged data into a message.
    """

    def __init__(
        self, data: Any, index: Longs, reporting: Callable[[], AbstractContextManager[None]]
    ) -> None:
        self._data, self._index, self._reporting = data, index, reporting

    def near(self, text: str) -> list[Pair]:
        """In their order, the pairs whose source or plural is like the text, and seldom another."""
        key = key_of(text)
        first, stop = self._index[0].searchsorted((key, key + 1)).tolist()
        if first == stop:
            return []
        with self._reporting():
            spans = self._index[1:, first:stop].T.tolist()
            return [pair_of(*json.loads(self._data[start:end].tobytes())) for start, end in spans]

    @cached_property
    def _all(self) -> list[Pair]:
        with self._reporting():
            return [pair_of(*row) for row in json.loads(self._data.tobytes())]

    def __bool__(self) -> bool:
        return bool(self._index.size)

    def __len__(self) -> int:
        return len(self._all)

    def __iter__(self) -> Iterator[Pair]:
        return iter(self._all)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._all == list(other)

    @overload
    def __getitem__(self, place: int) -> Pair: ...
    @overload
    def __getitem__(self, place: slice) -> Sequence[Pair]: ...
    def __getitem__(self, place: int | slice) -> Pair | Sequence[Pair]:
        return self._all[place]
