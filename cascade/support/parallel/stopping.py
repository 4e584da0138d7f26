"""Ends work early: on Ctrl-C, when a client hangs up, or when its time is over.

Work runs under a `Stop`. Python code calls `check_stop` between its steps, and compiled code reads
a flag that `watched` has given to the stop.
"""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from math import inf
from typing import Any, TypeVar

Result = TypeVar("Result")

_POLL_SECONDS = 0.05
_turn_with_memory = threading.RLock()


class StoppedError(Exception):
    """The work was stopped, and nobody waits for its result."""


class Stop:
    """A signal that any thread may set. One that is made under another stop is set with that.

    A search under it gives up where it would need more than about `most_bytes` of memory.
    """

    def __init__(self, most_bytes: float = inf) -> None:
        self._outer, self._is_set, self._most_bytes = _current.get(), False, most_bytes
        self._flags: dict[int, Any] = {}

    def set(self) -> None:
        self._is_set = True
        for flag in list(self._flags.values()):
            flag[0] = 1

    def run(self, work: Callable[..., Result], *arguments: Any) -> Result:
        """Return `work(*arguments)`, which raises StoppedError soon after this stop is set."""
        before = _current.set(self)
        try:
            check_stop()
            return work(*arguments)
        finally:
            _current.reset(before)


_current: ContextVar[Stop | None] = ContextVar("stop", default=None)


def _stops() -> Iterator[Stop]:
    stop = _current.get()
    while stop:
        yield stop
        stop = stop._outer


def check_stop() -> None:
    """Raise StoppedError if this thread's work was stopped."""
    for stop in _stops():
        if stop._is_set:
            raise StoppedError


@contextmanager
def unstoppable() -> Iterator[None]:
    """Within this block, no outer stop applies. It is for work that must not stay half done."""
    before = _current.set(None)
    try:
        yield
    finally:
        _current.reset(before)


def await_stoppably(wait: Callable[[float], bool]) -> None:
    """Call `wait` with a short timeout until it returns true, or this thread's work is stopped."""
    while not wait(_POLL_SECONDS):
        check_stop()


def allowed_bytes() -> float:
    return min((stop._most_bytes for stop in _stops()), default=inf)


@contextmanager
def using_memory(size: float) -> Iterator[None]:
    """Take turns with all other work that comes near its allowed bytes, which bounds their sum."""
    with ExitStack() as stack:
        if 2 * size > allowed_bytes():
            await_stoppably(lambda seconds: _turn_with_memory.acquire(timeout=seconds))
            stack.callback(_turn_with_memory.release)
        yield


@contextmanager
def watched(flag: Any) -> Iterator[None]:
    """Within the block, `flag[0]` becomes 1 when this thread's work is stopped."""
    flag[0], stops = 0, list(_stops())
    for stop in stops:
        stop._flags[id(flag)] = flag
    try:
        check_stop()
        yield
    finally:
        for stop in stops:
            del stop._flags[id(flag)]


def interruptibly(work: Callable[..., Result], *arguments: Any) -> Result:
    """Run work that stays long in compiled code, so that Ctrl-C can end it.

    Python handles signals only on the main thread, and not while that is in compiled code. So the
    main thread hands the work to another, and waits.
    """
    if threading.current_thread() is not threading.main_thread():
        return work(*arguments)
    stop, outcome = Stop(), Future[Result]()

    def run() -> None:
        try:
            outcome.set_result(stop.run(work, *arguments))
        except BaseException as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=run).start()
        return outcome.result()
    finally:
        stop.set()
