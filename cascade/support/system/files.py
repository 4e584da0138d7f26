"""Syncs, renames and removes files and folders, and finds the user's own folders."""

import errno
import os
import re
import shutil
import stat
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from io import RawIOBase
from pathlib import Path
from typing import IO, TypeVar, cast

from cascade.support.system import USES_LINUX, USES_POSIX

Result = TypeVar("Result")

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2
_DENIED = "access is denied; if this is open in another program, close that and try again"
_PAUSES = [0.001 * 2**n for n in range(12)]  # These add up to four seconds.
_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)\d)(?= *(\.|$))", re.IGNORECASE)
_seeking = threading.Lock()


def cache_home() -> Path:
    """Return the folder in which the user's programs keep their caches."""
    if chosen := os.environ.get("XDG_CACHE_HOME"):
        return Path(chosen)
    if sys.platform == "win32" and (local := os.environ.get("LOCALAPPDATA")):
        return Path(local)
    return Path(os.path.expanduser("~/.cache"))  # noqa: PTH111


def private_folder() -> Path | None:
    """Return a lasting temporary folder, unless someone else could write to it."""
    import tempfile

    user = os.getuid() if hasattr(os, "getuid") else None
    folder = Path(tempfile.gettempdir(), f"cascade-{'own' if user is None else user}")
    with suppress(OSError):
        folder.mkdir(0o700, exist_ok=True)
        status = folder.lstat()
        # Windows has no such numbers, and gives each user a temporary folder of their own.
        if user is None or (status.st_uid, status.st_mode) == (user, stat.S_IFDIR | 0o700):
            return folder
    return None


def allowed_name(name: str) -> str:
    """Return a name that every system allows. On Windows, `AUX.tsv` would be a device."""
    found = _DEVICE.match(name)
    return f"{found[1]}_{name[found.end() :]}" if found else name


def sync(path: Path) -> None:
    """Write a file or a folder through to the disk. Windows can sync only what it can write."""
    if not USES_POSIX and (path.is_dir() or not os.access(path, os.W_OK)):
        return
    descriptor = os.open(path, os.O_RDONLY if USES_POSIX else os.O_RDWR)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise
    finally:
        os.close(descriptor)


def read_at(file: IO[bytes], wanted: memoryview, offset: int) -> int:
    """Read from `offset` of an unbuffered file, as threads may at once, and return the count."""
    if USES_LINUX:
        return os.preadv(file.fileno(), [wanted], offset)
    with _seeking:
        position = file.tell()
        file.seek(offset)
        count = cast(RawIOBase, file).readinto(wanted)
        file.seek(position)
    return count or 0


def copy_owner(status: os.stat_result, path: Path) -> None:
    """Give `path` this group and this owner, as far as the system allows."""
    if USES_POSIX:
        for owner, group in (-1, status.st_gid), (status.st_uid, -1):
            with suppress(OSError):
                os.chown(path, owner, group)


def patiently(act: Callable[..., Result], *paths: Path) -> Result:
    """Return `act(*paths)`, which is tried for a while where others may be in its way.

    Windows refuses to rename what another program has open, and to read what is being renamed.
    """
    pauses = iter(_PAUSES)
    while True:
        try:
            return act(*paths)
        except PermissionError as error:
            if USES_POSIX or error.strerror == _DENIED:  # An inner call has waited already.
                raise
            if (pause := next(pauses, None)) is None:
                error.strerror = _DENIED
                raise
        time.sleep(pause)


def exchange(first: Path, second: Path) -> bool:
    """Swap two folders atomically. Return False if the system or the file system cannot."""
    from cascade.support.system.libc import c_library

    swap = getattr(c_library(), "renameat2", None) if USES_LINUX else None
    if swap is None:
        return False
    return not swap(_AT_FDCWD, bytes(first), _AT_FDCWD, bytes(second), _RENAME_EXCHANGE)


def remove(path: Path) -> None:
    """Remove a file, or a folder with its contents, even if they are read-only."""
    guards = [path]  # POSIX asks whether the folder is writable, and Windows whether the file is.
    for guard in guards:
        with suppress(OSError):
            if not guard.is_symlink() and (guard.is_dir() or not USES_POSIX):
                guard.chmod(0o700)
                guards += guard.iterdir()
    shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        path.unlink()
