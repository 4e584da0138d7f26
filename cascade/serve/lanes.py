"""The threads that answer requests. Slow work holds up no quick work, and ends if it is in vain."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from math import inf

from starlette.requests import ClientDisconnect, Request

from cascade.serve.limits import CLASSES, SEARCH_BYTES, WAITING, RefusalError
from cascade.support.parallel.stopping import Stop, StoppedError

Work = Callable[[], object]


@dataclass
class Lane:
    """Threads for one kind of work, which take it in the order of its arrival.

    Work goes to the `slower` lane if it is heavier than `most_weight`. It also starts again there
    if it takes more than `most_seconds` here.
    """

    threads: int
    most_weight: float = inf
    most_seconds: float = inf
    slower: "Lane | None" = None

    def __post_init__(self) -> None:
        self._pool, self._unfinished = ThreadPoolExecutor(self.threads), set[Future[object]]()

    def start(self, work: Work) -> "asyncio.Future[object]":
        """Queue the work. Cancelling the result takes it out of the queue, if it is still there."""
        if len(self._unfinished) >= WAITING:
            raise RefusalError(503, "the server is busy; try again", retry_after=1)
        self._unfinished.add(future := self._pool.submit(work))
        future.add_done_callback(self._unfinished.discard)
        return asyncio.wrap_future(future)

    async def answer(self, work: Work, weight: int) -> object:
        """Return the result of work that may be repeated. Cancelling this stops the work."""
        if self.slower is None:
            return await self._attempt(work)
        if weight <= self.most_weight:
            with suppress(StoppedError):
                return await self._attempt(work)
        return await self.slower.answer(work, weight)

    async def _attempt(self, work: Work) -> object:
        stop, loop = Stop(SEARCH_BYTES), asyncio.get_running_loop()

        def timed() -> object:
            if self.most_seconds < inf:
                loop.call_soon_threadsafe(loop.call_later, self.most_seconds, stop.set)
            return stop.run(work)

        try:
            return await self.start(timed)
        finally:
            stop.set()


def graded_lanes(has_engine: bool) -> Lane:
    """Return the first of a lane for each of the `CLASSES`. An engine's time says nothing."""
    lane = Lane(1)
    for threads, weight, seconds in reversed(CLASSES):
        lane = Lane(threads, weight, inf if has_engine else seconds, lane)
    return lane


async def within_budget(
    lane: Lane, work: Work, weight: int, request: Request, seconds: float
) -> object:
    """Return the result of the work, or stop it when the client, the server or its time ends."""
    result = asyncio.create_task(lane.answer(work, weight))
    # The body has been read, so only a hang-up can still be received.
    hang_up = asyncio.ensure_future(request.receive())
    closing = asyncio.create_task(request.app.state.closing.wait())
    ends = result, hang_up, closing
    try:
        await asyncio.wait(ends, timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
        if result.done():
            return result.result()
        if hang_up.done():
            raise ClientDisconnect
        if closing.done():
            raise RefusalError(503, "the server is closing")
        cause = f"there was no answer within {seconds:g} s; send less text at a time"
        raise RefusalError(503, cause)
    finally:
        for task in ends:
            task.cancel()
