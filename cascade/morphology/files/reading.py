"""Tells which kind of word forms a file holds, and reads it."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, Literal

from cascade.formats.streams.foreign import foreign_kind, refusal
from cascade.formats.streams.reading import decode_lines, read_chunks, read_lines, suffix_of
from cascade.morphology.building import from_table
from cascade.morphology.files.att import is_att, read_att
from cascade.morphology.files.hunspell import affix_file_of, read_hunspell
from cascade.morphology.files.symbol_graph import SymbolGraph
from cascade.morphology.files.unimorph import is_unimorph, unimorph_rows
from cascade.morphology.transducer import FIRST_TAG, FormTransducer, owners_of, sorted_tree
from cascade.support.const_fst import to_fst
from cascade.support.disk.cache import remembered
from cascade.support.errors import InputError, Place

FormsKind = Literal["hunspell", "unimorph", "att"]

_TABLES = ".tsv", ".csv"
_FINAL_STATE = re.compile(r"\d+(\s+-?\d+\.\d+)?\s*")
# These start the binary files of other tools, each of which can print its own as AT&T text.
_BINARIES = {
    b"LTTB": "lttoolbox; print it with `lt-print`",
    b"HFST": "HFST; print it with `hfst-fst2txt`",
    b"##foma-net": "foma; write it with `write att`",
    b"\xd6\xfd\xb2\x7e": "OpenFst; print it with `fstprint`",
}


def kind_of_forms(path: Path, encoding: str | None = None) -> FormsKind | None:
    """Return the kind by the file's name or first line. A pipe is told by its name alone.

    A table of words may start with numbers too, so its name outranks its first line.
    """
    suffix, first = suffix_of(path), first_line(path, encoding)
    if suffix == ".aff" or (suffix == ".dic" and _is_hunspell(path, first)):
        return "hunspell"
    if suffix == ".att" or (suffix not in _TABLES and is_att(first) and _reads_as_att(path)):
        return "att"
    return "unimorph" if is_unimorph(first) else None


def _is_hunspell(path: Path, first: str) -> bool:
    has_count = bool(re.match(r"\s*\d", first))
    return first.strip().isdecimal() or (has_count and affix_file_of(path).is_file())


def _reads_as_att(path: Path) -> bool:
    """Return whether the file has a final state, which no table of pairs has a row for."""
    lines = decode_lines(read_chunks(path), str(path), "latin-1")
    return any(_FINAL_STATE.fullmatch(line) for line in lines)


def first_line(path: Path, encoding: str | None) -> str:
    """Return the first line that is no comment, or nothing if the file cannot be looked into."""
    lines: list[str] = []
    with closing(read_chunks(path)) as chunks, suppress(InputError):  # Its reader names the fault.
        head = next(chunks, b"") if path.is_file() else b""
        lines.extend(decode_lines([head], "", encoding or "latin-1"))
    return next((line for line in lines if line.strip() and line[0] != "#"), "")


def read_forms(path: str | Path, encoding: str | None = None) -> FormTransducer:
    """Read a Hunspell dictionary, a UniMorph table or AT&T text. Raises InputError."""
    path = Path(path).with_suffix(".dic") if str(path).endswith(".aff") else Path(path)
    kind = "hunspell" if suffix_of(path) == ".dic" else kind_of_forms(path, encoding)

    def read() -> FormTransducer:
        if kind == "hunspell":
            return read_hunspell(path)
        if kind == "unimorph":
            return from_table(unimorph_rows(read_lines(path, encoding), str(path)))
        return read_graph(path, encoding).as_forms()

    files = [path, *[affix_file_of(path)] * (kind == "hunspell")]
    if not all(file.is_file() and file.stat().st_size for file in files):
        return read()
    digests = [hashlib.sha256(b"".join(read_chunks(file))).hexdigest() for file in files]
    return remembered(("forms", kind, encoding, digests), read)


def read_as_letters(path: Path, encoding: str | None) -> Any:
    """Return a pynini transducer: that of AT&T text as it is, or else one from forms to lemmas."""
    if kind_of_forms(path, encoding) == "att":
        return read_graph(path, encoding).as_letters()
    states, arcs = read_forms(path, encoding).analyser
    arcs["olabel"][arcs["olabel"] >= FIRST_TAG] = 0
    return to_fst(sorted_tree(states, arcs, owners_of(states)))


def read_graph(path: Path, encoding: str | None) -> SymbolGraph:
    """Read AT&T text. Any other file is refused with advice."""
    return read_att(_att_lines(path, encoding), str(path))


def _att_lines(path: Path, encoding: str | None) -> Iterator[str]:
    data, place = b"".join(read_chunks(path)), Place(str(path))
    for mark, advice in _BINARIES.items():
        if data.startswith(mark):
            raise InputError(f"this is a binary file of {advice}", place)
    wanted = "a Hunspell .dic, a UniMorph table or a transducer as AT&T text"
    if kind := foreign_kind(data, suffix_of(path)):
        raise refusal(kind, str(path), f"give {wanted}")
    if path.is_file() and suffix_of(path) != ".att" and not is_att(first_line(path, encoding)):
        raise InputError(f"expected {wanted}", place)
    return decode_lines([data], str(path), encoding)
