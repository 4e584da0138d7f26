"""Maps files into memory as arrays that processes share. `joined` maps several as one array.

Compiled loops take writable arrays, so the mappings are copy-on-write: a change stays private.
"""

import ctypes
import io
import mmap
import os
import weakref
from collections.abc import Sequence
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy

from cascade.support.arrays import offsets_of

_PAGE = mmap.PAGESIZE
_LONGEST_HEADER = 4096
_MAP_FIXED = 0x10  # on Linux, macOS and the BSDs
_WRITABLE = mmap.PROT_READ | mmap.PROT_WRITE

_mmap = ctypes.CDLL(None, use_errno=True).mmap
_mmap.argtypes = ctypes.c_void_p, ctypes.c_size_t, *[ctypes.c_int] * 3, ctypes.c_int64
_mmap.restype = ctypes.c_void_p


class _Region(mmap.mmap):
    """An address range onto which files are mapped.

    A region that one file fills keeps that `file` open, since another may later take its name.
    """

    file: int | None = None

    @staticmethod
    def of(size: int) -> "_Region":
        return _Region(-1, size + 1, mmap.MAP_PRIVATE, _WRITABLE)

    @property
    def address(self) -> int:
        return int(np.frombuffer(self, np.uint8, 1).ctypes.data)

    def cover(self, start: int, size: int, file: int, offset: int) -> None:
        """Map part of a file at `start`, which must lie as far into its page as `offset` does."""
        before = offset % _PAGE
        address, flags = self.address + start - before, mmap.MAP_PRIVATE | _MAP_FIXED
        length, offset = before + size, offset - before
        if size and _mmap(address, length, _WRITABLE, flags, file, offset) != address:
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


def map_file(path: str | Path) -> Any:
    """Map a file as an array of bytes."""
    with Path(path).open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        region = _Region.of(size)
        region.cover(0, size, file.fileno(), 0)
        region.file = os.dup(file.fileno())
    weakref.finalize(region, os.close, region.file)
    return np.ndarray(size, np.uint8, region)


def map_array(path: Path) -> Any:
    """Map the array of an `.npy` file. A damaged file raises `ValueError`."""
    data = map_file(path)
    with io.BytesIO(data[:_LONGEST_HEADER].tobytes()) as file:
        if npy.read_magic(file) != (1, 0):
            raise ValueError(f"{path.name} has an unknown version")
        shape, is_fortran, dtype = npy.read_array_header_1_0(file)
        data = data[file.tell() :]
    if dtype.hasobject or min(shape, default=0) < 0 or len(data) != prod(shape) * dtype.itemsize:
        raise ValueError(f"{path.name} does not hold what its header says")
    return np.ascontiguousarray(data.view(dtype).reshape(shape, order="F" if is_fortran else "C"))


def joined(parts: Sequence[Any], gaps: bool = False) -> tuple[Any, list[int]]:
    """Concatenate arrays, and return the start of each. Mapped parts must be unmodified.

    If the first part comes from a file, it is mapped again instead of copied. If `gaps` between the
    parts are allowed, so is every part that comes from a file.
    """
    sources = [_source(part) if gaps or not n else None for n, part in enumerate(parts)]
    if not any(sources):
        return np.concatenate(parts), offsets_of([len(part) for part in parts])[:-1].tolist()
    size = parts[0].itemsize
    first = sources[0][1] % _PAGE if sources[0] else 0
    starts, end = [], 0
    for number, (part, source) in enumerate(zip(parts, sources, strict=True)):
        if source and number:
            beyond = range(end + _PAGE // size + 1, end + 2 * _PAGE)
            fitting = (n for n in beyond if (first + n * size - source[1]) % _PAGE == 0)
            if (start := next(fitting, None)) is None:
                sources[number] = None
            end = start or end
        starts.append(end)
        end += len(part)
    region = _Region.of(first + end * size)
    whole = np.ndarray(end, parts[0].dtype, region, first)
    for part, source, start in zip(parts, sources, starts, strict=True):
        if source and source[0].file is not None:
            region.cover(first + start * size, part.nbytes, source[0].file, source[1])
            source[0].madvise(mmap.MADV_DONTNEED)  # Otherwise its pages would count twice.
        else:
            whole[start : start + len(part)] = part
    return whole, starts


def _source(array: Any) -> tuple[_Region, int] | None:
    """Return the mapped file that holds the array and its offset there, or None."""
    region = array.base
    while isinstance(region, np.ndarray):
        region = region.base
    if not isinstance(region, _Region) or region.file is None or not array.flags.c_contiguous:
        return None
    return (region, array.ctypes.data - region.address) if len(array) else None
