"""Lets processes share a folder that may be replaced. Writers take turns, and readers try again."""

import os
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TypeVar

from cascade.support.system import files, locks

Result = TypeVar("Result")


@contextmanager
def locked(folder: Path) -> Iterator[bool]:
    """Lock the folder, even if it is replaced during the wait, and yield whether it exists.

    The lock dies with its holder.
    """
    while True:
        with _held(folder) as held:
            if held is not None:
                held.lock()
            if _is_at(held, folder):
                yield held is not None
                return


def read_whole(folder: Path, read: Callable[[], Result]) -> Result:
    """Return `read()`, which is called again whenever the folder was replaced while it ran."""
    while True:
        with _held(folder) as held:
            try:
                result = files.patiently(read)
            except Exception:
                if _is_at(held, folder):
                    raise
            else:
                if _is_at(held, folder):
                    return result


def stepping_aside(folder: Path) -> Path:
    """Return where a folder waits between two renames, on a system that cannot swap folders."""
    return folder.parent / f".draft-{zlib.crc32(os.fsencode(folder.name)):x}-{folder.name[-48:]}"


@contextmanager
def _held(folder: Path) -> Iterator[locks.HeldFolder | None]:
    """Hold on to the folder, or yield None if there is none."""
    held = locks.hold(folder, folder)
    while held is None and (_wait_for(Path(os.path.realpath(folder))) or folder.is_dir()):
        held = locks.hold(folder, folder)
    try:
        yield held
    finally:
        if held is not None:
            held.close()


def _wait_for(folder: Path) -> bool:
    """Wait for a folder that has stepped aside, and return whether it had.

    If it still stands aside when its lock is free, its replacer was killed, and it is put back.
    """
    aside = stepping_aside(folder)
    if (held := locks.hold(aside, folder)) is None:
        return False
    with closing(held):
        held.lock()
        if held.is_at(aside) and not folder.is_dir():
            files.patiently(aside.rename, folder)
    return True


def _is_at(held: locks.HeldFolder | None, folder: Path) -> bool:
    return held.is_at(folder) if held else not folder.is_dir()
