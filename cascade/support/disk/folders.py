"""Locates the shipped data and the cache."""

import atexit
import functools
import hashlib
import os
import shutil
import stat
import tempfile
from contextlib import suppress
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]


def shipped(name: str) -> Path:
    """Return the folder `grammars`, `lexicons` or `examples`, in a wheel or in a checkout."""
    in_wheel = PACKAGE / "shipped" / name
    return in_wheel if in_wheel.is_dir() else PACKAGE.parent / name


@functools.cache
def package_digest() -> str:
    """Return a hash of our code and its word lists, which does not depend on their location."""
    digest = hashlib.sha256()
    for home, suffix in (PACKAGE, ".py"), (shipped("lexicons"), ""):
        for folder, inner, names in os.walk(home):
            inner[:] = sorted(set(inner) - {"__pycache__", "shipped", "wheel"})
            for name in sorted(names):
                if name.endswith(suffix):
                    with open(f"{folder}/{name}", "rb", 0) as file:  # noqa: PTH123
                        digest.update(file.read())
    return digest.hexdigest()


def prebuilt() -> Path:
    """Return the folder of cache entries that a wheel ships. A checkout has no such folder."""
    return PACKAGE / "shipped" / "prebuilt"


def cache_folder() -> Path:
    """Return a writable cache folder: `$CASCADE_CACHE`, the user's cache, or a temporary one."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return _writable(Path(os.environ.get("CASCADE_CACHE") or Path(home, "cascade")))


@functools.cache
def _writable(wanted: Path) -> Path:
    try:
        wanted.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=wanted).close()
    except OSError:
        return _private_folder()
    return wanted


def _private_folder() -> Path:
    """Return a temporary folder. It is reused across runs only if no one else can write to it."""
    lasting = Path(tempfile.gettempdir(), f"cascade-{os.getuid()}")
    with suppress(OSError):
        lasting.mkdir(0o700, exist_ok=True)
        status = lasting.lstat()
        if (status.st_uid, status.st_mode) == (os.getuid(), stat.S_IFDIR | 0o700):
            return lasting
    passing = Path(tempfile.mkdtemp(prefix="cascade-"))
    atexit.register(shutil.rmtree, passing, ignore_errors=True)
    return passing
