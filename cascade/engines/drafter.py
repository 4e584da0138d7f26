"""Asks an engine for drafts and scores, pays for each only once, and survives its failures."""

import time
from collections import OrderedDict
from collections.abc import Sequence
from math import inf
from threading import Lock
from typing import Any

from cascade.engines.base import Engine, EngineError, Query
from cascade.engines.draft_cache import DraftCache
from cascade.engines.specs import open_engine
from cascade.formats.pairs import Languages, Pair
from cascade.support.progress import log

_REMEMBERED = 1 << 15  # answers, in memory
_PAUSE = 30.0  # For so many seconds after a failure, no line waits for the engine.


class Drafter:
    """An engine with its caches. Threads may share it."""

    def __init__(self, spec: str, languages: Languages) -> None:
        self._spec, self._languages = spec, languages
        self.engine: Engine = open_engine(spec, languages)
        self.failure = ""  # This is the cause of the latest one.
        self._on_disk, self._lock, self._paused_until = (
            DraftCache(self.engine.identity),
            Lock(),
            0.0,
        )
        self._answers: OrderedDict[Query | Pair, Any] = OrderedDict()

    def __reduce__(self) -> tuple[Any, ...]:
        return Drafter, (self._spec, self._languages)

    def drafts(self, queries: Sequence[Query]) -> list[list[str] | None]:
        """Return the drafts of each query, or None where the engine has failed."""
        found = self._recalled(queries)
        if missing := [query for query in dict.fromkeys(queries) if query not in found]:
            new = self._on_disk.read(missing)
            if missing := [query for query in missing if query not in new]:
                new |= self._asked(missing)
            found |= self._remember(new)
        return list(map(found.get, queries))

    def _asked(self, queries: Sequence[Query]) -> dict[Query, list[str]]:
        if time.monotonic() < self._paused_until:
            return {}
        try:
            answers = dict(zip(queries, self.engine.drafts(queries), strict=True))
        except EngineError as error:
            if str(error) != self.failure:
                name = "" if self.engine.name in str(error) else f"{self.engine.name}: "
                log.warning(f"{name}{error}; translating without it")
            self.failure, self._paused_until = str(error), time.monotonic() + _PAUSE
            return {}
        self._on_disk.write(answers)
        return answers

    def costs(self, pairs: Sequence[Pair]) -> list[float]:
        """Return the engine's -ln p of each translation, or infinity where it cannot say."""
        found = self._recalled(pairs)
        missing = [pair for pair in dict.fromkeys(pairs) if pair not in found]
        try:
            if missing and self.engine.can_score:
                found |= self._remember(dict(zip(missing, self.engine.costs(missing), strict=True)))
        except EngineError:
            return [inf] * len(pairs)
        return [found.get(pair, inf) for pair in pairs]

    def _recalled(self, keys: Sequence[Any]) -> dict[Any, Any]:
        with self._lock:
            return {key: self._answers[key] for key in keys if key in self._answers}

    def _remember(self, answers: dict[Any, Any]) -> dict[Any, Any]:
        with self._lock:
            self._answers.update(answers)
            while len(self._answers) > _REMEMBERED:
                self._answers.popitem(last=False)
        return answers
