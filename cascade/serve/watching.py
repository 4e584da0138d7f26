"""Notices when the files that something was loaded from have changed."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cascade.support.disk.reads import noting_reads


def stamp_of(path: Path) -> tuple[int, ...]:
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _grammars_in(folder: Path) -> set[Path]:
    try:
        return set(folder.glob("[!.]*.grm"))
    except OSError:
        return set()


class Watch:
    """`always` are files or folders to watch even if a load does not get to read them."""

    def __init__(self, *always: Path) -> None:
        self._always = always
        self._files: dict[Path, tuple[int, ...]] = {}
        self._folders: dict[Path, set[Path]] = {}

    @contextmanager
    def loading(self) -> Iterator[None]:
        """Each file is stamped before it is read, so that no edit falls between the two."""
        self._files, self._folders = {}, {}
        for path in self._always:
            self._note(path)
        with noting_reads(self._note):
            yield

    def _note(self, path: Path) -> None:
        if os.path.isdir(path):  # noqa: PTH112
            self._folders.setdefault(path, _grammars_in(path))
        else:
            self._files.setdefault(path, stamp_of(path))

    def has_changed(self) -> bool:
        return any(stamp_of(path) != stamp for path, stamp in self._files.items()) or any(
            _grammars_in(folder) != found for folder, found in self._folders.items()
        )
