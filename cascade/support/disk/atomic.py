"""Writes files and folders atomically, so that they appear whole or not at all.

Each context manager yields a hidden sibling to write to, and renames it when the block ends without
an exception. If two processes race, the later one wins. The new file or folder inherits the
permissions of the one that it replaces.
"""

import errno
import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from cascade.support.disk.locking import locked, stepping_aside
from cascade.support.errors import InputError, Place
from cascade.support.system import files, locks

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def replacing_file(path: str | Path) -> Iterator[Path]:
    """Yield an empty file, with the same suffix, that then takes the place of `path`."""
    if Path(path).is_dir():
        raise InputError("this is a folder, not a file", Place(str(path)))
    if Path(path).exists() and not Path(path).is_file():
        # A pipe or a device must be written to, never replaced.
        with naming(path, Path(path)):
            yield Path(path)
        return
    with _draft_for(path) as (draft, final):
        # While it is written, the draft of a private file is private too.
        draft.touch(0o600 if final.exists() else 0o666, exist_ok=False)
        yield draft
        flush(draft)
        _inherit(draft, final)
        files.patiently(draft.replace, final)


@contextmanager
def replacing_folder(
    path: str | Path, finish: Callable[[Path], object] = lambda _: None
) -> Iterator[Path]:
    """Yield an empty folder that then replaces `path` and everything in it.

    `finish` is called with the new folder just before the exchange, while the old one is locked.
    """
    if Path(path).is_file():
        raise InputError("this is a file, not a folder", Place(str(path)))
    with _draft_for(path) as (draft, final):
        draft.mkdir(0o700 if final.exists() else 0o777)
        yield draft
        for written in draft.rglob("*"):  # This is slow, so it is first done without the lock.
            flush(written)
        while True:
            in_advance = locked(draft) if locks.LOCKS_FOLLOW_FOLDERS else nullcontext()
            with locked(final) as exists, in_advance:
                finish(draft)
                for written in (*draft.rglob("*"), draft):
                    flush(written)
                    _inherit(written, final / written.relative_to(draft))
                if (_replace if exists else _rename_if_free)(draft, final):
                    with suppress(OSError):
                        flush(final.parent)
                    return


@contextmanager
def _draft_for(path: str | Path) -> Iterator[tuple[Path, Path]]:
    """Yield a free name beside `path`, which is removed afterwards, and the resolved `path`."""
    final = Path(os.path.realpath(path))
    draft = _sibling(final)
    try:
        with naming(path, draft):
            final.parent.mkdir(parents=True, exist_ok=True)
            yield draft, final
    finally:
        files.remove(draft)


@contextmanager
def naming(path: str | Path, draft: Path) -> Iterator[None]:
    """Make an `OSError` name `path` where it names the draft or, like a failed write, no file."""
    try:
        yield
    except OSError as error:
        if error.errno is None and " requested and " in str(error):  # numpy's short write
            raise OSError(errno.ENOSPC, "written only in part; is the disk full?", path) from None
        is_nameless = error.filename is None and error.errno in (*NO_ROOM, errno.EIO)
        if is_nameless or str(error.filename).startswith(str(draft)):
            error.filename = str(path)
        raise


def _inherit(new: Path, old: Path) -> None:
    """Give `new` the owner, group and mode of `old`, as far as the system allows."""
    try:
        status = old.stat()
    except OSError:  # It is not there, or another process has just replaced it.
        return
    if new.is_symlink() or stat.S_ISDIR(status.st_mode) != new.is_dir():
        return
    files.copy_owner(status, new)
    with suppress(OSError):
        new.chmod(stat.S_IMODE(status.st_mode))


def _sibling(path: Path) -> Path:
    return path.parent / f".draft-{os.urandom(6).hex()}-{path.name[-48:]}"


def flush(path: Path) -> None:
    """Sync a file to disk, so that a full disk is noticed while the old version still exists."""
    if not path.is_symlink():
        files.sync(path)


def _replace(draft: Path, final: Path) -> bool:
    """Move `draft` to `final`. Return False if another process interfered; then try again."""
    if files.exchange(draft, final):
        return True
    old = stepping_aside(final)
    files.remove(old)
    files.patiently(final.rename, old)
    try:
        return _rename_if_free(draft, final)
    finally:
        if not _rename_if_free(old, final):
            # Half a folder must never be put back.
            files.remove(files.patiently(old.rename, _sibling(final)))


def _rename_if_free(folder: Path, final: Path) -> bool:
    try:
        files.patiently(folder.rename, final)
    except OSError as error:
        if error.errno not in (errno.ENOTEMPTY, errno.EEXIST):
            raise
        return False
    return True
