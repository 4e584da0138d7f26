"""Puts a new model in a folder's place, with the corrections of that folder and its own.

The logs are merged under the folder's lock, just before the exchange. So whatever was learned or
forgotten until then holds in the new model.
"""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from cascade.formats.pairs import UNNAMED, Languages, is_same_language
from cascade.model.correction import Correction
from cascade.model.disk import correction_log as logs
from cascade.model.disk.correction_log import ASIDE, LOG
from cascade.model.disk.folder import (
    EDITABLE,
    checksum,
    files_of,
    read_json,
    read_languages,
    read_manifest,
)
from cascade.model.model import Origin
from cascade.support.disk.atomic import replacing_folder
from cascade.support.disk.locking import read_whole
from cascade.support.errors import InputError, Place
from cascade.support.progress import log
from cascade.text.conventions import Conventions

_ADVICE = "choose another name, or replace it with --force"


class Successor(NamedTuple):
    """What is known of a new model. `languages` is None if it can use no corrections."""

    languages: Languages | None
    corrections: Sequence[Correction] = ()
    origin: Origin = Origin()


@contextmanager
def replacing_model(path: str | Path, new: Successor, force: bool) -> Iterator[Path]:
    """Yield an empty folder for the new model's files, which then gets the corrections."""

    def finish(draft: Path) -> None:
        if not force:
            _check_files_kept(Path(path), new.origin.checksums)
        _hand_over(Path(path), draft, new, force)

    if not force:
        check_replaceable(path, new)
    with replacing_folder(path, finish) as draft:
        yield draft


def check_replaceable(path: str | Path, new: Successor) -> None:
    """Raise `InputError` if `path` holds anything that somebody made and `new` would lose."""
    folder = Path(path)
    if folder.exists() and not folder.is_dir():
        raise InputError("this is a file, not a folder", Place(str(folder)))
    read_whole(folder, lambda: _check_files_kept(folder, new.origin.checksums))
    if not _suits(folder, new):
        _check_none_unusable(folder, _without(_read(folder).corrections, new.corrections), new)


def _check_files_kept(folder: Path, taken_in: Mapping[str, int]) -> None:
    if not folder.is_dir() or not any(folder.iterdir()):
        return
    try:
        checksums = read_manifest(folder)["checksums"]
    except InputError:
        raise InputError(f"this folder is not a model; {_ADVICE}", Place(str(folder))) from None
    for name, file in files_of(folder).items():
        is_kept = name in checksums
        if name.startswith(f"{EDITABLE}/"):
            is_kept = checksum(file) in (checksums.get(name), taken_in.get(name))
        if not is_kept:
            cause = f"this file was {'edited' if name in checksums else 'added'} after training"
            raise InputError(f"{cause} and would be lost; {_ADVICE}", Place(str(file)))


def _suits(folder: Path, new: Successor) -> bool:
    """Return whether the new model can use the folder's corrections."""
    languages = UNNAMED
    with suppress(InputError):
        languages = read_languages(folder)
    return new.languages is not None and all(map(is_same_language, languages[:2], new.languages))


def _guessed_languages(folder: Path) -> list[str]:
    """Return the languages that a model's corpus seemed to be in, or "" where that is not known."""
    with suppress(InputError, OSError, ValueError, TypeError):
        return [Conventions.from_json(each).language for each in read_json(folder / "text.json")]
    return []


def _without(corrections: Sequence[Correction], others: Sequence[Correction]) -> list[Correction]:
    stamps = {each._stamp for each in others}
    return [each for each in corrections if each._stamp not in stamps]


def _why_unusable(corrections: Sequence[Correction], new: Successor) -> str:
    kind = "word-based" if new.languages is None else "of other languages"
    return f"the new model is {kind}, and cannot use these {len(corrections):,} correction(s)"


def _check_none_unusable(folder: Path, unusable: Sequence[Correction], new: Successor) -> None:
    if unusable:
        advice = "choose another name, or set them aside with --force"
        raise InputError(f"{_why_unusable(unusable, new)}; {advice}", Place(str(folder / LOG)))


class _Log(NamedTuple):
    corrections: list[Correction]
    damaged: dict[int, bytes]
    forgotten: set[int]


def _read(folder: Path) -> _Log:
    """Read a folder's log. A correction that still stands in it does not count as forgotten."""
    corrections, damaged = logs.sift_log(logs.read_if_there(folder / LOG))
    forgotten = logs.read_forgotten(folder) - {each._stamp for each in corrections}
    return _Log(corrections, damaged, forgotten)


def _hand_over(folder: Path, draft: Path, new: Successor, force: bool) -> None:
    """Give the draft the corrections of `folder`, its own, and those that its origin now has."""
    old, source = _read(folder), new.origin.folder
    origin = _read(source) if source and source.is_dir() else _Log([], {}, set())
    brought = _merged(origin.corrections if source and _suits(source, new) else [], new.corrections)
    forgotten, suits = old.forgotten | origin.forgotten, _suits(folder, new)
    if not (new.languages and all(new.languages[:2])):
        suits = suits and all(
            map(is_same_language, _guessed_languages(folder), _guessed_languages(draft))
        )
    here, brought = (
        [each for each in side if each._stamp not in forgotten]
        for side in (old.corrections, brought)
    )
    kept = _merged(here if suits else [], brought)
    unusable = _without(here, kept)
    if not force:
        _check_none_unusable(folder, unusable, new)
    earlier = logs.read_if_there(folder / ASIDE).splitlines()
    aside = b"".join(line + b"\n" for line in (*earlier, *old.damaged.values()))
    for name in LOG, ASIDE, logs.FORGOTTEN:  # This runs again if another process was faster.
        (draft / name).unlink(missing_ok=True)
    for name, lines in (LOG, logs.log_lines(kept)), (ASIDE, aside + logs.log_lines(unusable)):
        if lines:
            logs.append_lines(draft / name, lines)
    logs.note_forgotten(draft, forgotten)
    for number in old.damaged:
        logs.warn_of_aside(folder, number)
    if unusable:
        log.warning(f"{_why_unusable(unusable, new)}; they are kept aside in {folder / ASIDE}")
    if kept:
        log.info(f"the model keeps {len(kept):,} correction(s)")


def _merged(first: Sequence[Correction], second: Sequence[Correction]) -> list[Correction]:
    """Merge two logs in the order of time. An added correction is renumbered if it must be."""
    taken = {each.number for each in first}
    added = _without(second, first)
    free = max([0, *taken, *(each.number for each in added)])
    for place, each in enumerate(added):
        if each.number in taken:
            added[place] = Correction.of(each, each, number=(free := free + 1))
    return list(heapq.merge(first, added, key=lambda each: (each.time, each._stamp)))
