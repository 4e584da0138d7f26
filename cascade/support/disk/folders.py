"""Locates the shipped data and the cache."""

import atexit
import functools
import hashlib
import os
import shutil
from pathlib import Path

from cascade.support.system import files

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
    return _writable(Path(os.environ.get("CASCADE_CACHE") or files.cache_home() / "cascade"))


@functools.cache
def _writable(wanted: Path) -> Path:
    try:
        wanted.mkdir(parents=True, exist_ok=True)
        # On Windows, `tempfile` would try names for hours in a folder that it may not write to.
        (probe := wanted / f".probe-{os.urandom(6).hex()}").touch()
        probe.unlink()
    except OSError:
        return files.private_folder() or _passing_folder()
    return wanted


def _passing_folder() -> Path:
    import tempfile

    passing = Path(tempfile.mkdtemp(prefix="cascade-"))
    atexit.register(shutil.rmtree, passing, ignore_errors=True)
    return passing
