"""Reads parallel text: two text files, or any number of tables, catalogues and memories."""

import os
import re
from pathlib import Path

from cascade.formats.catalogues.catalogue import Catalogue
from cascade.formats.catalogues.gettext.mo import mo_entries
from cascade.formats.catalogues.gettext.po import PoFile
from cascade.formats.catalogues.tmx import pairs_of_tmx
from cascade.formats.catalogues.xliff.file import XliffFile
from cascade.formats.detection.kinds import (
    BY_SUFFIX,
    HEAD,
    kind_of_data,
    kind_of_file,
    parse_catalogue,
)
from cascade.formats.detection.sniffing import is_workbook, plain_text
from cascade.formats.pairs import (
    UNNAMED,
    Languages,
    Message,
    Pair,
    is_same_language,
    languages_of,
    turned,
)
from cascade.formats.streams.reading import (
    declared_encoding,
    decode_lines,
    decode_verbatim,
    name_of,
    read_chunks,
    read_lines,
    sheets_of,
    suffix_of,
)
from cascade.formats.tabular.columns import is_reversed, language_of, matches, pairs_of_rows
from cascade.formats.tabular.delimited import parse_rows
from cascade.formats.tabular.sheets import pairs_of_sheets
from cascade.support.errors import InputError, Place
from cascade.support.paths import Paths, as_paths
from cascade.support.progress import log

_TABLES = (".tsv", ".csv", ".xlsx")
_BARS = re.compile(r"(?<!\S)\|\|\|(?!\S)")
_BREAK = re.compile(r"\s*[\t\n\r\v\f\x1c-\x1e\x85\u2028\u2029]\s*")


def read_corpus(
    source: Paths,
    target: str | Path | None = None,
    *,
    encoding: str | None = None,
    columns: tuple[str, str] | None = None,
    verbatim: bool = False,
) -> list[Pair]:
    """The sentence pairs of two text files, or of files and folders that each hold both sides.

    `columns` names the source and the target column of a table, or the two languages of a
    translation memory or a folder. No sentence holds a line break or a tab, unless `verbatim` keeps
    each as the file has it, so that a model can give it back exactly. The pairs remember their
    languages, contexts and plural forms, for training.
    """
    paths = [*as_paths(source), *([] if target is None else [target])]
    if list(map(str, paths)).count("-") > 1:
        raise InputError("only one side can come from standard input")
    if are_two_sides(paths, encoding):
        if columns:
            raise InputError("columns can be chosen only where one file holds both languages")
        return _read_two_files(paths[0], paths[1], encoding)
    by_file: dict[str, list[Pair]] = {}
    for path in paths:
        if Path(path).is_dir():
            by_file |= _read_folder(Path(path), encoding, columns)
        else:
            by_file[name_of(path)] = read_one_file(path, encoding, columns)
    _check_languages(by_file)
    if not (pairs := [pair for own in by_file.values() for pair in own]):
        here = "this file" if len(paths) == 1 == len(by_file) else "these files"
        raise InputError(f"there are no translated pairs in {here}", Place(name_of(paths[0])))
    return pairs if verbatim else [Message.of(map(_one_line, pair), pair) for pair in pairs]


def are_two_sides(paths: Paths, encoding: str | None) -> bool:
    """Whether these are two files of one language each, rather than corpora of their own."""
    paths = as_paths(paths)
    return len(paths) == 2 and not any(holds_both_sides(path, encoding) for path in paths)


def holds_both_sides(path: str | Path, encoding: str | None) -> bool:
    if Path(path).is_dir() or kind_of_file(path) != "text" or is_workbook(path):
        return True
    if suffix_of(path) not in _TABLES or not Path(path).is_file():
        return False
    try:
        return bool(read_one_file(path, encoding, None))
    except InputError as error:
        return "this row has 1" not in error.cause


def files_in(folder: Path) -> list[Path]:
    """Return the files at any depth, but for hidden ones and MO files that have their PO file."""
    files: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        files += (Path(parent, name) for name in names if not name.startswith("."))
    listed = set(files)
    return sorted(f for f in files if not (f.suffix == ".mo" and f.with_suffix(".po") in listed))


