"""The report of the drafts in the files of a folder whose formats cannot mark one themselves.

A text counts as a draft for as long as it stands in its file just as the report has it.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from cascade.formats.detection.writing import write_text
from cascade.formats.documents.kinds import SUBTITLE
from cascade.formats.streams.reading import read_tables
from cascade.formats.tabular.delimited import format_row
from cascade.support.disk.locking import locked
from cascade.support.errors import InputError, Place

# Android's build refuses any file among its resources that is not hidden.
REPORT = ".cascade-drafts.tsv"
UNTRANSLATED = "not translated"
_TAG = re.compile(r"</?[\w:.-]+[^<>]*>|(?:(?<=\{[a-z]{4})|(?<=\{[a-z]{5})|(?<=\{[a-z]{6}))\d+")
_FORM = re.compile(r"(?:[._](?:zero|one|two|few|many|other|plural|\d))+$")


class Draft(NamedTuple):
    """One row. `line` is in the source file, and `doubts` may start with `UNTRANSLATED`."""

    file: str
    line: str
    key: str
    doubts: str
    source: str
    draft: str


def wording(text: str) -> str:
    """Return a text without what changes when it is written and read again: spaces and tags."""
    return "".join(_TAG.sub("", text).split())


class Drafts:
    """Says which texts of one translated file are still as a machine left them."""

    def __init__(self, rows: Iterable[Draft] = ()) -> None:
        self._rows = {(_message_of(row.key), wording(row.draft)): row for row in rows}
        self._subtitles = {own: row for (key, own), row in self._rows.items() if key == SUBTITLE}

    def find(self, key: str, text: str) -> Draft | None:
        own = wording(text)
        if (row := self._rows.get((_message_of(key), own))) or key != SUBTITLE:
            return row
        # The cues of a translation may be joined into other sentences than they were written from.
        rows = self._subtitles.items()
        return next((row for draft, row in rows if own in draft or own.startswith(draft)), None)


def _message_of(key: str) -> str:
    """A plural has one key for all its forms only where it is read as a plural."""
    return _FORM.sub("", " ".join(key.split()))


def report_of(path: str | Path) -> Path:
    return Path(path).resolve().with_name(REPORT)


def drafts_in(path: str | Path) -> Drafts:
    return Drafts(row for row in _rows(report_of(path)) if row.file == Path(path).resolve().name)


def _rows(report: Path) -> list[Draft]:
    rows = read_tables(report)[0].rows if report.is_file() else []
    for line, cells in rows:
        if len(cells) != len(Draft._fields):
            cause = f"expected the cells {', '.join(Draft._fields)}; mend the row or delete it"
            raise InputError(cause, Place(str(report), line))
    return [Draft(*cells) for _, cells in rows if tuple(cells) != Draft._fields]


def report_text(rows: Iterable[Draft]) -> str:
    """Return the rows as a table, with the doubtful ones first."""
    ranked = sorted(rows, key=lambda row: (not row.doubts, row.file))
    cells = ([" ".join(cell.split()) for cell in row] for row in (Draft._fields, *ranked))
    return "".join(f"{format_row(row)}\n" for row in cells)


def record_drafts(path: str | Path, change: Callable[[list[Draft]], Sequence[Draft]]) -> None:
    """Change the rows of one file. A report that has no row left is removed."""
    report, name = report_of(path), Path(path).resolve().name
    with locked(report.parent):
        rows = _rows(report)
        own = change([row for row in rows if row.file == name])
        rows = [*(r for r in rows if r.file != name), *(row._replace(file=name) for row in own)]
        if rows:
            write_text(report, report_text(rows))
        else:
            report.unlink(missing_ok=True)
