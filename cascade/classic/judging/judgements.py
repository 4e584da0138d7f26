"""People's scores of translations, in a SQLite file."""

import sqlite3
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from cascade.classic.judging import rates
from cascade.classic.judging.rates import PERFECT, SubjectiveRate
from cascade.support.errors import InputError, Place

FORMAT = 1
_APPLICATION = int.from_bytes(b"csjd", "big")
_TABLE = f"""
    CREATE TABLE judgements (
        source TEXT NOT NULL,
        translation TEXT NOT NULL,
        score REAL NOT NULL CHECK (score BETWEEN 0 AND {PERFECT}),
        judge TEXT NOT NULL,
        PRIMARY KEY (source, translation, judge)
    )"""


class Judgement(NamedTuple):
    """`score` goes from 0, for nonsense, to 10, for a perfect translation."""

    source: str
    translation: str
    score: float
    judge: str = ""


def plain(text: str) -> str:
    """Texts that differ only in their white space are the same."""
    return " ".join(unicodedata.normalize("NFC", text).split())


class Judgements:
    """The judgements in a file, which the first `add` creates. Iterate to list them."""

    def __init__(self, path: str | Path) -> None:
        self._path = Path(path)

    def __iter__(self) -> Iterator[Judgement]:
        query = "SELECT source, translation, score, judge FROM judgements ORDER BY 1, 2, 4"
        return map(Judgement._make, self._select(query))

    def add(self, judgements: Iterable[Judgement]) -> None:
        """All or none. A judge's new score for a translation replaces their old one."""
        rows = [Judgement(plain(j[0]), plain(j[1]), j[2], plain(j.judge)) for j in judgements]
        if bad := [row for row in rows if not (row.source and 0 <= row.score <= PERFECT)]:
            cause = f"a judgement needs a source and a score from 0 to {PERFECT}: {bad[0]}"
            raise InputError(cause)
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with self._opened("rwc") as database, database:
            database.execute("BEGIN IMMEDIATE")
            if self._is_new(database):
                database.execute(_TABLE)
                database.execute(f"PRAGMA application_id = {_APPLICATION}")
                database.execute(f"PRAGMA user_version = {FORMAT}")
            database.executemany("INSERT OR REPLACE INTO judgements VALUES (?, ?, ?, ?)", rows)

    def nearest(self, source: str, translation: str) -> list[tuple[int, float, str]]:
        """The judged translations of a source, nearest first: words of distance, score and text."""
        query = "SELECT translation, avg(score) FROM judgements WHERE source = ? GROUP BY 1"
        return [*rates.neighbours(plain(translation), dict(self._select(query, plain(source))))]

    def rate(self, pairs: Iterable[tuple[str, str]]) -> SubjectiveRate:
        """The subjective error rate of these translations. Empty sources do not count."""
        known = defaultdict[str, dict[str, float]](dict)
        query = "SELECT source, translation, avg(score) FROM judgements GROUP BY 1, 2"
        for source, translation, score in self._select(query):
            known[source][translation] = score
        return rates.subjective_rate([(plain(s), plain(t)) for s, t in pairs if s.strip()], known)

    def _select(self, query: str, *values: str) -> list[Any]:
        if not self._path.exists():
            raise InputError("no such file", Place(str(self._path)))
        with self._opened("rw") as database:
            return [] if self._is_new(database) else database.execute(query, values).fetchall()

    @contextmanager
    def _opened(self, mode: str) -> Iterator[sqlite3.Connection]:
        uri = f"{self._path.resolve().as_uri()}?mode={mode}"
        try:
            with closing(sqlite3.connect(uri, 30, isolation_level=None, uri=True)) as database:
                yield database
        except sqlite3.Error as error:
            cause = f"this cannot be used as a file of judgements: {error}"
            raise InputError(cause, Place(str(self._path))) from None

    def _is_new(self, database: sqlite3.Connection) -> bool:
        """It also refuses a file that is not ours."""
        application, version, tables = database.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master)"
            " FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if tables and application != _APPLICATION:
            raise InputError("this database is another program's", Place(str(self._path)))
        if version > FORMAT:
            cause = f"these judgements have the newer format {version}; upgrade cascade"
            raise InputError(cause, Place(str(self._path)))
        return not tables
