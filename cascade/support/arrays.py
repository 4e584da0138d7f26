"""Names for the numpy array types that cross module borders."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.int8]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float32]
# These hold the bits of 16-bit floats, for which compiled code has no type.
Halves = NDArray[np.int16]
Doubles = NDArray[np.float64]
Flags = NDArray[np.bool_]
# Compiled code reads a structured array's fields as attributes, which no static type describes.
Records = Any


def offsets_of(lengths: Any) -> Longs:
    """Return the start of each of some consecutive pieces, followed by the end of the last."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def ranges_of(starts: Any, lengths: Any) -> Longs:
    """Return the concatenation of `range(start, start + length)` for each start and length."""
    offsets = offsets_of(lengths)
    numbers: Longs = np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], lengths)
    return numbers
