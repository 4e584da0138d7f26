"""How much a client may ask for, and the refusal that it gets beyond that."""

import time
from collections import OrderedDict
from collections.abc import Callable
from math import inf
from typing import NamedTuple

BODY_BYTES, FILE_BYTES = 1_000_000, 20_000_000
BODY_SECONDS = 30
WRONG_KEYS = 20  # a minute, from one address
WAITING = 256  # requests, for each group of threads
# Requests queue by class. Each class has its threads, its most weight and its most seconds, and one
# more thread takes all that is beyond these. `Call.weight` says what a weight is.
CLASSES = (2, 200, 0.15), (1, 1_000, 0.5), (1, 10_000, 2.0), (1, 100_000, inf)
MOST_ALTERNATIVES = 20
REQUESTS_IN_A_FILE = 20  # A file may have as many characters and seconds as so many requests.
SEARCH_BYTES = 450_000_000
HEALTH_SECONDS = 2  # The server counts as busy if a light request would have to wait so long.
KEY_FORM = "an API key is one word of ASCII letters, digits and signs"
_ADDRESSES = 10_000


def is_key(text: str) -> bool:
    """Whether a header can carry it."""
    return text.isascii() and text.isprintable() and " " not in text


class Limits(NamedTuple):
    """Characters, texts and seconds for one request, and requests a minute from one address."""

    characters: int = 50_000
    texts: int = 200
    requests: int = 60_000
    seconds: int = 60


class RefusalError(Exception):
    def __init__(self, status: int, message: str, retry_after: int = 0) -> None:
        super().__init__(message)
        self.status = status
        self.headers = {"Retry-After": str(retry_after)} if retry_after else {}


class Allowance:
    """A token bucket for each address: it holds a minute's worth, and fills evenly."""

    def __init__(
        self, per_minute: int, unit: str, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._size, self._unit, self._clock = per_minute, unit, clock
        self._buckets = OrderedDict[str, tuple[float, float]]()

    def _left(self, address: str, now: float) -> float:
        left, then = self._buckets.get(address, (self._size, now))
        return min(self._size, left + (now - then) * self._size / 60)

    def check(self, address: str) -> None:
        if (left := self._left(address, self._clock())) < 1:
            wait = int((1 - left) * 60 / self._size) + 1
            raise RefusalError(429, f"Slowdown: at most {self._size:,} {self._unit} a minute", wait)

    def spend(self, address: str) -> None:
        now = self._clock()
        self._buckets[address] = self._left(address, now) - 1, now
        self._buckets.move_to_end(address)
        if len(self._buckets) > _ADDRESSES:
            self._buckets.popitem(last=False)
