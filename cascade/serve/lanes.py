"""The threads that answer requests. Slow work holds up no quick work, and ends if it is in vain."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from starlette.requests import ClientDisconnect, Request

from cascade.serve.limits import SEARCH_BYTES, WAITING, WEIGHTS, RefusalError
from cascade.support.parallel.stopping import Stop

Work = Callable[[], object]


class Lane:
    """Threads for one kind of work, which take it in the order of its arrival."""

    def __init__(self, threads: int) -> None:
        self._pool, self._unfinished = ThreadPoolExecutor(threads), set[Future[object]]()

    def for_weight(self, weight: int) -> "Lane":
        return self

    def start(self, work: Work) -> "asyncio.Future[object]":
        """Queue the work. Cancelling the result takes it out of the queue, if it is still there."""
        if len(self._unfinished) >= WAITING:
            raise RefusalError(503, "the server is busy; try again", retry_after=1)
        self._unfinished.add(future := self._pool.submit(work))
        future.add_done_callback(self._unfinished.discard)
        return asyncio.wrap_future(future)


class WeighedLanes(Lane):
    """A lane for light requests, beside one thread for each heavier class of `WEIGHTS`."""

    def __init__(self, threads: int) -> None:
        super().__init__(threads)
        self._heavier = [(least, Lane(1)) for least in sorted(WEIGHTS, reverse=True)]

    def for_weight(self, weight: int) -> Lane:
        return next((lane for least, lane in self._heavier if weight > least), self)


async def within_budget(lane: Lane, work: Work, request: Request, seconds: float) -> object:
    """Return the work's result, but stop it if the client hangs up or the time is over."""
    stop = Stop(SEARCH_BYTES)
    result = lane.start(lambda: stop.run(work))
    hang_up = asyncio.ensure_future(
        request.receive()
    )  # The body has been read, so only that comes.
    try:
        await asyncio.wait((result, hang_up), timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
        if result.done():
            return result.result()
        if hang_up.done():
            raise ClientDisconnect
        raise RefusalError(
            503, f"there was no answer within {seconds:g} s; send less text at a time"
        )
    finally:
        result.cancel()
        hang_up.cancel()
        stop.set()
