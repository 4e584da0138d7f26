"""Tells a listener which files some work reads, so that it can watch them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

UNREPEATABLE = "-"  # This stands for standard input, and for anything else that cannot be reread.

_listeners: ContextVar[tuple[Callable[[Path], object], ...]] = ContextVar("reads", default=())


def note_read(path: str | Path) -> None:
    """Tell the listeners that `path` is about to be read. Call this before opening the file."""
    for listener in _listeners.get():
        listener(Path(path))


@contextmanager
def noting_reads(listener: Callable[[Path], object]) -> Iterator[None]:
    token = _listeners.set((*_listeners.get(), listener))
    try:
        yield
    finally:
        _listeners.reset(token)
