"""Runs tasks in parallel, and delivers each result as soon as all earlier ones are done."""

import queue
import threading
from collections.abc import Callable, Iterable

from cascade.support.parallel.shards import Result, Task, Workers, workers_for


def stream_in_order(
    work: Callable[[Task], Result],
    tasks: Iterable[Task],
    deliver: Callable[[Result], object],
    jobs: int | None,
) -> None:
    """Work like `run_in_order`, but also deliver results while waiting for the next task."""
    with workers_for(work, jobs) as workers:
        if workers:
            _stream(workers, tasks, deliver)
        else:
            for task in tasks:
                deliver(work(task))


def _stream(workers: Workers, tasks: Iterable[Task], deliver: Callable[[Result], object]) -> None:
    waiting: queue.Queue[Callable[[], Result] | None] = queue.Queue(4 * workers.size)
    failures: list[BaseException] = []

    def deliver_all() -> None:
        while result := waiting.get():
            try:
                if not failures:
                    deliver(result())
            except BaseException as failure:
                failures.append(failure)

    def finish() -> None:
        waiting.put(None)
        courier.join()

    courier = threading.Thread(target=deliver_all, daemon=True)
    courier.start()
    try:
        try:
            for task in tasks:
                if failures:
                    break
                waiting.put(workers.start(task))
        except Exception:
            finish()  # The results before a bad task are still delivered.
            raise
        finish()
    except KeyboardInterrupt as interrupt:
        failures.append(interrupt)  # The courier delivers no more, and nobody waits for it.
        raise
    if failures:
        raise failures[0]
