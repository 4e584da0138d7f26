"""Reads several translations of one text so that they line up: by line, by entry or by block."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from cascade.corpora.folders import format_in_folder, monolingual_files
from cascade.formats.detection.kinds import kind_of_file
from cascade.formats.documents.document import Document
from cascade.formats.opening import open_file
from cascade.formats.pairs import UNNAMED, Languages, is_same_language
from cascade.formats.streams.reading import name_of, read_lines
from cascade.formats.table import TEXT, Format
from cascade.support.errors import InputError, Place
from cascade.support.progress import log

_Key = tuple[tuple[str, ...], int]


def read_translations(
    reference: str | Path,
    *others: str | Path,
    encoding: str | None = None,
    language: str = "",
    as_lines: bool = False,
) -> list[list[str]]:
    """The lines of each file or folder, the reference's first.

    Of a catalogue or a resource file, they are the entries that the reference has reviewed, and
    each form of a plural is one. Of a document, they are the reference's blocks without their tags.
    What another file lacks or leaves empty is an empty line. `language` chooses among a file's.
    """
    paths = [reference, *others]
    if list(map(str, paths)).count("-") > 1:
        raise InputError("only one of the files can be standard input")
    if Path(reference).is_dir():
        return _of_folders(list(map(Path, paths)), encoding)
    kinds = {kind_of_file(path) for path in paths if str(path) != "-"}
    if as_lines or not any(kind.family != "other" for kind in kinds):
        return _by_line(paths, encoding)
    if len(kinds) > 1 or not (kind := kinds.pop()).reader:
        raise InputError("the files must all be text, or all in one format that can be translated")
    if kind.family == "document":
        return _by_block(paths, kind, encoding)
    return _by_key(paths, kind, encoding, Languages("", language) if language else UNNAMED)


def _of_folders(folders: Sequence[Path], encoding: str | None) -> list[list[str]]:
    if not (files := monolingual_files(folders[0])):
        raise InputError("there is no document or resource file here", Place(str(folders[0])))
    columns: list[list[str]] = [[] for _ in folders]
    for file in files:
        paths, kind = (
            [each / file.relative_to(folders[0]) for each in folders],
            format_in_folder(file),
        )
        own = (
            _by_block(paths, kind, encoding)
            if kind.family == "document"
            else _by_key(paths, kind, encoding)
        )
        for column, lines in zip(columns, own, strict=True):
            column += lines
    return columns


def _by_block(paths: Sequence[str | Path], kind: Format, encoding: str | None) -> list[list[str]]:
    from cascade.corpora.translated_document import block_beads, without_tags

    files = [open_file(path, kind, encoding).catalogue for path in paths]
    reference, *others = (file for file in files if isinstance(file, Document))

    def lined_up(other: Document) -> Iterator[str]:
        for bead in block_beads(reference, other):
            texts = [" ".join(other.units[number].source for number in bead.target)]
            yield from (texts + [""] * len(bead.source))[: len(bead.source)]

    columns = [(unit.source for unit in reference.units), *map(lined_up, others)]
    return [list(map(without_tags, column)) for column in columns]


def _by_key(
    paths: Sequence[str | Path], kind: Format, encoding: str | None, languages: Languages = UNNAMED
) -> list[list[str]]:
    reference, *others = paths
    wanted, language = _targets(reference, kind, encoding, languages, is_reference=True)
    if not wanted:
        raise InputError("there are no reviewed entries here", Place(name_of(reference)))
    columns = [list(wanted.values())]
    for path in others:
        found, other = _targets(path, kind, encoding, languages, is_reference=False)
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
    path: str | Path, kind: Format, encoding: str | None, languages: Languages, is_reference: bool
) -> tuple[dict[_Key, str], str]:
    """And their language."""
    seen: Counter[tuple[str, ...]] = Counter()
    targets, is_alone = {}, kind.is_monolingual
    catalogue = open_file(path, kind, encoding, UNNAMED if is_alone else languages).catalogue
    for unit in catalogue.units:
        seen[unit.key] += 1
        text = unit.source if is_alone else unit.target
        if text.strip() and (unit.state == "reviewed" or is_alone or not is_reference):
            targets[unit.key, seen[unit.key]] = " ".join(text.split())
    return targets, catalogue.languages[0 if is_alone else 1]


def _by_line(paths: list[str | Path], encoding: str | None) -> list[list[str]]:
    columns = [list(read_lines(path, encoding)) for path in paths]
    for path, lines in zip(paths, columns, strict=True):
        if len(lines) != len(columns[0]):
            counts = f"{len(columns[0])} here, {len(lines)} in {name_of(path)}"
            line = min(len(lines), len(columns[0])) + 1
            raise InputError(f"unequal numbers of lines: {counts}", Place(name_of(paths[0]), line))
    return columns


def read_sources(
    path: str | Path, encoding: str | None, languages: Languages = UNNAMED
) -> list[str]:
    """Return the lines of a text file, or the sources of any other translatable file or folder."""
    from cascade.formats.detection.sniffing import kind_to_translate

    if Path(path).is_dir():
        files = monolingual_files(Path(path))
        return [line for file in files for line in read_sources(file, encoding, languages)]
    kind, path = kind_to_translate(path)
    if kind == TEXT:
        return list(read_lines(path, encoding))
    units = open_file(path, kind, encoding, languages).catalogue.units
    return [" ".join(unit.source.split()) for unit in units if unit.state != "locked"]
