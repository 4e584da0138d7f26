"""Runs work on threads, forks or a cluster, in shards that do not depend on their number."""

import functools
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from math import inf
from typing import Any, NamedTuple, TypeVar

from cascade.support.parallel.stopping import Stop
from cascade.support.system import processors
from cascade.support.system.forks import CAN_FORK, Forks

Task = TypeVar("Task")
Result = TypeVar("Result")

_PATIENCE = 0.3  # After Ctrl-C, a worker that cannot be stopped is awaited for so many seconds.
_TASKS_BEFORE_FORK = 2  # These fill the caches that forks inherit.
_MOST_FORKS = 8  # Each fills caches of its own, and this process could not feed many more.


class Portable(functools.partial[Result]):
    """Work that can run on a cluster: a module-level function with its tasks' shared arguments."""


class Workers(NamedTuple):
    """`start` begins a task, and returns a function that waits for its result."""

    start: Callable[[Any], Callable[[], Any]]
    size: int


on_cluster: ContextVar[Callable[[Portable[Any]], Workers] | None] = ContextVar(
    "on_cluster", default=None
)
_may_fork = ContextVar("may_fork", default=False)


def batches(items: Iterable[Task], size: int) -> Iterator[list[Task]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch


def shards(count: int, size: int) -> list[tuple[int, int]]:
    """Cut `range(count)` into (start, stop) pieces of `size`."""
    return [(start, min(start + size, count)) for start in range(0, count, size)]


def thread_count(jobs: int | None) -> int:
    """Return `jobs` if it is given, or else the number of cores that this process may use."""
    return jobs or processors.usable_cores()


@contextmanager
def workers_for(work: Callable[[Any], Any], jobs: int | None) -> Iterator[Workers | None]:
    """Yield the active cluster for `Portable` work, or else threads, or None for a single job."""
    if isinstance(work, Portable) and (cluster := on_cluster.get()):
        yield cluster(work)
    elif (threads := thread_count(jobs)) == 1:
        yield None
    else:
        with _Threads(work, threads, isinstance(work, Portable) and _may_fork.get()) as workers:
            yield workers


class _Threads:
    """Runs tasks on threads. If it `may_fork`, they pass the tasks of a long run on to forks."""

    def __init__(self, work: Callable[[Any], Any], count: int, may_fork: bool) -> None:
        self._work, self._count = work, count
        self._forks: Forks | None = None
        self._pool, self._stop = ThreadPoolExecutor(count), Stop()
        self._unfinished: set[Future[Any]] = set()
        self._until_fork = _TASKS_BEFORE_FORK if may_fork else inf

    def start(self, task: Any) -> Callable[[], Any]:
        self._until_fork -= 1
        if self._until_fork < 0 and len(self._unfinished) >= self._count:
            wait(self._unfinished.copy())
            self._work = self._forks = Forks(self._work, min(self._count, _MOST_FORKS))
            self._until_fork = inf
        self._unfinished.add(future := self._pool.submit(self._stop.run, self._work, task))
        future.add_done_callback(self._unfinished.discard)
        return future.result

    def __enter__(self) -> Workers:
        return Workers(self.start, self._count)

    def __exit__(self, kind: object, *_: object) -> None:
        """Stop all unfinished work. After Ctrl-C, what cannot be stopped is left to itself."""
        self._stop.set()
        if self._forks:
            self._forks.kill()
        patience = _PATIENCE if kind is KeyboardInterrupt else None
        self._pool.shutdown(wait=not wait(self._unfinished.copy(), patience).not_done)
        if self._forks:
            self._forks.close()


@contextmanager
def forking(is_safe: bool) -> Iterator[None]:
    """Within this block, long runs of `Portable` work go to forks, which do not share the GIL.

    That `is_safe` only if the work has no threads, connections or processes of its own.
    """
    token = _may_fork.set(is_safe and CAN_FORK)
    try:
        yield
    finally:
        _may_fork.reset(token)


def run_in_order(
    work: Callable[[Task], Result], tasks: Iterable[Task], jobs: int | None
) -> Iterator[Result]:
    """Map `work` over the tasks in parallel. Few results wait at once, which bounds memory."""
    with workers_for(work, jobs) as workers:
        if workers is None:
            yield from map(work, tasks)
            return
        waiting: deque[Callable[[], Result]] = deque()
        for task in tasks:
            waiting.append(workers.start(task))
            if len(waiting) > 2 * workers.size:
                yield waiting.popleft()()
        while waiting:
            yield waiting.popleft()()
