"""A model's corrections on disk: one JSON object per line, only appended to or replaced whole.

A line counts once its line break is written, so a killed writer leaves no partial correction.
Writers take turns through `locked`. Readers need no lock.
"""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cascade.formats.pairs import notes_of
from cascade.model.correction import Analysis, Correction, LabelledSpan
from cascade.support.disk.atomic import flush, naming, replacing_file
from cascade.support.errors import InputError, Place

LOG = "corrections.jsonl"
_NOTES = ("context", "plural", "form")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Lock the folder, even if it is replaced during the wait. The lock dies with its holder."""
    import fcntl

    while folder.is_dir():
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            if os.path.samestat(os.fstat(descriptor), folder.stat()):
                yield
                return
        finally:
            os.close(descriptor)
    yield


def read_log(folder: Path) -> bytes:
    """Return the complete lines of the log, without a partly written last line."""
    try:
        data = (folder / LOG).read_bytes()
    except FileNotFoundError:
        return b""
    whole, last = data[: data.rfind(b"\n") + 1], data[data.rfind(b"\n") + 1 :]
    try:
        json.loads(last)
    except (ValueError, RecursionError):
        return whole
    return data + b"\n"  # An editor has taken off the last line break.


def parse_log(data: bytes, folder: Path, first_line: int = 1) -> list[Correction]:
    corrections = []
    for number, line in enumerate(data.removeprefix(b"\xef\xbb\xbf").split(b"\n"), first_line):
        try:
            corrections += [_correction(json.loads(line))] if line.strip() else []
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            cause = "this correction is damaged; mend the line or delete it"
            raise InputError(cause, Place(str(folder / LOG), number)) from None
    return corrections


def _correction(row: dict[str, Any]) -> Correction:
    pair = row["source"], row["target"]
    texts = {name: row.get(name, "") for name in ("time", "context", "plural")}
    numbers = row["number"], row.get("form") or 0
    if not all(text.encode().strip() for text in pair) or any(type(n) is not int for n in numbers):
        raise ValueError
    "".join(texts.values()).encode()
    analysis = None
    if "digest" in row:
        ends = iter(map(int, row["links"].replace("-", " ").split()))
        spans = (LabelledSpan(str(label), *map(int, rest)) for label, *rest in row.get("spans", ()))
        analysis = Analysis(row["digest"], tuple(zip(ends, ends, strict=True)), tuple(spans))
    return Correction.of(pair, number=numbers[0], form=row.get("form"), **texts, _analysis=analysis)


def log_lines(corrections: Sequence[Correction]) -> bytes:
    lines = (json.dumps(_row(each), ensure_ascii=False) + "\n" for each in corrections)
    return "".join(lines).encode()


def _row(correction: Correction) -> dict[str, Any]:
    row: dict[str, Any] = {"number": correction.number, "time": correction.time}
    row["source"], row["target"] = correction
    notes = zip(_NOTES, notes_of(correction), strict=True)
    row |= {name: note for name, note in notes if note not in ("", None)}
    if analysis := correction._analysis:
        row |= {"digest": analysis.digest, "links": " ".join(f"{i}-{j}" for i, j in analysis.links)}
        row |= {"spans": analysis.spans} if analysis.spans else {}
    return row


def append_to_log(folder: Path, whole: int, lines: bytes) -> None:
    """Write `lines` after the `whole` bytes that `read_log` returned, and flush them to disk."""
    path, is_new = folder / LOG, not (folder / LOG).exists()
    with naming(path, path), path.open("ab", buffering=0) as file:
        if is_new:  # Make the log as private as the training text.
            path.chmod((folder / "pairs.json").stat().st_mode & 0o666 | 0o200)
        size = min(whole, path.stat().st_size)
        lines = b"\n" * (whole - size) + lines
        try:
            file.truncate(size)
            while lines:
                lines = lines[file.write(lines) :]
            os.fsync(file.fileno())
        except OSError:
            file.truncate(size)
            raise
    if is_new:
        flush(folder)


def replace_log(folder: Path, lines: bytes) -> None:
    with replacing_file(folder / LOG) as draft:
        draft.write_bytes(lines)
    flush(folder)
