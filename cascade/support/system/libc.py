"""Finds the C library."""

import ctypes
import functools
import sys


@functools.cache
def c_library() -> ctypes.CDLL:
    """Return the library whose attributes are the functions of C, with those of `math.h`."""
    return ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None, use_errno=True)
