"""The report of the drafts in the files of a folder whose formats cannot mark one themselves.

A text with the words of a row is not learned. It is replaced only if it also has the row's digest,
since somebody may have changed its links or its spaces.
"""

import re
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from cascade.formats.detection.writing import write_text
from cascade.formats.documents.kinds import SUBTITLE
from cascade.formats.passages.passage import Passage, PassageFile
from cascade.formats.streams.reading import read_tables
from cascade.formats.tabular.delimited import format_row
from cascade.support.disk.locking import locked
from cascade.support.errors import InputError, Place

# Android's build refuses any file among its resources that is not hidden. A browser cannot save
# a hidden file, so a report without the dot counts too.
REPORT = ".cascade-drafts.tsv"
UNTRANSLATED = "not translated"
_TAG = re.compile(r"</?[\w:.-]+[^<>]*>|(?:(?<=\{[a-z]{4})|(?<=\{[a-z]{5})|(?<=\{[a-z]{6}))\d+")
_FORM = re.compile(r"(?:[._](?:zero|one|two|few|many|other|plural)| \(\w+\))$")
_TELLING = 12  # A shorter text is part of another one by chance.


class Draft(NamedTuple):
    """One row. `line` is in the source file, and `digest` is that of the text as it was written."""

    file: str
    line: str
    key: str
    doubts: str
    source: str
    draft: str
    digest: str = ""

    @property
    def is_untranslated(self) -> bool:
        return self.doubts.startswith(UNTRANSLATED)


def wording(text: str) -> str:
    """Return a text without what changes when it is written and read again: spaces and tags."""
    return _cell(_TAG.sub("", text)).replace(" ", "")


def _cell(text: str) -> str:
    """Return the text on one line, and without NUL, which would make the report a binary file."""
    return " ".join(text.replace("\0", " ").split())


def digest_of(file: PassageFile, passage: Passage) -> str:
    written = " ".join(file.raw.text[passage.start : passage.end].split())
    return f"#{zlib.crc32(written.encode()):08x}"


def rows_by_unit(rows: Iterable[Draft], file: PassageFile) -> dict[int, list[Draft]]:
    """Return the rows that each unit of a translated file is the draft of, the latest first.

    A row whose key has another text now may have moved, and then counts wherever its text stands.
    """
    by_key, found = defaultdict[tuple[str, str], list[Draft]](list), dict[int, list[Draft]]()
    for row in rows:
        by_key[_message_of(row.key), wording(row.draft)].insert(0, row)
    keys = [(_message_of(unit.context), wording(unit.source)) for unit in file.units]
    standing = set(keys)
    moved = {key[1]: own for key, own in by_key.items() if key not in standing}
    # The cues of a translation may be joined into other sentences than they were written from.
    cues = {text: own for text, own in moved.items() if own[0].key == SUBTITLE}
    ends = {end: text for text in cues for end in (text[:_TELLING], text[-_TELLING:])}
    for number, (key, text) in enumerate(keys):
        like = (
            ends.get(end, "") for end in (text[:_TELLING], text[-_TELLING:]) if len(end) == _TELLING
        )
        cue = next((other for other in like if other and (other in text or text in other)), "")
        if own := by_key.get((key, text)) or moved.get(text) or cues.get(cue):
            found[number] = own
    return found


def _message_of(key: str) -> str:
    """A plural has one key for all its forms only where it is read as a plural."""
    return _FORM.sub("", _cell(key))


def report_of(path: str | Path) -> Path:
    return Path(path).resolve().with_name(REPORT)


def drafts_in(path: str | Path) -> list[Draft]:
    """Return the rows of a file, and those of any file that is gone, since it may be renamed."""
    report, name = report_of(path), Path(path).resolve().name
    rows = _rows(report)
    names = {
        name,
        *(own for own in {row.file for row in rows} if not (report.parent / own).exists()),
    }
    return [row for row in rows if row.file in names]


def _rows(report: Path) -> list[Draft]:
    rows = []
    for path in (each for each in (report, _unhidden(report)) if each.is_file()):
        for line, cells in read_tables(path)[0].rows:
            if not 0 <= len(Draft._fields) - len(cells) <= 1:
                cause = f"expected the cells {', '.join(Draft._fields)}; mend the row or delete it"
                raise InputError(cause, Place(str(path), line))
            rows += [Draft(*cells)] * (tuple(cells) != Draft._fields)
    return rows


def _unhidden(report: Path) -> Path:
    return report.with_name(REPORT.removeprefix("."))


def report_text(rows: Iterable[Draft]) -> str:
    """Return the rows as a table, with the doubtful ones first."""
    ranked = sorted(dict.fromkeys(rows), key=lambda row: (not row.doubts, row.file))
    cells = (list(map(_cell, row)) for row in (Draft._fields, *ranked))
    return "".join(f"{format_row(row)}\n" for row in cells)


def record_drafts(path: str | Path, change: Callable[[list[Draft]], Sequence[Draft]]) -> None:
    """Change the rows of one file. A report that has no row left is removed."""
    report, name = report_of(path), Path(path).resolve().name
    with locked(report.parent):
        old = _rows(report)
        own = change([row for row in old if row.file == name])
        rows = [*(r for r in old if r.file != name), *(row._replace(file=name) for row in own)]
        if rows:
            write_text(report, report_text(rows))
        for stale in [_unhidden(report), *[report] * (not rows)]:
            stale.unlink(missing_ok=True)
