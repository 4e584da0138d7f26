"""Maps files into memory as arrays that processes share. `joined` maps several as one array.

Compiled loops take writable arrays, so the mappings are copy-on-write: a change stays private.
Where the system cannot map files so, they are read.
"""

import io
import os
import weakref
from collections.abc import Sequence
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy

from cascade.support.arrays import offsets_of
from cascade.support.system.memory import MAPS_FILES, PAGE, Region, release_pages

_LONGEST_HEADER = 4096


def map_file(path: str | Path) -> Any:
    """Map a file as an array of bytes."""
    if not MAPS_FILES:
        return np.fromfile(path, np.uint8)
    with Path(path).open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        region = Region.of(size)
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
    first = sources[0][1] % PAGE if sources[0] else 0
    starts, end = [], 0
    for number, (part, source) in enumerate(zip(parts, sources, strict=True)):
        if source and number:
            beyond = range(end + PAGE // size + 1, end + 2 * PAGE)
            fitting = (n for n in beyond if (first + n * size - source[1]) % PAGE == 0)
            if (start := next(fitting, None)) is None:
                sources[number] = None
            end = start or end
        starts.append(end)
        end += len(part)
    region = Region.of(first + end * size)
    whole = np.ndarray(end, parts[0].dtype, region, first)
    for part, source, start in zip(parts, sources, starts, strict=True):
        if source and source[0].file is not None:
            region.cover(first + start * size, part.nbytes, source[0].file, source[1])
            release_pages(source[0])  # Otherwise its pages would count twice.
        else:
            whole[start : start + len(part)] = part
    return whole, starts


def _source(array: Any) -> tuple[Region, int] | None:
    """Return the mapped file that holds the array and its offset there, or None."""
    region = array.base
    while isinstance(region, np.ndarray):
        region = region.base
    if not isinstance(region, Region) or region.file is None or not array.flags.c_contiguous:
        return None
    return (region, array.ctypes.data - region.address) if len(array) else None
