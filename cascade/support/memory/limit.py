"""The memory limit, which sets the size of a piece of work and how much data stays in memory.

The limit decides only where data is kept and how it is divided. It never changes a result.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from cascade.support.errors import InputError
from cascade.support.progress import log
from cascade.support.system import memory

USUAL_LIMIT = 2 << 30
_UNITS = {"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40}
_SIZE = re.compile(r"(\d{1,15}(?:\.\d+)?) ?([kmgt])(?:i?b)?", re.IGNORECASE | re.ASCII)
_LEAST_LIMIT = 1 << 20

_limit: ContextVar[int] = ContextVar("memory_limit", default=USUAL_LIMIT)


def bytes_in(size: int | str) -> int:
    """Return the number of bytes in a size such as `500M` or `1.5 GB`."""
    if isinstance(size, str):
        if not (found := _SIZE.fullmatch(size.strip())):
            raise InputError(f"expected a size with a unit, such as 500M or 2G, not {size!r}")
        size = int(float(found[1]) * _UNITS[found[2].lower()])
    if size < _LEAST_LIMIT:
        raise InputError("a memory limit must be at least 1M")
    return size


@contextmanager
def memory_limit(size: int | str) -> Iterator[None]:
    """Within this block, training, aligning and estimating n-grams try to stay below `size`.

    It is in bytes, or has a unit, as in "500M"; the default is "2G". What does not fit goes to
    temporary files, with the same result. The text and the model must fit, or there is a warning.
    """
    limit, before = bytes_in(size), memory.used_bytes(at_peak=True)
    token = _limit.set(limit)
    try:
        yield
    finally:
        _limit.reset(token)
    if (peak := memory.used_bytes(at_peak=True)) > max(limit, before):
        taken = f"this took {peak >> 20:,} MB of memory, not {limit >> 20:,}"
        log.warning(f"{taken}: the text and what is learned from it do not go to disk")


def piece_length(bytes_each: int) -> int:
    """Return how many items to work on at once, if each needs `bytes_each` of memory."""
    return max(min(_limit.get(), USUAL_LIMIT) // 8 // bytes_each, 1)


def may_stay(size: int, more: int) -> bool:
    """Return whether data that grows by `more` bytes to `size` may stay in memory."""
    limit = _limit.get()
    return size <= limit // 256 or memory.used_bytes() + more <= limit // 4
