"""Work on threads that hands over each result as soon as all before it are done."""

import queue
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from cascade.support.shards import thread_count

Task = TypeVar("Task")
Result = TypeVar("Result")


def stream_in_order(
    work: Callable[[Task], Result],
    tasks: Iterable[Task],
    deliver: Callable[[Result], object],
    jobs: int | None,
) -> None:
    """Unlike `run_in_order`, this delivers results while it waits for the next task to arrive."""
    threads = thread_count(jobs)
    if threads == 1:
        for task in tasks:
            deliver(work(task))
        return
    waiting: queue.Queue[Future[Result] | None] = queue.Queue(16 * threads)
    failures: list[BaseException] = []

    def deliver_all() -> None:
        while future := waiting.get():
            try:
                if failures:
                    future.cancel()
                else:
                    deliver(future.result())
            except BaseException as failure:
                failures.append(failure)

    courier = threading.Thread(target=deliver_all, daemon=True)
    courier.start()
    with ThreadPoolExecutor(threads) as pool:
        try:
            for task in tasks:
                if failures:
                    break
                waiting.put(pool.submit(work, task))
        except KeyboardInterrupt as interrupt:
            failures.append(interrupt)
        finally:
            waiting.put(None)
            courier.join()
    if failures:
        raise failures[0]
