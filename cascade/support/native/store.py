"""Stores machine code in the cache, and finds it there or in the wheel.

A file's name hashes all that its code depends on, so no file is ever out of date. Each file starts
with a checksum, since damaged code would crash.
"""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cascade.support.disk.cache import keep, read_checked
from cascade.support.disk.folders import cache_folder, prebuilt
from cascade.support.native.arguments import described
from cascade.support.native.definition import Definition
from cascade.support.native.linking import MachineCode
from cascade.support.native.processor import processor
from cascade.support.native.sources import digest_of

FOLDER = "loops"


def name_of(loop: Definition, sources: str, kinds: Sequence[Any]) -> str:
    """Return the file name for a loop's code. `sources` is the digest of the loop's module."""
    compiler = digest_of(Path(__file__).with_name("compiler.py"))
    function, target = loop.function, (processor(), loop.checks_bounds)
    identity = repr((sources, compiler, function.__qualname__, target, described(kinds)))
    return f"{function.__name__}_{hashlib.sha256(identity.encode()).hexdigest()[:20]}"


def stored(name: str) -> MachineCode | None:
    return _read(prebuilt() / FOLDER / name) or _read(cache_folder() / FOLDER / name)


def _read(path: Path) -> MachineCode | None:
    if (content := read_checked(path)) is None:
        return None
    results, _, object_file = bytes(content).partition(b" ")
    return MachineCode(path.name, results.decode(), object_file)


def store(code: MachineCode) -> None:
    """Write the code to the cache. If that fails, the next run compiles it again."""
    keep(cache_folder() / FOLDER / code.entry, code.results.encode() + b" " + code.object_file)
