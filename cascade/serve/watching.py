"""Notices when the files that something was loaded from have changed."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cascade.support.reads import noting_reads


def stamp_of(path: Path) -> tuple[int, ...]:
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _names_in(folder: Path) -> set[str]:
    try:
        return set(os.listdir(folder))  # noqa: PTH208
    except OSError:
        return set()


class Watch:
    """`always` are files or folders to watch even if a load does not get to read them."""

    def __init__(self, *always: Path) -> None:
        self._always = always
        self._files: dict[Path, tuple[int, ...]] = {}
        self._folders: dict[Path, set[str]] = {}
        self._has_failed = False

    @contextmanager
    def loading(self) -> Iterator[None]:
        """Each file is stamped before it is read, so that no edit falls between the two."""
        self._files, self._folders, self._has_failed = {}, {}, True
        for path in self._always:
            self._note(path)
        with noting_reads(self._note):
            yield
        self._has_failed = False

    def _note(self, path: Path) -> None:
        folder = path if os.path.isdir(path) else path.parent  # noqa: PTH112
        if folder not in self._folders:
            self._folders[folder] = _names_in(folder)
        if folder is not path:
            self._files.setdefault(path, stamp_of(path))

    def has_changed(self) -> bool:
        """A new grammar counts, and after a failure any new file, which may be what was missing."""
        return any(stamp_of(path) != stamp for path, stamp in self._files.items()) or any(
            self._has_failed or name.endswith(".grm")
            for folder, names in self._folders.items()
            for name in names ^ _names_in(folder)
        )
