"""Reads parallel text: tables, catalogues and memories, or files with their translations."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from cascade.corpora.folders import (
    bilingual_files,
    files_in,
    format_in_folder,
    has_several_languages,
    lies_in,
    monolingual_files,
    paired_by_language,
    paired_by_name,
)
from cascade.formats.catalogues.gettext.mo import mo_entries
from cascade.formats.catalogues.gettext.po import PoFile
from cascade.formats.catalogues.tmx import pairs_of_tmx
from cascade.formats.catalogues.xliff.file import XliffFile
from cascade.formats.detection.kinds import HEAD, kind_of_data, kind_of_file
from cascade.formats.detection.sniffing import plain_text
from cascade.formats.language_paths import language_in
from cascade.formats.messages.catalogue import Catalogue
from cascade.formats.opening import parsed, raw_file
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
from cascade.formats.table import MO, TEXT, TMX, WORKBOOK, XCSTRINGS, XLIFF
from cascade.formats.tabular.columns import is_reversed, language_of, matches, pairs_of_rows
from cascade.formats.tabular.delimited import parse_rows
from cascade.formats.tabular.sheets import pairs_of_sheets
from cascade.support.errors import InputError, Place
from cascade.support.paths import Paths, as_paths
from cascade.support.progress import log, track

_BILINGUAL = "catalogue", "memory"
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
    reviewed: bool = False,
    as_lines: bool = False,
) -> list[Pair]:
    """The sentence pairs of two text files, or of files and folders that each hold both sides.

    A resource file, a document or a folder of them is followed by its translation. The drafts that
    `translate` left in that are passed over, unless they are `reviewed`. `as_lines` takes two
    Markdown or HTML files for lines of text.

    `columns` names the source and the target column of a table, or the two languages of a
    translation memory or a folder. No sentence holds a line break or a tab, unless `verbatim` keeps
    each as the file has it, so that a model can give it back exactly. The pairs remember their
    languages, contexts and plural forms, for training.
    """
    paths = [*as_paths(source), *([] if target is None else [target])]
    if list(map(str, paths)).count("-") > 1:
        raise InputError("only one side can come from standard input")
    if (as_lines and len(paths) == 2) or are_two_sides(paths, encoding):
        if columns:
            raise InputError("columns can be chosen only where one file holds both languages")
        return _read_two_files(paths[0], paths[1], encoding, as_lines)
    by_file: dict[str, list[Pair]] = {}
    for path, translation in _with_translations(paths):
        if translation is not None or (Path(path).is_dir() and not bilingual_files(Path(path))):
            by_file |= _read_translated(path, translation, encoding, columns, reviewed)
        elif Path(path).is_dir():
            by_file |= _read_folder(Path(path), encoding, columns)
        else:
            by_file[name_of(path)] = read_one_file(path, encoding, columns)
    _check_languages(by_file)
    if not (pairs := [pair for own in by_file.values() for pair in own]):
        here = "this file" if len(paths) == 1 == len(by_file) else "these files"
        cause = f"there are no translated pairs in {here}; a fuzzy or unreviewed entry is none"
        raise InputError(cause, Place(name_of(paths[0])))
    return pairs if verbatim else [Message.of(map(_one_line, pair), pair) for pair in pairs]


def are_two_sides(paths: Paths, encoding: str | None) -> bool:
    """Whether these are two files of one language each, rather than corpora of their own."""
    paths = as_paths(paths)
    are_two = len(paths) == 2 and not all(map(_is_monolingual, paths))
    return are_two and not any(holds_both_sides(path, encoding) for path in paths)


def holds_both_sides(path: str | Path, encoding: str | None) -> bool:
    if Path(path).is_dir() or (kind := kind_of_file(path)) == WORKBOOK or kind.family in _BILINGUAL:
        return True
    if suffix_of(path) not in _TABLES or not Path(path).is_file():
        return False
    try:
        return bool(read_one_file(path, encoding, None))
    except InputError as error:
        return "this row has 1" not in error.cause


def _is_monolingual(path: str | Path) -> bool:
    if not Path(path).is_dir():
        return kind_of_file(path).is_monolingual
    families = {format_in_folder(file).family for file in files_in(Path(path))}
    return families.isdisjoint(_BILINGUAL) and not families.isdisjoint(("resource", "document"))


def _with_translations(
    paths: Sequence[str | Path],
) -> Iterator[tuple[str | Path, str | Path | None]]:
    """Yield each path. One that is in a single language comes with the next, its translation."""
    waiting = list(paths)
    while waiting:
        path = waiting.pop(0)
        yield path, waiting.pop(0) if waiting and _translates(waiting[0], path) else None


def _translates(target: str | Path, source: str | Path) -> bool:
    if not (Path(source).is_dir() and Path(target).is_dir()):
        return _is_monolingual(source) and _is_monolingual(target)
    is_whole = has_several_languages(Path(source)) and not lies_in(Path(target), Path(source))
    return _is_monolingual(source) and bool(monolingual_files(Path(target))) and not is_whole


def _translated_files(
    source: str | Path, target: str | Path | None, wanted: Pair | None
) -> tuple[Sequence[tuple[str | Path, str | Path]], Languages]:
    """Return the pairs of files that a file or folder and its translation stand for."""
    if target is None:
        if not _is_monolingual(source):
            raise InputError(
                "there is no catalogue, resource file or document in this folder",
                Place(str(source)),
            )
        files, wanted = paired_by_language(Path(source), wanted)
        return files, Languages(*wanted)
    if Path(source).is_dir() != Path(target).is_dir():
        raise InputError(
            f"this and {target} must both be files or both be folders", Place(str(source))
        )
    if not Path(source).is_dir():
        return [(source, target)], Languages(*wanted or ())
    named = (language_in(Path(each).resolve() / "_", 1)[0] for each in (source, target))
    return paired_by_name(Path(source), Path(target)), Languages(*wanted or named)


def translations_among(paths: Sequence[str | Path], wanted: Pair | None) -> Iterator[str | Path]:
    """Yield the translated files in one language that a corpus is read from."""
    for source, target in _with_translations(paths):
        if target is not None or (Path(source).is_dir() and _is_monolingual(source)):
            yield from (file for _, file in _translated_files(source, target, wanted)[0])


def _read_translated(
    source: str | Path,
    target: str | Path | None,
    encoding: str | None,
    wanted: Pair | None,
    reviewed: bool,
) -> dict[str, list[Pair]]:
    from cascade.corpora.pairing import open_pair

    files, languages = _translated_files(source, target, wanted)
    by_file, drafts = dict[str, list[Pair]](), 0
    for ours, theirs in track(files, "pairing") if len(files) > 1 else files:
        if (kind := kind_of_file(ours)) == TEXT:
            kind = format_in_folder(Path(ours))
        if kind_of_file(theirs) not in (kind, TEXT):
            cause = f"this is {kind_of_file(theirs).title}, but {ours} is {kind.title}"
            raise InputError(cause, Place(name_of(theirs)))
        paired = open_pair(ours, theirs, kind, encoding, languages, reviewed)
        for sentence in paired.unpaired():
            log.warning(f"{name_of(theirs)}: {sentence}")
        by_file[name_of(theirs)] = [*paired.pairs()]
        drafts += sum(unit.state == "unreviewed" for unit in paired.units)
    if drafts:
        advice = "if you have read them, add --reviewed"
        log.warning(f"left out {drafts:,} draft(s) that nobody has changed; {advice}")
    if len(files) > 1:
        log.info(f"paired {len(files):,} files")
    return by_file


def _read_folder(folder: Path, encoding: str | None, wanted: Pair | None) -> dict[str, list[Pair]]:
    """Its catalogues and memories at any depth; with `wanted`, those of these languages."""
    by_file = {}
    for path in bilingual_files(folder):
        is_memory = format_in_folder(path) in (TMX, XCSTRINGS)
        try:
            pairs = read_one_file(path, encoding, wanted if is_memory else None)
        except InputError:
            if not wanted or format_in_folder(path) != XLIFF:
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


def _read_two_files(
    source: str | Path, target: str | Path, encoding: str | None, as_lines: bool
) -> list[Pair]:
    paths = (path if as_lines else plain_text(path) for path in (source, target))
    sources, targets = (list(read_lines(path, encoding)) for path in paths)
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
    if kind.is_monolingual and kind.name != "markdown":
        cause = f"this is {kind.title}, which has one language; name its translation after it"
        raise InputError(cause, Place(name))
    if kind.family not in _BILINGUAL and (sheets := sheets_of(data, path)) is not None:
        return pairs_of_sheets(sheets, columns)
    if kind == MO:
        return _in_direction(PoFile("", name, mo_entries(data, name), UNNAMED), columns, name)
    if kind == XLIFF:
        text, wanted = decode_verbatim(data, name, encoding)[0], Languages(*columns or ())
        return _in_direction(XliffFile(text, name, wanted, either_way=True), columns, name)
    if kind.family == "catalogue":
        wanted = Languages(*columns or ()) if kind == XCSTRINGS else UNNAMED
        return _in_direction(
            parsed(raw_file(path, kind, encoding, wanted, data=data), kind).catalogue, columns, name
        )
    lines = list(decode_lines([data], name, encoding or declared_encoding(data)))
    head = "\n".join(lines[:1000])[:HEAD]
    if kind == TMX or suffix == ".xml":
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
