"""Files and folders that appear whole or not at all.

Each context manager yields a hidden sibling to write to, and renames it when the block ends
without an exception. Of two processes that race, the later one wins.
"""

import errno
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cascade.support.errors import InputError, Place

_AT_FDCWD = -100
_RENAME_EXCHANGE = 2


@contextmanager
def replacing_file(path: str | Path) -> Iterator[Path]:
    """Yield an empty file, with the same suffix, that then takes the place of `path`."""
    if Path(path).is_dir():
        raise InputError("this is a folder, not a file", Place(str(path)))
    if Path(path).exists() and not Path(path).is_file():
        # A pipe or a device must be written to, never replaced.
        yield Path(path)
        return
    with _draft_for(path) as (draft, final):
        draft.touch(exist_ok=False)
        yield draft
        _flush(draft)
        draft.replace(final)


def write_text(path: str | Path, text: str) -> None:
    with replacing_file(path) as draft:
        draft.write_text(text, "utf-8")


@contextmanager
def replacing_folder(path: str | Path) -> Iterator[Path]:
    """Yield an empty folder that then takes the place of `path` and of all that it held."""
    if Path(path).is_file():
        raise InputError("this is a file, not a folder", Place(str(path)))
    with _draft_for(path) as (draft, final):
        draft.mkdir()
        yield draft
        for written in (*draft.rglob("*"), draft):
            _flush(written)
        while not _put_folder(draft, final):
            pass


@contextmanager
def _draft_for(path: str | Path) -> Iterator[tuple[Path, Path]]:
    """A free name beside `path`, cleared afterwards, and `path` with its links followed."""
    final = Path(os.path.realpath(path))
    draft = _sibling(final)
    try:
        final.parent.mkdir(parents=True, exist_ok=True)
        yield draft, final
    except OSError as error:
        if str(error.filename).startswith(str(draft)):
            error.filename = str(path)  # The name that the user knows.
        raise
    finally:
        shutil.rmtree(draft, ignore_errors=True)
        with suppress(OSError):
            draft.unlink()


def _sibling(path: Path) -> Path:
    return path.parent / f".draft-{os.urandom(6).hex()}-{path.name[-48:]}"


def _flush(path: Path) -> None:
    """Make a full disk show now, while the old version is still there."""
    if path.is_symlink():
        return
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise
    finally:
        os.close(descriptor)


def _put_folder(draft: Path, final: Path) -> bool:
    """Move `draft` to `final`. False if another process came between, so try again."""
    if _rename_if_free(draft, final) or _exchange(draft, final):
        return True
    old = _sibling(final)
    try:
        with suppress(FileNotFoundError):
            final.rename(old)
        return _rename_if_free(draft, final)
    finally:
        if old.exists() and not _rename_if_free(old, final):
            shutil.rmtree(old, ignore_errors=True)


def _rename_if_free(folder: Path, final: Path) -> bool:
    try:
        folder.rename(final)
    except OSError as error:
        if error.errno not in (errno.ENOTEMPTY, errno.EEXIST):
            raise
        return False
    return True


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step. False where the system or the file system cannot."""
    import ctypes

    swap = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    if swap is None:
        return False
    return not swap(_AT_FDCWD, bytes(first), _AT_FDCWD, bytes(second), _RENAME_EXCHANGE)
