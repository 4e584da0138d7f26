"""A model's training pairs, which are read from disk only on demand."""

import json
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import cached_property
from typing import Any
from unicodedata import normalize

from cascade.formats.pairs import Pair, notes_of, pair_of
from cascade.support.arrays import Longs
from cascade.support.sequences import LazySequence
from cascade.text.tokenizer import SOFT_HYPHEN


def plain(text: str) -> str:
    """Normalise spaces, soft hyphens and apostrophes, which do not tell two sources apart."""
    return " ".join(text.split()).replace(SOFT_HYPHEN, "").replace("’", "'")


def key_of(text: str) -> int:
    """Return the text's index key. Stored models hold these keys, so a change needs a migration."""
    return zlib.crc32(plain(normalize("NFC", text)).casefold().encode(errors="replace"))


def keys_of(pair: Pair) -> set[int]:
    """Return the index keys of a pair: that of its source, and that of its plural."""
    return {key_of(text) for text in (pair[0], notes_of(pair)[1]) if text}


class StoredPairs(LazySequence[Pair]):
    """The pairs of the JSON list `data`. `index` has rows of sorted keys, starts and ends in it.

    `reporting` turns the exceptions that damaged data causes into an `InputError`.
    """

    def __init__(
        self, data: Any, index: Longs, reporting: Callable[[], AbstractContextManager[None]]
    ) -> None:
        self._data, self._index, self._reporting = data, index, reporting

    def near(self, text: str) -> list[Pair]:
        """Return the pairs, in corpus order, whose source or plural has the same key as `text`."""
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

    def _at(self, number: int) -> Pair:
        return self._all[number]
