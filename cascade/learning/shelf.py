"""Tables that can be saved in layers, and then read back one entry at a time."""

import pickle
import struct
import zlib
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from itertools import accumulate, chain, pairwise
from typing import Any, TypeVar

import numpy as np

Value = TypeVar("Value")

_BLOCK = 8  # About so many entries are pickled together. More are quicker to write, slower to find.
_ABSENT: Any = object()
_NUMBER = struct.Struct("q")


def _code_of(key: str) -> int:
    return zlib.crc32(key.encode("utf-8", "surrogatepass"))


class _Section:
    """The entries of one table in one layer. Each block has those of one range of hash codes."""

    def __init__(self, codes: memoryview, offsets: memoryview, data: memoryview) -> None:
        self.parts = codes, offsets, data
        self._codes, self._offsets, self._data = codes.cast("I"), offsets.cast("q"), data

    @staticmethod
    def of(entries: Mapping[str, object]) -> "_Section":
        items, count = list(entries.items()), len(entries) // _BLOCK + 1
        codes = np.fromiter(map(_code_of, entries), np.int64, len(items))
        order = codes.argsort()
        items, codes = [items[n] for n in order.tolist()], codes[order]
        borders = (codes * count >> 32).searchsorted(np.arange(count + 1)).tolist()
        blocks = [pickle.dumps(dict(items[start:end])) for start, end in pairwise(borders)]
        offsets = np.cumsum([0, *map(len, blocks)], dtype=np.int64)
        parts = codes.astype(np.uintc).tobytes(), offsets.tobytes(), b"".join(blocks)
        return _Section(*(memoryview(part) for part in parts))

    def find(self, key: str, code: int, default: object = _ABSENT) -> Any:
        place = bisect_left(self._codes, code)
        if place == len(self._codes) or self._codes[place] != code:
            return default
        return self._block(code * (len(self._offsets) - 1) >> 32).get(key, default)

    def blocks(self) -> Iterable[dict[str, Any]]:
        return map(self._block, range(len(self._offsets) - 1))

    def _block(self, number: int) -> Any:
        return pickle.loads(self._data[self._offsets[number] : self._offsets[number + 1]])


Layer = dict[str, _Section]  # It has a section for each table, by the table's name.


def layer_bytes(layer: Layer) -> bytes:
    sizes = {name: [len(part) for part in section.parts] for name, section in layer.items()}
    head, parts = pickle.dumps(sizes), (part for each in layer.values() for part in each.parts)
    return b"".join([_NUMBER.pack(len(head)), head, *parts])


def layer_in(data: memoryview) -> Layer:
    """Open what `layer_bytes` gave, without copying it."""
    start = _NUMBER.size + _NUMBER.unpack_from(data)[0]
    layer = {}
    for name, sizes in pickle.loads(data[_NUMBER.size : start]).items():
        borders = list(accumulate(sizes, initial=start))
        layer[name], start = _Section(*(data[a:b] for a, b in pairwise(borders))), borders[-1]
    return layer


class Table(dict[str, Value]):
    """Use it only as `table[key]`: the dictionary itself has just the entries used of late.

    An absent key gives a new default, which is not stored until it is assigned.
    """

    def __init__(self, name: str, default: Callable[[], Value], layers: list[Layer]) -> None:
        self._name, self._default, self._layers = name, default, layers
        self._saved: dict[str, Value] = {}

    def __missing__(self, key: str) -> Value:
        value = self._saved.get(key, _ABSENT)
        if value is _ABSENT and self._layers:
            code = _code_of(key)
            for layer in reversed(self._layers):
                if (value := layer[self._name].find(key, code)) is not _ABSENT:
                    break
        # Another thread may have changed the entry meanwhile.
        return self._default() if value is _ABSENT else self.setdefault(key, value)

    def section(self, taken_in: Iterable[Layer]) -> _Section:
        """Pack the entries that were used since the last call, on top of those of `taken_in`."""
        entries: dict[str, Value] = {}
        for layer in taken_in:
            for block in layer[self._name].blocks():
                entries |= block
        entries |= self
        self._saved |= self
        self.clear()
        return _Section.of(entries)


class Lists:
    """A table of lists of numbers that only grow. A layer has just what it added to each."""

    def __init__(self, name: str, layers: list[Layer]) -> None:
        self._name, self._layers = name, layers
        self._added = defaultdict[str, bytearray](bytearray)
        self._saved = lru_cache(1 << 14)(self._read)

    def append(self, numbers: Iterable[tuple[str, int]]) -> None:
        """Append each number to the list of its key."""
        added, pack = self._added, _NUMBER.pack
        for key, number in numbers:
            added[key] += pack(number)

    def __getitem__(self, key: str) -> memoryview:
        return memoryview(self._saved(key) + self._added.get(key, b"")).cast("q")

    def _read(self, key: str) -> bytes:
        code = _code_of(key)
        return b"".join([layer[self._name].find(key, code, b"") for layer in self._layers])

    def section(self, taken_in: Iterable[Layer]) -> _Section:
        """Pack what was added since the last call, after what `taken_in` had added."""
        entries = defaultdict[str, bytes](bytes)
        older = (block for layer in taken_in for block in layer[self._name].blocks())
        for block in chain(older, [self._added]):
            for key, numbers in block.items():
                entries[key] += numbers
        self._added.clear()
        self._saved.cache_clear()
        return _Section.of(entries)


class Shelf:
    """Tables that are saved together. `layers` has what is saved of them, the oldest first."""

    def __init__(self) -> None:
        self.layers: list[Layer] = []
        self._tables: dict[str, Table[Any] | Lists] = {}

    def table(self, name: str, default: Callable[[], Value]) -> Table[Value]:
        table = self._tables[name] = Table(name, default, self.layers)
        return table

    def lists(self, name: str) -> Lists:
        lists = self._tables[name] = Lists(name, self.layers)
        return lists

    def save(self, kept: int) -> Layer:
        """Merge all changes and all but the first `kept` layers into one layer, and return it.

        Every table must exist by now, and no other thread may be using one.
        """
        layer = {name: table.section(self.layers[kept:]) for name, table in self._tables.items()}
        self.layers[kept:] = [layer]
        return layer
