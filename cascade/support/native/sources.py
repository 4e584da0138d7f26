"""Hashes a loop's sources, to detect changes to it or to the steps and constants it imports."""

import functools
import hashlib
import re
from pathlib import Path

from cascade.support.disk.folders import PACKAGE

_IMPORT = re.compile(rb"\nfrom cascade\.([\w.]+) import")


@functools.cache
def digest_of(module: Path) -> str:
    """Return a hash of a module's source and of every module of ours that it imports."""
    source = module.read_bytes() if module.is_file() else b""
    digest = hashlib.sha256(source)
    for name in _IMPORT.findall(b"\n" + source):
        digest.update(digest_of(PACKAGE / (name.decode().replace(".", "/") + ".py")).encode())
    return digest.hexdigest()
