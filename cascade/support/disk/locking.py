"""Lets processes share a folder that may be replaced. Writers take turns, and readers try again."""

import os
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")


@contextmanager
def locked(folder: Path) -> Iterator[bool]:
    """Lock the folder, even if it is replaced during the wait, and yield whether it exists.

    The lock dies with its holder.
    """
    while True:
        with _held(folder) as descriptor:
            if descriptor is not None:
                _lock(descriptor)
            if _is_at(descriptor, folder):
                yield descriptor is not None
                return


def read_whole(folder: Path, read: Callable[[], Result]) -> Result:
    """Return `read()`, which is called again whenever the folder was replaced while it ran."""
    while True:
        with _held(folder) as descriptor:
            try:
                result = read()
            except Exception:
                if _is_at(descriptor, folder):
                    raise
            else:
                if _is_at(descriptor, folder):
                    return result


def stepping_aside(folder: Path) -> Path:
    """Return where a folder waits between two renames, on a system that cannot swap folders."""
    return folder.parent / f".draft-{zlib.crc32(os.fsencode(folder.name)):x}-{folder.name[-48:]}"


@contextmanager
def _held(folder: Path) -> Iterator[int | None]:
    """Keep the folder open, so that no other gets its inode. Yield None if there is no folder."""
    descriptor = _open(folder)
    while descriptor is None and (_wait_for(Path(os.path.realpath(folder))) or folder.is_dir()):
        descriptor = _open(folder)
    try:
        yield descriptor
    finally:
        if descriptor is not None:
            os.close(descriptor)


def _wait_for(folder: Path) -> bool:
    """Wait for a folder that has stepped aside, and return whether it had.

    If it still stands aside when its lock is free, its replacer was killed, and it is put back.
    """
    aside = stepping_aside(folder)
    if (descriptor := _open(aside)) is None:
        return False
    try:
        _lock(descriptor)
        if _is_at(descriptor, aside) and not folder.is_dir():
            aside.rename(folder)
    finally:
        os.close(descriptor)
    return True


def _lock(descriptor: int) -> None:
    import fcntl

    fcntl.flock(descriptor, fcntl.LOCK_EX)


def _open(folder: Path) -> int | None:
    try:
        return os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    except (FileNotFoundError, NotADirectoryError):
        return None


def _is_at(descriptor: int | None, folder: Path) -> bool:
    if descriptor is None:
        return not folder.is_dir()
    try:
        return os.path.samestat(os.fstat(descriptor), folder.stat())
    except FileNotFoundError:
        return False
