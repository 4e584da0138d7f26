"""Names for the numpy array types that cross module borders."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.int8]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float32]
# The bits of 16-bit floats, which compiled code has no type for.
Halves = NDArray[np.int16]
Doubles = NDArray[np.float64]
Flags = NDArray[np.bool_]
# Compiled code reads a structured array's fields as attributes, which no static type describes.
Records = Any


def offsets_of(lengths: Any) -> Longs:
    """Where each of a row of pieces starts, and where the last one ends."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def ranges_of(starts: Any, lengths: Any) -> Longs:
    """The numbers from each start on, as many as its length says, in one row."""
    offsets = offsets_of(lengths)
    numbers: Longs = np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], lengths)
    return numbers