def _read_folder(folder: Path, encoding: str | None, wanted: Pair | None) -> dict[str, list[Pair]]:
    """Its catalogues and memories at any depth; with `wanted`, those of these languages."""
    files = [path for path in files_in(folder) if suffix_of(path) in BY_SUFFIX and path.is_file()]
    if not files:
        cause = "there is no PO, MO, XLIFF or TMX file in this folder"
        raise InputError(cause, Place(str(folder)))
    by_file = {}
    for path in files:
        is_memory = BY_SUFFIX[suffix_of(path)] == "tmx"
        try:
            pairs = read_one_file(path, encoding, wanted if is_memory else None)
        except InputError:
            if not wanted or BY_SUFFIX[suffix_of(path)] != "xliff":
                raise
            pairs = read_one_file(path, encoding, wanted)  # It may hold several languages.
        target = languages_of(pairs).target or _language_in_path(path)
        if wanted and not is_memory and target and not matches(wanted[1], target):
            pairs = []
        elif pairs and not languages_of(pairs).target:
            named = languages_of(pairs)._replace(target=target)
            pairs = [Message.of(pair, pair, languages=named) for pair in pairs]
        by_file[str(path)] = pairs
    log.info(f"{folder}: read {sum(map(bool, by_file.values()))} file(s)")
    return by_file


def _language_in_path(path: Path) -> str:
    """As gettext lays catalogues out: `de/LC_MESSAGES/app.po`, or `de.po`."""
    return path.parent.parent.name if path.parent.name == "LC_MESSAGES" else language_of(path.stem)


def _check_languages(by_file: dict[str, list[Pair]]) -> None:
    named = {name: languages_of(pairs)[:2] for name, pairs in by_file.items()}
    usual = languages_of(pair for pairs in by_file.values() for pair in pairs)
    for name, own in named.items():
        if not all(map(is_same_language, own, usual)):
            found = ", ".join(sorted({code for each in named.values() for code in each} - {""}))
            cause = f"the files are in different languages ({found}); choose two with --columns"
            raise InputError(cause, Place(name))


def _one_line(text: str) -> str:
    return _BREAK.sub(" ", text.strip())


def _read_two_files(source: str | Path, target: str | Path, encoding: str | None) -> list[Pair]:
    sources, targets = (list(read_lines(plain_text(path), encoding)) for path in (source, target))
    if len(sources) != len(targets):
        (fewer, shorter), (more, longer) = sorted(
            [(len(sources), name_of(source)), (len(targets), name_of(target))]
        )
        cause = f"the file ends after {fewer} lines, but its other side {longer} has {more}"
        raise InputError(cause, Place(shorter, fewer))
    languages = Languages(*(language_of(suffix_of(path)[1:]) for path in (source, target)))
    pairs = zip(sources, targets, strict=True)
    return list(pairs) if languages == UNNAMED else Message.all_in(languages, pairs)


def read_one_file(path: str | Path, encoding: str | None, columns: Pair | None) -> list[Pair]:
    name, suffix = name_of(path), suffix_of(path)
    data = b"".join(read_chunks(path))
    kind = kind_of_data(data, path)
    if kind == "text" and (sheets := sheets_of(data, path)) is not None:
        return pairs_of_sheets(sheets, columns)
    if kind == "mo":
        return _in_direction(PoFile("", name, mo_entries(data, name), UNNAMED), columns, name)
    if kind == "po":
        text, encoding = decode_verbatim(data, name, encoding)
        return _in_direction(parse_catalogue(text, name, kind, encoding), columns, name)
    if kind == "xliff":
        text, wanted = decode_verbatim(data, name, encoding)[0], Languages(*columns or ())
        return _in_direction(XliffFile(text, name, wanted, either_way=True), columns, name)
    lines = list(decode_lines([data], name, encoding or declared_encoding(data)))
    head = "\n".join(lines[:1000])[:HEAD]
    if kind != "text" or suffix == ".xml":
        return pairs_of_tmx("\n".join(lines), name, columns)
    if suffix not in (".tsv", ".csv"):
        first_line = head.lstrip().partition("\n")[0]
        if "|||" in first_line and "\t" not in re.sub(r"\t?\|\|\|\t?", "", first_line):
            return pairs_of_rows(_bar_rows(lines), name, columns, may_have_header=False)
        # Prose has commas too, so only a name or a choice of columns makes a file a CSV.
        if head.strip() and "\t" not in head and not columns:
            cause = "expected two languages, parted by a tab or |||; or name the target file too"
            raise InputError(cause, Place(name, 1))
    return pairs_of_rows(list(parse_rows(lines, name, suffix)), name, columns)


def _in_direction(catalogue: Catalogue, columns: Pair | None, name: str) -> list[Pair]:
    source, target, _ = catalogue.languages
    pairs = catalogue.pairs()
    return [*map(turned, pairs)] if is_reversed(columns, source, target, Place(name)) else [*pairs]


def _bar_rows(lines: list[str]) -> list[tuple[int, list[str]]]:
    """Empty lines are kept, so that links and scores stay in step with the file."""
    rows = []
    for number, line in enumerate(lines, 1):
        cells = _BARS.split(line) if _BARS.search(line) else line.split("|||")
        rows.append((number, [cell.strip() for cell in cells] if line.strip() else ["", ""]))
    return rows
