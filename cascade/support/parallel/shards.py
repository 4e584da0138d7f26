"""Runs work on threads or a cluster, in shards that do not depend on the number of workers."""

import functools
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from cascade.support.parallel.stopping import Stop
from cascade.support.system import processors

Task = TypeVar("Task")
Result = TypeVar("Result")

PATIENCE = 0.3  # After Ctrl-C, a worker that cannot be stopped is awaited for so many seconds.


class Portable(functools.partial[Result]):
    """Work that can run on a cluster: a module-level function with its tasks' shared arguments."""


class Workers(NamedTuple):
    """`start` begins a task, and returns a function that waits for its result."""

    start: Callable[[Any], Callable[[], Any]]
    size: int


on_cluster: ContextVar[Callable[[Portable[Any]], Workers] | None] = ContextVar(
    "on_cluster", default=None
)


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
        with _threads(work, threads) as workers:
            yield workers


@contextmanager
def _threads(work: Callable[[Any], Any], count: int) -> Iterator[Workers]:
    """Yield threads whose unfinished work is stopped at the end of the block."""
    pool, stop, unfinished = ThreadPoolExecutor(count), Stop(), set[Future[Any]]()

    def start(task: Any) -> Callable[[], Any]:
        unfinished.add(future := pool.submit(stop.run, work, task))
        future.add_done_callback(unfinished.discard)
        return future.result

    patience = None
    try:
        yield Workers(start, count)
    except KeyboardInterrupt:
        patience = PATIENCE
        raise
    finally:
        stop.set()
        wait(unfinished.copy(), patience)
        pool.shutdown(wait=patience is None)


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
