"""Arrays that spill to temporary files when memory is short.

Rows are appended to a `Spool`, or sorted into `Buckets`. Their arrays, and those of `zeros`, may be
mapped files, so walk them in `pieces`, which releases the used pages. The files have no names, so
none is ever left behind.
"""

import marshal
import mmap
import os
import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import IO, Any

import numpy as np

from cascade.support.arrays import Longs, offsets_of
from cascade.support.errors import InputError, Place
from cascade.support.memory.limit import may_stay, piece_length
from cascade.support.parallel.shards import batches, shards
from cascade.support.system import files, memory

_mapped: list[weakref.ref[mmap.mmap]] = []


class Spool:
    """An append-only array that may move to disk. Threads may read it once it is complete."""

    def __init__(self, dtype: Any) -> None:
        self.dtype, self._size = np.dtype(dtype), 0
        self._held = bytearray()
        self._file: IO[bytes] | None = None

    def __len__(self) -> int:
        return int(self._size // self.dtype.itemsize)

    def append(self, rows: Any) -> None:
        data = np.ascontiguousarray(rows, self.dtype).view(np.uint8).data
        self._size += len(data)
        if self._file is None and may_stay(self._size, len(data)):
            self._held += data
            return
        with _temporary_folder() as folder:
            if self._file is None:
                import tempfile

                self._file = tempfile.TemporaryFile(buffering=0, dir=folder)  # noqa: SIM115
                weakref.finalize(self, self._file.close)
                _write(self._file, memoryview(self._held))
                self._held = bytearray()
            _write(self._file, data)

    def read_into(self, rows: Any, start: int) -> None:
        """Fill `rows` with the spool's rows from `start` on."""
        wanted, offset = rows.view(np.uint8).data, start * self.dtype.itemsize
        if self._file is None:
            wanted[:] = memoryview(self._held)[offset : offset + len(wanted)]
        while self._file and wanted:
            done = files.read_at(self._file, wanted, offset)
            wanted, offset = wanted[done:], offset + done

    def array(self) -> Any:
        """Return all rows as a writable array. Nothing may be appended afterwards."""
        if self._file is None or not self._size:
            return np.frombuffer(self._held, self.dtype)
        mapping = mmap.mmap(self._file.fileno(), self._size)
        _mapped.append(weakref.ref(mapping, _mapped.remove))
        return np.frombuffer(mapping, self.dtype)


class Buckets:
    """Rows that are added in batches, and read back by bucket number."""

    def __init__(self, dtype: Any, count: int) -> None:
        self._spool, self._count = Spool(dtype), count
        self._starts: list[Longs] = []  # the start of each bucket in each batch

    def add(self, rows: Any, sizes: Longs) -> None:
        """Add a batch of rows that is sorted by bucket. `sizes` counts the rows of each bucket."""
        self._starts.append(len(self._spool) + offsets_of(sizes))
        self._spool.append(rows)

    def groups(self, most_rows: int) -> list[tuple[int, int]]:
        """Group the buckets into ranges of at most `most_rows` rows, unless one has more."""
        sizes = sum(map(np.diff, self._starts), np.zeros(self._count, np.int64))
        return list(weighed_pieces(sizes, most_rows))

    def read(self, first: int, stop: int) -> Any:
        spans = [(starts.item(first), starts.item(stop)) for starts in self._starts]
        rows, done = np.empty(sum(end - start for start, end in spans), self._spool.dtype), 0
        for start, end in spans:
            self._spool.read_into(rows[done : done + end - start], start)
            done += end - start
        return rows


class SpooledLines:
    """A copy of some lines that can be iterated many times, even if they came from a pipe."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._spool, self._ends = Spool(np.uint8), [0]
        for batch in batches(lines, 2000):
            self._spool.append(np.frombuffer(marshal.dumps(list(map(str, batch))), np.uint8))
            self._ends.append(len(self._spool))

    def __bool__(self) -> bool:
        return len(self._ends) > 1

    def __iter__(self) -> Iterator[str]:
        for start, end in pairwise(self._ends):
            self._spool.read_into(data := np.empty(end - start, np.uint8), start)
            yield from marshal.loads(data.data)


def zeros(count: int, dtype: Any) -> Any:
    """Return zeros that may be on disk. A sparse file could crash a later write on a full disk."""
    spool = Spool(dtype)
    block = np.zeros(min(count, piece_length(8 * spool.dtype.itemsize)), dtype)
    for start in range(0, count, max(len(block), 1)):
        spool.append(block[: count - start])
    return spool.array()


def pieces(count: int, bytes_each: int) -> Iterator[slice]:
    """Yield slices of `range(count)` that fit in memory if each item needs `bytes_each`."""
    for start, stop in shards(count, piece_length(bytes_each)):
        yield slice(start, stop)
        let_go()


def weighed_pieces(weights: Any, most: int) -> Iterator[tuple[int, int]]:
    """Yield ranges of items that weigh at most `most` together, unless one item weighs more."""
    start = 0
    while start < len(weights):
        totals = np.cumsum(weights[start : start + most], dtype=np.int64)
        stop = start + max(int(totals.searchsorted(most, "right")), 1)
        del totals
        yield start, stop
        let_go()
        start = stop


def let_go() -> None:
    """Release the pages of all spilled arrays. The system reads them again when they are used."""
    for each in list(_mapped):
        if (mapping := each()) is not None:
            memory.release_pages(mapping)


def _write(file: IO[bytes], data: memoryview) -> None:
    while data:
        data = data[file.write(data) :]


@contextmanager
def _temporary_folder() -> Iterator[str]:
    """Yield `TMPDIR` and report its errors, where `tempfile` would silently use another folder."""
    import tempfile

    folder = os.environ.get("TMPDIR") or tempfile.gettempdir()
    try:
        yield folder
    except OSError as error:
        cause = f"cannot write a temporary file ({error.strerror})"
        advice = "name another folder in TMPDIR, or allow more --memory"
        raise InputError(f"{cause}; {advice}", Place(folder)) from None
