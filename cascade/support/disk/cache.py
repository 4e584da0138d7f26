"""A disk cache of computed results, each stored under a key of all that it depends on.

Entries are pickles. That adds no risk, since the cache already holds machine code.
"""

import hashlib
import mmap
import os
import pickle
import sys
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar

from cascade.support.disk.atomic import replacing_file
from cascade.support.disk.folders import cache_folder, package_digest
from cascade.support.errors import InputError
from cascade.support.system.memory import MAPS_FILES

Result = TypeVar("Result")

_LARGEST = 1 << 30  # A folder with more bytes than this loses its least recently used entries.
_TRIM_AFTER = _LARGEST // 64
_SPARED = 3600  # Seconds for which an entry or another process's draft is left alone.
_added: dict[Path, int] = {}  # the bytes that each folder got since this process trimmed it
_is_passing = ContextVar("is_passing", default=False)


@contextmanager
def passing() -> Iterator[None]:
    """Keep no result that is computed meanwhile, since its inputs will not come again."""
    token = _is_passing.set(True)
    try:
        yield
    finally:
        _is_passing.reset(token)


def remembered(key: object, make: Callable[[], Result], runs_our_code: bool = True) -> Result:
    """Return `make()`, cached on disk. `repr(key)` must cover all its inputs but our own code.

    If `make` runs none of our code, the time to hash that is saved.
    """
    entry = entry_for(key, runs_our_code)
    found: tuple[Result] | None = recall(entry)
    if found is None:
        remember(entry, found := (make(),))
    return found[0]


def entry_for(key: object, runs_our_code: bool = True) -> Path:
    code = package_digest() if runs_our_code else ""
    identity = repr((code, sys.version, key)).encode(errors="backslashreplace")
    return cache_folder() / "results" / hashlib.sha256(identity).hexdigest()


def recall(entry: Path) -> Any:
    """Return the object that is cached in the file `entry`, or None if it is missing or damaged."""
    if (data := read_checked(entry)) is None:
        return None
    with suppress(OSError):
        entry.touch()
    try:
        return pickle.loads(data)
    except (ImportError, AttributeError):  # Another version of a library wrote it.
        return None


def remember(entry: Path, result: object) -> None:
    if not _is_passing.get():
        keep(entry, pickle.dumps(result))


def read_checked(entry: Path) -> memoryview | None:
    """Return the data that `keep` wrote, or None if the file is missing or damaged."""
    try:
        data = memoryview(entry.read_bytes())
    except OSError:
        return None
    return _checked(data)


def map_checked(entry: Path) -> memoryview | None:
    """Do as `read_checked` does, but map the file, which is quicker for a large one."""
    if not MAPS_FILES:
        return read_checked(entry)
    try:
        with entry.open("rb") as file:
            data = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    except (OSError, ValueError):  # An empty file cannot be mapped.
        return None
    with suppress(OSError):
        os.utime(entry)
    return _checked(data)


def _checked(data: memoryview) -> memoryview | None:
    return data[4:] if len(data) > 4 and data[:4] == _checksum(data[4:]) else None


def keep(entry: Path, data: bytes) -> None:
    """Write a cache entry with a checksum. A failure is ignored, since it only costs time later."""
    with suppress(OSError, InputError):
        with replacing_file(entry) as draft:
            draft.write_bytes(_checksum(data) + data)
        # Trimming reads the whole folder, so it waits until the process has added enough again.
        folder = entry.parent
        _added[folder] = _added.get(folder, _TRIM_AFTER) + len(data)
        if _added[folder] >= _TRIM_AFTER:
            _added[folder] = 0
            _trim(folder)


def _checksum(data: bytes | memoryview) -> bytes:
    return zlib.crc32(data).to_bytes(4)


def _trim(folder: Path) -> None:
    total = 0
    entries = [(entry.stat(), entry) for entry in folder.iterdir()]
    for status, entry in sorted(entries, key=lambda pair: -pair[0].st_mtime):
        total += status.st_size
        if total > _LARGEST and status.st_mtime < time.time() - _SPARED:
            entry.unlink(missing_ok=True)
