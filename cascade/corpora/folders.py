"""Finds the files of a folder, and pairs those in one language with their translations by name."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path, PurePath

from cascade.formats.detection.kinds import kind_of_file
from cascade.formats.language_paths import language_in
from cascade.formats.language_variants import variant_rank
from cascade.formats.pairs import Pair, is_same_language
from cascade.formats.streams.reading import suffix_of
from cascade.formats.table import ANDROID, BY_SUFFIX, QT, TEXT, Format
from cascade.support.errors import InputError, Place
from cascade.support.progress import log

_SHOWN = 5  # So many of the files without a partner are named.


def files_in(folder: Path) -> list[Path]:
    """Return the files at any depth, but for hidden ones and MO files that have their PO file."""
    files: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        files += (Path(parent, name) for name in names if not name.startswith("."))
    listed = set(files)
    return sorted(f for f in files if not (f.suffix == ".mo" and f.with_suffix(".po") in listed))


def format_in_folder(path: Path) -> Format:
    """Tell a file by its suffix, and look into it only where that is not enough."""
    if not path.is_file():
        return TEXT
    if suffix_of(path) in (".ts", ".xml"):
        return kind if (kind := kind_of_file(path)) in (QT, ANDROID) else TEXT
    return BY_SUFFIX.get(suffix_of(path), TEXT)


def bilingual_files(folder: Path) -> list[Path]:
    families = "catalogue", "memory"
    return [path for path in files_in(folder) if format_in_folder(path).family in families]


def monolingual_files(folder: Path) -> list[Path]:
    """Return its documents. Only a folder without any gives its resource files.

    Beside documents, a JSON or YAML file is most likely a configuration.
    """
    families = {path: format_in_folder(path).family for path in files_in(folder)}
    wanted = "document" if "document" in families.values() else "resource"
    return [path for path, family in families.items() if family == wanted]


def paired_by_name(source: Path, target: Path) -> list[tuple[Path, Path]]:
    """Pair the files of two folders whose paths are the same, but for a language's code."""
    ours, theirs = (
        [
            path
            for path in monolingual_files(folder)
            if not (lies_in(other, folder) and lies_in(path, other))
        ]
        for folder, other in ((source, target), (target, source))
    )
    names = {path.relative_to(target) for path in theirs}
    same = {name for path in ours if (name := path.relative_to(source)) in names}

    def by_name(paths: Sequence[Path], folder: Path) -> dict[PurePath, Path]:
        own = {path.relative_to(folder): path for path in paths}
        return {name if name in same else language_in(name)[1]: path for name, path in own.items()}

    return _matched(by_name(ours, source), by_name(theirs, target), target)


def lies_in(path: Path, folder: Path) -> bool:
    return folder.resolve() in path.resolve().parents


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_SHOWN]) + ", …" * (len(names) > _SHOWN)


def has_several_languages(folder: Path) -> bool:
    """Return whether most of its files have a namesake in another language."""
    names = Counter(language_in(path.relative_to(folder))[1] for path in monolingual_files(folder))
    return 2 * sum(count for count in names.values() if count > 1) > names.total()


def paired_by_language(folder: Path, wanted: Pair | None) -> tuple[list[tuple[Path, Path]], Pair]:
    """Pair the files of one folder, such as `en.json` and `de.json`, and name their languages.

    A file whose path names no language is in the source language, as `values/strings.xml` is.
    """
    by_code = defaultdict[str, dict[PurePath, Path]](dict)
    for path in files_in(folder):
        if format_in_folder(path).is_monolingual:
            code, name = language_in(path.relative_to(folder), len(path.parts))
            by_code[code][name] = path
    codes = sorted(by_code.keys() - {""})
    if not codes:
        cause = "no path here names a language; give the folder of the translations too"
        raise InputError(cause, Place(str(folder)))
    if wanted is None and len(codes) > 1:
        cause = (
            f"the files are in different languages ({', '.join(codes)}); choose two with --columns"
        )
        raise InputError(cause, Place(str(folder)))
    source, target = wanted or ("", codes[0])
    ours, theirs = (
        {name: path for code in _variants(codes, own) for name, path in by_code[code].items()}
        for own in (source, target)
    )
    unnamed = {name: path for name, path in by_code[""].items() if name in theirs}
    return _matched(unnamed | ours, theirs, folder), (source, target)


def _variants(codes: Iterable[str], wanted: str) -> list[str]:
    """Return the codes of a language, the closest last."""
    ranks = {
        code: variant_rank(code, wanted)
        for code in codes
        if wanted and is_same_language(code, wanted)
    }
    return sorted((c for c in ranks if ranks[c] is not None), key=lambda code: -(ranks[code] or 0))


def _matched(
    ours: dict[PurePath, Path], theirs: dict[PurePath, Path], folder: Path
) -> list[tuple[Path, Path]]:
    for own, other, lacks in (ours, theirs, "translation"), (theirs, ours, "source"):
        if alone := [str(path) for name, path in own.items() if name not in other]:
            log.warning(
                f"{len(alone):,} file(s) have no {lacks}, and are left out: {listed(alone)}"
            )
    pairs = [(path, theirs[name]) for name, path in ours.items() if name in theirs]
    if not pairs:
        raise InputError(
            "no file here has the name of one in the other language", Place(str(folder))
        )
    return pairs
