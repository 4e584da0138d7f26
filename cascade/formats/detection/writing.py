"""Writes a file in the compression that its name says, and refuses a name that would mislead."""

import bz2
import lzma
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, BinaryIO

from cascade.formats.streams.reading import suffix_of
from cascade.formats.table import BY_SUFFIX, MARKDOWN
from cascade.support.disk.atomic import replacing_file
from cascade.support.errors import InputError, Place

_COMPRESSIONS = (".gz", ".bz2", ".xz")
_ARCHIVES = (".zip", ".zst", ".7z", ".rar", ".lz4", ".lzma", ".tar", ".tgz")
_FORMATS = {
    # Lines of text are Markdown too.
    **{suffix: kind.title for suffix, kind in BY_SUFFIX.items() if kind != MARKDOWN},
    **dict.fromkeys(_ARCHIVES, "an archive"),
    ".csv": "a CSV file",
}


def check_name(path: str | Path, content: str, fitting: Collection[str] = ()) -> None:
    """Refuse the suffix of any format but the `fitting` ones. `content` is what is written."""
    suffix = suffix_of(path)
    if suffix in _FORMATS and suffix not in fitting:
        advice = "compress with .gz, .bz2 or .xz" if suffix in _ARCHIVES else "choose another name"
        cause = f"the name says {_FORMATS[suffix]}, but the output is {content}; {advice}"
        raise InputError(cause, Place(str(path)))


def check_plain_name(path: str | Path, content: str) -> None:
    """For a folder or a file that is never compressed."""
    if Path(path).suffix.lower() in (*_COMPRESSIONS, *_ARCHIVES):
        cause = f"the name says an archive, but the output is {content}; choose another name"
        raise InputError(cause, Place(str(path)))
    check_name(path, content)


def check_outputs(outputs: Iterable[str | None], inputs: Iterable[str | None]) -> None:
    """Refuse, before any work, an output that cannot be made or would replace a file in use."""
    taken = {Path(name).resolve(): "an input" for name in inputs if name and name != "-"}
    for name in (name for name in outputs if name and name != "-"):
        path = Path(name).resolve()
        if path.is_dir():
            raise InputError("this is a folder, not a file", Place(name))
        if path.exists() and not path.is_file():  # A device takes any number of outputs.
            continue
        if path in taken:
            raise InputError(f"this is also {taken[path]}; choose another name", Place(name))
        if not (above := next(each for each in path.parents if each.exists())).is_dir():
            raise InputError(f"{above.name} is a file, not a folder", Place(name))
        taken[path] = "another output"


@contextmanager
def writing(path: str | Path) -> Iterator[BinaryIO]:
    """A stream into a file that appears whole or not at all."""
    with replacing_file(path) as draft, packing(draft, path) as stream:
        yield stream


@contextmanager
def packing(draft: Path, path: str | Path) -> Iterator[BinaryIO]:
    """A stream into `draft`, compressed as the name `path` says."""
    with draft.open("wb") as file, _packer(file, Path(path).suffix.lower()) as stream:
        yield stream


def _packer(file: BinaryIO, suffix: str) -> Any:
    if suffix == ".gz":  # Without a name or a time, the same text gives the same bytes.
        import gzip

        return gzip.GzipFile("", "wb", 6, file, mtime=0)
    if suffix == ".bz2":
        return bz2.BZ2File(file, "wb")
    return lzma.LZMAFile(file, "wb") if suffix == ".xz" else nullcontext(file)


def write_bytes(path: str | Path, data: bytes) -> None:
    with writing(path) as stream:
        stream.write(data)


def write_text(path: str | Path, text: str) -> None:
    write_bytes(path, text.encode())
