"""Reads several translations of one text so that they line up: by line, or by catalogue entry."""

from collections import Counter
from pathlib import Path

from cascade.formats.detection.kinds import kind_of_file, open_catalogue
from cascade.formats.pairs import is_same_language
from cascade.formats.streams.reading import name_of, read_lines
from cascade.support.errors import InputError, Place
from cascade.support.progress import log

_Key = tuple[tuple[str, ...], int]


def read_translations(
    reference: str | Path, *others: str | Path, encoding: str | None = None
) -> list[list[str]]:
    """The lines of each file, the reference's first.

    Of PO or XLIFF files, they are the entries that the reference has reviewed, and each form of a
    plural is one. What another file lacks or leaves empty is an empty line.
    """
    paths = [reference, *others]
    if list(map(str, paths)).count("-") > 1:
        raise InputError("only one of the files can be standard input")
    kinds = {kind_of_file(path) for path in paths if str(path) != "-"}
    if kinds <= {"text"}:
        return _by_line(paths, encoding)
    if len(kinds) > 1 or not kinds <= {"po", "xliff"}:
        raise InputError("the files must all be text, all PO or all XLIFF")
    kind = kinds.pop()
    wanted, language = _targets(reference, kind, encoding, is_reference=True)
    if not wanted:
        raise InputError("there are no reviewed entries here", Place(name_of(reference)))
    columns = [list(wanted.values())]
    for path in others:
        found, other = _targets(path, kind, encoding, is_reference=False)
        if not is_same_language(language, other):
            cause = f"its language is {other}, but the reference's is {language}"
            log.warning(f"{name_of(path)}: {cause}")
        if found and found.keys().isdisjoint(wanted):
            cause = f"none of its entries stands in {name_of(reference)}"
            raise InputError(cause, Place(name_of(path)))
        if lacking := len(wanted.keys() - found.keys()):
            cause = f"{lacking:,} of {len(wanted):,} entries are empty or missing"
            log.warning(f"{name_of(path)}: {cause}")
        columns.append([found.get(key, "") for key in wanted])
    return columns


def _targets(
    path: str | Path, kind: str, encoding: str | None, is_reference: bool
) -> tuple[dict[_Key, str], str]:
    """And their language."""
    seen: Counter[tuple[str, ...]] = Counter()
    targets = {}
    catalogue = open_catalogue(path, kind, encoding)[0]
    for unit in catalogue.units:
        seen[unit.key] += 1
        if unit.target.strip() and (unit.state == "reviewed" or not is_reference):
            targets[unit.key, seen[unit.key]] = " ".join(unit.target.split())
    return targets, catalogue.languages.target


def _by_line(paths: list[str | Path], encoding: str | None) -> list[list[str]]:
    columns = [list(read_lines(path, encoding)) for path in paths]
    for path, lines in zip(paths, columns, strict=True):
        if len(lines) != len(columns[0]):
            counts = f"{len(columns[0])} here, {len(lines)} in {name_of(path)}"
            line = min(len(lines), len(columns[0])) + 1
            raise InputError(f"unequal numbers of lines: {counts}", Place(name_of(paths[0]), line))
    return columns
