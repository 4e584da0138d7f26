"""Judgements as a table: source, translation, score and perhaps the judge."""

from collections.abc import Iterable
from pathlib import Path

from cascade.classic.judging.judgements import Judgement
from cascade.classic.judging.rates import PERFECT
from cascade.formats.streams.reading import read_tables
from cascade.support.errors import InputError, Place

_HEAD = 5  # A heading may stand above the titles.


def parse_score(text: str) -> float | None:
    """A spreadsheet may write a decimal comma."""
    try:
        score = float(text.replace(",", "."))
    except ValueError:
        return None
    return score if 0 <= score <= PERFECT else None


def read_judgements(path: str | Path, judge: str, encoding: str | None) -> list[Judgement]:
    """`judge` is for the rows that name none. A row of titles may reorder the columns."""
    judgements = []
    for name, rows, _ in read_tables(path, encoding):
        titles, first = list(Judgement._fields), 0
        for number, (_, cells) in enumerate(rows[:_HEAD]):
            if {*Judgement._fields[:3]} <= {cell.lower() for cell in cells}:
                titles, first = [cell.lower() for cell in cells], number + 1
                break
        for line, cells in rows[first:]:
            row = dict(zip(titles, cells, strict=False))
            if "score" not in row or not row.get("source"):
                cause = "a row needs a source, a translation and a score"
                raise InputError(cause, Place(name, line))
            if (score := parse_score(row["score"])) is None:
                cause = f"the score {row['score']!r} is not a number from 0 to {PERFECT}"
                raise InputError(cause, Place(name, line))
            translation, own_judge = row.get("translation", ""), row.get("judge") or judge
            judgements.append(Judgement(row["source"], translation, score, own_judge))
    return judgements


def rows_of(judgements: Iterable[Judgement]) -> list[tuple[str, ...]]:
    return [Judgement._fields, *((s, t, f"{score:g}", judge) for s, t, score, judge in judgements)]
