"""Machine code on disk: in the wheel, and else in the cache.

A file is named after all that its code depends on, so none is ever out of date. It starts with a
checksum, since damaged code would crash.
"""

import functools
import hashlib
import re
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from cascade.support.atomic import replacing_file
from cascade.support.folders import PACKAGE, cache_folder, prebuilt
from cascade.support.native.arguments import described
from cascade.support.native.linking import MachineCode
from cascade.support.native.processor import processor

FOLDER = "loops"
_IMPORT = re.compile(rb"^from cascade\.([\w.]+) import", re.MULTILINE)


def name_of(function: Callable[..., Any], kinds: Sequence[Any]) -> str:
    sources = map(
        _digest, (Path(function.__code__.co_filename), Path(__file__).parent / "compiler.py")
    )
    identity = repr((*sources, function.__qualname__, processor(), described(kinds)))
    return f"{function.__name__}_{hashlib.sha256(identity.encode()).hexdigest()[:20]}"


@functools.cache
def _digest(module: Path) -> str:
    """A hash of a module's source and of every module of ours that it imports."""
    source = module.read_bytes() if module.is_file() else b""
    digest = hashlib.sha256(source)
    for name in _IMPORT.findall(source):
        digest.update(_digest(PACKAGE / (name.decode().replace(".", "/") + ".py")).encode())
    return digest.hexdigest()


def stored(name: str) -> MachineCode | None:
    return _read(prebuilt() / FOLDER / name) or _read(cache_folder() / FOLDER / name)


def _read(path: Path) -> MachineCode | None:
    try:
        checksum, _, content = path.read_bytes().partition(b" ")
    except OSError:
        return None
    if checksum != _checksum(content):
        return None
    results, _, object_file = content.partition(b" ")
    return MachineCode(path.name, results.decode(), object_file)


def store(code: MachineCode) -> None:
    """If it cannot be kept, the next run compiles it again."""
    content = code.results.encode() + b" " + code.object_file
    with suppress(OSError), replacing_file(cache_folder() / FOLDER / code.entry) as draft:
        draft.write_bytes(_checksum(content) + b" " + content)


def _checksum(content: bytes) -> bytes:
    return b"%08x" % zlib.crc32(content)
