"""Holds on to a folder, to lock it and to tell whether another has taken its place.

A lock excludes threads as well as processes, and dies with its holder.
"""

import hashlib
import os
import stat
from contextlib import ExitStack, closing
from pathlib import Path

from cascade.support.errors import InputError, Place
from cascade.support.system import USES_POSIX, files

# POSIX locks the folder itself, under any name that it gets. The portable lock is on the name.
LOCKS_FOLLOW_FOLDERS = USES_POSIX
_SECONDS_PER_TRY = 0.02  # Ctrl-C is heard between two tries.


class _OpenFolder:
    """The folder stays open, so that no other gets its inode."""

    def __init__(self, folder: Path, name: Path) -> None:
        self._descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)

    def lock(self) -> None:
        import fcntl

        fcntl.flock(self._descriptor, fcntl.LOCK_EX)

    def is_at(self, path: Path) -> bool:
        try:
            return os.path.samestat(os.fstat(self._descriptor), path.stat())
        except FileNotFoundError:
            return False

    def close(self) -> None:
        os.close(self._descriptor)


class _StampedFolder:
    """Windows cannot rename a folder with an open file in it, so the lock lies elsewhere.

    It is a transaction on an empty database, since SQLite knows how each system locks a file. It
    excludes only the processes of one user on one machine.
    """

    def __init__(self, folder: Path, name: Path) -> None:
        self._stamp, self._name, self._held = _stamp(folder), name, ExitStack()
        if self._stamp is None:
            raise FileNotFoundError

    def lock(self) -> None:
        import sqlite3

        place = Place(str(self._name))
        advice = "name a temporary folder of your own in TMPDIR"
        if (home := files.private_folder()) is None:
            raise InputError(f"this cannot be locked; {advice}", place)
        name = os.fsencode(os.path.normcase(os.path.realpath(self._name)))
        file = home / f"lock-{hashlib.sha256(name).hexdigest()[:32]}"
        while True:
            try:
                database = self._held.enter_context(
                    closing(sqlite3.connect(file, _SECONDS_PER_TRY))
                )
                database.executescript("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE")
                return
            except sqlite3.Error as error:
                self._held.close()
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise InputError(f"this cannot be locked ({error}); {advice}", place) from None

    def is_at(self, path: Path) -> bool:
        return _stamp(path) == self._stamp

    def close(self) -> None:
        self._held.close()


def _stamp(folder: Path) -> tuple[int, ...] | None:
    """The time is needed because a new folder may get the number of a deleted one."""
    try:
        status = folder.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    return (status.st_ino, status.st_ctime_ns) if stat.S_ISDIR(status.st_mode) else None


HeldFolder = _OpenFolder | _StampedFolder


def hold(folder: Path, name: Path) -> HeldFolder | None:
    """Return the folder that belongs at `name` and is now at `folder`, or None if it is not."""
    try:
        return (_OpenFolder if USES_POSIX else _StampedFolder)(folder, name)
    except (FileNotFoundError, NotADirectoryError):
        return None
