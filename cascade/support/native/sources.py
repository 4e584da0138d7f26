"""Hashes a loop's sources, to detect changes to it or to the steps and constants it imports."""

import functools
import hashlib
import os
import re
from pathlib import Path

from cascade.support.disk.folders import PACKAGE

_IMPORT = re.compile(rb"\nfrom cascade\.([\w.]+) import")


@functools.cache
def digest_of(module: str | Path) -> str:
    """Return a hash of a module's source and of every module of ours that it imports."""
    source = b""
    # Every start reads many sources, and making a `Path` takes longer than reading one.
    if os.path.isfile(module):  # noqa: PTH113
        with open(module, "rb", 0) as file:  # noqa: PTH123
            source = file.read()
    digest = hashlib.sha256(source)
    for name in _IMPORT.findall(b"\n" + source):
        digest.update(digest_of(f"{PACKAGE}/{name.decode().replace('.', '/')}.py").encode())
    return digest.hexdigest()
