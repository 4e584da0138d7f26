"""Writes and checks the manifest of a model's folder."""

import json
import mmap
import os
import zlib
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tokenize import TokenError
from typing import Any

from cascade.formats.pairs import Languages
from cascade.model.disk.correction_log import ASIDE, FORGOTTEN, LOG
from cascade.search.features import LARGEST_NUMBER
from cascade.support.disk.locking import read_whole
from cascade.support.errors import InputError, Place

FORMAT = 3
MANIFEST = "model.json"
# Users may edit the files in this folder, so a changed checksum there is not damage.
EDITABLE = "grammar"
WORD_BASED = "words"  # the manifest's `method` in a word-based model
EXPORT_FILE = "export-{}.fst"
_UNCHECKED = (MANIFEST, LOG, ASIDE, FORGOTTEN)
_BLOCK = 1 << 16  # So many bytes stay in the processor's cache.
_LARGE = 1 << 20  # A file of more bytes is worth handing to another thread.


def checksum(path: Path) -> int:
    value = 0
    with path.open("rb") as file:
        while block := file.read(_BLOCK):
            value = zlib.crc32(block, value)
    return value


def grammar_checksums(paths: Iterable[Path]) -> dict[str, int]:
    """Return the checksums of grammar files and of those in folders, by their names in a model."""
    files = (file for path in paths for file in (path, *path.glob("[!.]*.grm")))
    return {f"{EDITABLE}/{file.name}": checksum(file) for file in filter(os.path.isfile, files)}


def files_of(folder: Path) -> dict[str, Path]:
    """Return the files that the manifest has checksums for, or would have."""
    found = {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*"))}
    return {
        name: path
        for name, path in found.items()
        if path.is_file() and name not in _UNCHECKED and not name.startswith(".draft-")
    }


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def bounded(number: float, least: float = -LARGEST_NUMBER, most: float = LARGEST_NUMBER) -> float:
    if not least <= number <= most:
        raise ValueError(f"the number {number} is out of range")
    return float(number)


def write_json(path: Path, data: Any, indent: int | None = None) -> None:
    path.write_text(
        json.dumps(data, ensure_ascii=False, indent=indent) + "\n", "utf-8", newline="\n"
    )


def write_manifest(folder: Path, settings: Mapping[str, Any]) -> None:
    """Write the manifest. Call this last, as it records the checksum of every other file."""
    checksums = {name: checksum(path) for name, path in files_of(folder).items()}
    write_json(folder / MANIFEST, {"format": FORMAT, **settings, "checksums": checksums}, indent=1)


def read_manifest(folder: Path) -> dict[str, Any]:
    return read_whole(folder, lambda: _read_manifest(folder))


def _read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    if not path.is_file():
        cause = f"this is not a model: it has no {MANIFEST}" if folder.exists() else "no such model"
        raise InputError(cause, Place(str(folder)))
    try:
        manifest: dict[str, Any] = read_json(path)
        if manifest["format"] > FORMAT:
            cause = f"the model has format {manifest['format']}, newer than {FORMAT}"
            raise InputError(f"{cause}; upgrade cascade to open it", Place(str(path)))
        if manifest["format"] not in range(1, FORMAT + 1):
            raise ValueError
        manifest["checksums"] = dict(manifest["checksums"])
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        place = Place(str(path), getattr(error, "lineno", 0))
        raise InputError("this is not a model's manifest, or it is damaged", place) from None
    return manifest


def is_word_based(path: str | Path) -> bool:
    return read_manifest(Path(path)).get("method") == WORD_BASED


@contextmanager
def reporting_damage(folder: Path) -> Iterator[None]:
    """Turn any exception that reading a damaged file may raise into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        EOFError,
        RecursionError,
        SyntaxError,
        TokenError,
    ) as error:
        raise InputError(f"the model is damaged ({error})", Place(str(folder))) from None


def read_languages(folder: str | Path) -> Languages:
    try:
        return Languages(*map(str, Languages(**read_manifest(Path(folder)).get("languages", {}))))
    except TypeError:
        raise InputError("its languages are damaged", Place(str(Path(folder, MANIFEST)))) from None


@contextmanager
def checking_files(folder: Path, manifest: Mapping[str, Any]) -> Iterator[None]:
    """Compare the files with their checksums: the small ones first, the large ones meanwhile.

    So the block must withstand any content. A wrong checksum is raised in place of its own error.
    """
    files, expected = files_of(folder), manifest["checksums"]

    def require(is_intact: bool, name: str) -> None:
        if not is_intact:
            fault = "truncated or altered" if name in files else "missing"
            cause = f"this file of the model is {fault}; restore it or train again"
            raise InputError(cause, Place(str(folder / name)))

    with ThreadPoolExecutor(1) as pool:
        large = {}
        for name in (name for name in expected if not name.startswith(f"{EDITABLE}/")):
            if name in files and files[name].stat().st_size > _LARGE:
                # The thread gets the whole file at once, as each step would wait for the GIL.
                with files[name].open("rb") as file:
                    data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
                large[name] = pool.submit(_checksum_and_close, data)
            else:
                require(name in files and checksum(files[name]) == expected[name], name)
        try:
            yield
        finally:
            for name, found in large.items():
                require(found.result() == expected[name], name)


def _checksum_and_close(data: mmap.mmap) -> int:
    with data:
        return zlib.crc32(data)
