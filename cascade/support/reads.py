"""Tells a listener which files some work reads, so that it can watch them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_listener: ContextVar[Callable[[Path], object] | None] = ContextVar("reads", default=None)


def note_read(path: str | Path) -> None:
    """Call this before the file is opened."""
    if listener := _listener.get():
        listener(Path(path))


@contextmanager
def noting_reads(listener: Callable[[Path], object]) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
