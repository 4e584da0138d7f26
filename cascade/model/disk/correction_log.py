"""A model's corrections on disk: one JSON object per line, only appended to or replaced whole.

A last line that is damaged and has no line break does not count, since a killed writer may have
left it. The next writer sets it aside. Writers hold the folder's lock, and readers need none.
"""

import json
import os
import time
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from cascade.formats.pairs import notes_of
from cascade.model.correction import Analysis, Correction, LabelledSpan
from cascade.support.disk.atomic import flush, naming, replacing_file
from cascade.support.disk.locking import read_whole
from cascade.support.errors import InputError, Place
from cascade.support.progress import log

LOG, ASIDE, FORGOTTEN = "corrections.jsonl", "corrections-aside.txt", "corrections-forgotten.txt"
_NOTES = ("context", "plural", "form")
_BOM = b"\xef\xbb\xbf"


def read_if_there(path: Path) -> bytes:
    def read() -> bytes:
        try:
            return path.read_bytes()
        except FileNotFoundError:
            return b""

    return read_whole(path.parent, read)


def read_log(folder: Path) -> bytes:
    """Return the lines of the log that count, and warn of a last line that does not."""
    data = read_if_there(folder / LOG)
    whole, damaged = _split(data)
    if damaged:
        time.sleep(0.01)  # The line may be being written.
        if read_if_there(folder / LOG) == data:
            place = Place(str(folder / LOG), whole.count(b"\n") + 1)
            log.warning(f"{place}: this correction is damaged and is not used; mend the line")
    return whole


def _split(data: bytes) -> tuple[bytes, bytes]:
    """Return the lines that count, each with its line break, and the damaged rest."""
    last = data[data.rfind(b"\n") + 1 :]
    if last.removeprefix(_BOM).strip() and not parse_line(last):
        return data.removesuffix(last), last
    return data + b"\n" * bool(last), b""  # An editor may have taken off the last line break.


def without_blanks(data: bytes) -> bytes:
    return b"\n".join([*filter(bytes.strip, data.removeprefix(_BOM).split(b"\n")), b""])


def parse_log(data: bytes, folder: Path, first_line: int = 1) -> list[Correction]:
    corrections, damaged = sift_log(data, first_line)
    if damaged:
        cause = "this correction is damaged; mend the line or delete it"
        raise InputError(cause, Place(str(folder / LOG), min(damaged)))
    return corrections


def sift_log(data: bytes, first_line: int = 1) -> tuple[list[Correction], dict[int, bytes]]:
    """Return the corrections, and the damaged lines by their numbers."""
    corrections, damaged = [], {}
    for number, line in enumerate(data.removeprefix(_BOM).split(b"\n"), first_line):
        if correction := parse_line(line):
            corrections.append(correction)
        elif line.strip():
            damaged[number] = line
    return corrections, damaged


def parse_line(line: bytes) -> Correction | None:
    try:
        return _correction(json.loads(line))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        return None


def _correction(row: dict[str, Any]) -> Correction:
    pair = row["source"], row["target"]
    texts = {name: row.get(name, "") for name in ("time", "context", "plural")}
    content = "\n".join([*pair, *texts.values(), str(row["number"])]).encode()
    # A line from an earlier release has no stamp, and is told from the others by its content.
    number, form, stamp = row["number"], row.get("form"), row.get("stamp", zlib.crc32(content))
    if not all(map(str.strip, pair)) or any(type(n) is not int for n in (number, form or 0, stamp)):
        raise ValueError
    analysis = None
    if "digest" in row:
        ends = iter(map(int, row["links"].replace("-", " ").split()))
        spans = (LabelledSpan(str(label), *map(int, rest)) for label, *rest in row.get("spans", ()))
        analysis = Analysis(row["digest"], tuple(zip(ends, ends, strict=True)), tuple(spans))
    return Correction.of(pair, number=number, form=form, **texts, _stamp=stamp, _analysis=analysis)


def log_lines(corrections: Sequence[Correction]) -> bytes:
    lines = (json.dumps(_row(each), ensure_ascii=False) + "\n" for each in corrections)
    return "".join(lines).encode()


def _row(correction: Correction) -> dict[str, Any]:
    row: dict[str, Any] = {"number": correction.number, "time": correction.time}
    row["source"], row["target"] = correction
    notes = zip(_NOTES, notes_of(correction), strict=True)
    row |= {name: note for name, note in notes if note not in ("", None)}
    row["stamp"] = correction._stamp
    if analysis := correction._analysis:
        row |= {"digest": analysis.digest, "links": " ".join(f"{i}-{j}" for i, j in analysis.links)}
        row |= {"spans": analysis.spans} if analysis.spans else {}
    return row


def mend_log(folder: Path) -> bytes:
    """Move a damaged last line out of the log, and return the others. A writer calls this first."""
    whole, damaged = _split(read_if_there(folder / LOG))
    if damaged:
        append_lines(folder / ASIDE, damaged + b"\n")
        replace_log(folder, whole)
        warn_of_aside(folder, whole.count(b"\n") + 1)
    return whole


def warn_of_aside(folder: Path, line: int) -> None:
    place = Place(str(folder / LOG), line)
    log.warning(f"{place}: this correction is damaged, and is kept aside in {folder / ASIDE}")


def append_lines(path: Path, lines: bytes) -> None:
    """Add lines to one of these files and flush them to disk, or else leave it as it was."""
    is_new, text = not path.exists(), path.with_name("pairs.json")
    with naming(path, path), path.open("a+b", buffering=0) as file:
        if is_new and text.exists():  # Make the file as private as the training text.
            path.chmod(text.stat().st_mode & 0o666 | 0o200)
        size = path.stat().st_size
        file.seek(max(size - 1, 0))
        if size and file.read(1) != b"\n":
            lines = b"\n" + lines
        try:
            while lines:
                lines = lines[file.write(lines) :]
            os.fsync(file.fileno())
        except OSError:
            file.truncate(size)
            raise
    if is_new:
        flush(path.parent)


def replace_log(folder: Path, lines: bytes) -> None:
    with replacing_file(folder / LOG) as draft:
        draft.write_bytes(lines)
    flush(folder)


def note_forgotten(folder: Path, stamps: Iterable[int]) -> None:
    """Record stamps, so that no copy of those corrections returns. Call this before they go."""
    if lines := "".join(f"{stamp}\n" for stamp in sorted(stamps)):
        append_lines(folder / FORGOTTEN, lines.encode())


def read_forgotten(folder: Path) -> set[int]:
    words = read_if_there(folder / FORGOTTEN).split()
    return {int(word) for word in words if word.isdigit() and len(word) < 40}
