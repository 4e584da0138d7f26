"""Keeps an engine's drafts in the cache folder, so that a second run does not pay again."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress

from cascade.engines.base import Query
from cascade.support.disk.folders import cache_folder

_MOST_ROWS = 500_000  # Beyond this, an engine's oldest drafts are dropped.


class DraftCache:
    """The drafts of one engine. A cache that cannot be used only costs time."""

    def __init__(self, identity: str) -> None:
        self._name = f"{_digest(identity)}.sqlite"

    def read(self, queries: Sequence[Query]) -> dict[Query, list[str]]:
        found: dict[Query, list[str]] = {}
        with suppress(OSError, sqlite3.Error, ValueError), self._opened() as table:
            for query in queries:
                rows = table.execute("SELECT drafts FROM drafts WHERE query = ?", [_digest(query)])
                for (drafts,) in rows:
                    found[query] = list(map(str, json.loads(drafts)))
        return found

    def write(self, answers: Mapping[Query, list[str]]) -> None:
        rows = [(_digest(query), json.dumps(drafts)) for query, drafts in answers.items() if drafts]
        with suppress(OSError, sqlite3.Error), self._opened() as table, table:
            table.executemany("INSERT OR REPLACE INTO drafts VALUES (?, ?)", rows)
            newest = "(SELECT max(rowid) FROM drafts)"
            table.execute(f"DELETE FROM drafts WHERE rowid <= {newest} - {_MOST_ROWS}")

    @contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        (folder := cache_folder() / "drafts").mkdir(0o700, parents=True, exist_ok=True)
        with closing(sqlite3.connect(folder / self._name, timeout=10)) as table:
            table.execute("PRAGMA synchronous = OFF")
            table.execute("CREATE TABLE IF NOT EXISTS drafts (query TEXT PRIMARY KEY, drafts TEXT)")
            yield table


def _digest(key: object) -> str:
    return hashlib.sha256(json.dumps(key).encode()).hexdigest()[:32]
