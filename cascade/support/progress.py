"""Messages and progress bars, both on standard error."""

import logging
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")

log = logging.getLogger("cascade")
_bar_is_showing = False


@contextmanager
def silence() -> Iterator[None]:
    """Suppress log messages below warnings within this block."""
    level = log.level
    log.setLevel(max(level, logging.WARNING))
    try:
        yield
    finally:
        log.setLevel(level)


def track(items: Iterable[Item], title: str, total: int | None = None) -> Iterator[Item]:
    """Yield the items, with a bar if messages are on and go to a terminal. Bars do not nest."""
    global _bar_is_showing
    if _bar_is_showing or not (log.isEnabledFor(logging.INFO) and sys.stderr.isatty()):
        yield from items
        return
    from rich.console import Console
    from rich.progress import Progress

    _bar_is_showing = True
    try:
        with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            yield from bar.track(items, total=total, description=title)
    finally:
        _bar_is_showing = False


@contextmanager
def quietly() -> Iterator[None]:
    """Drop the messages of a step that is only repeated, such as the training of a fold."""

    def is_shown(record: logging.LogRecord) -> bool:
        return record.thread != thread

    thread = threading.get_ident()
    log.addFilter(is_shown)
    try:
        yield
    finally:
        log.removeFilter(is_shown)
