"""Reads from a folder of mixed files, such as `/usr/share/locale`, what is in two languages."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from cascade.formats.corpora.corpus import holds_both_sides, read_corpus, read_one_file
from cascade.formats.detection.kinds import BY_SUFFIX
from cascade.formats.detection.sniffing import plain_text
from cascade.formats.pairs import Languages, Pair, is_same_language, languages_of, turned
from cascade.formats.streams.reading import read_lines, suffix_of
from cascade.formats.tabular.columns import language_of
from cascade.support.errors import InputError, Place

_WITH_BOTH_SIDES = {*BY_SUFFIX, ".tsv", ".csv", ".xlsx"}
_PACKED = re.compile(r"\.(gz|bz2|xz)$", re.IGNORECASE)


class Found(NamedTuple):
    """The pairs of one file, or the `fault` that it has. Target text has empty sources."""

    path: Path
    pairs: Sequence[Pair] = ()
    is_named: bool = False  # Its name or its header gives its language.
    fault: InputError | None = None


def files_in(folder: Path) -> list[Path]:
    """Return the files at any depth, but for hidden ones and MO files that have their PO file."""
    files: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        files += (Path(parent, name) for name in names if not name.startswith("."))
    listed = set(files)
    return sorted(f for f in files if not (f.suffix == ".mo" and f.with_suffix(".po") in listed))


def stem_of(path: Path) -> Path:
    """Return what the two sides of a corpus have in common: `a/train` for `a/train.de.gz`."""
    return Path(_PACKED.sub("", str(path))).with_suffix("")


def read_collection(
    files: Sequence[Path], wanted: Languages, encoding: str | None, are_chosen: bool
) -> Iterator[Found]:
    """Yield what the files have in the wanted languages, from source to target.

    If the user has chosen them one by one, a file of any name is read, as target text if need be.
    """
    sides: dict[Path, dict[int, Path]] = defaultdict(dict)
    others = []
    for file in files:
        side = _side_of(suffix_of(file)[1:], wanted)
        if side is not None and suffix_of(file) not in _WITH_BOTH_SIDES:
            sides[stem_of(file)][side] = file
        elif are_chosen or suffix_of(file) in (*_WITH_BOTH_SIDES, ".txt"):
            others.append(file)
    for group in (
        *([own[n] for n in sorted(own)] for own in sides.values() if 1 in own),
        *([file] for file in (others if are_chosen else _closest(others, wanted))),
    ):
        try:
            yield _read(group, wanted, encoding)
        except InputError as error:
            yield Found(group[-1], fault=error)


def _side_of(code: str, wanted: Languages) -> int | None:
    return next(
        (n for n in (1, 0) if code and wanted[n] and is_same_language(code, wanted[n])), None
    )


def _code_in(path: Path, wanted: Languages) -> tuple[str, object]:
    """Return the language that a path names, as `de/LC_MESSAGES/a.mo` and `de.tsv.gz` do.

    With it comes the rest of the path, which the same catalogue has in every language.
    """
    if path.parent.name == "LC_MESSAGES":
        return path.parent.parent.name, (path.parent.parent.parent, path.name)
    name = stem_of(path).name
    is_code = language_of(name) or _side_of(name, wanted) is not None
    return name if is_code else "", (path.parent, suffix_of(path))


def _closest(files: Sequence[Path], wanted: Languages) -> Iterator[Path]:
    """Yield each catalogue in the variant of our language that is closest, as gettext does."""
    variants = defaultdict(list)
    for file in files:
        code, catalogue = _code_in(file, wanted)
        if not code:
            yield file
        elif (side := _side_of(code, wanted)) is not None:
            distance = _distance(code, wanted[side])
            if distance is not None:
                variants[side, catalogue].append((distance, file))
    yield from (min(own)[1] for own in variants.values())


def _distance(code: str, wanted: str) -> int | None:
    """Rank a variant of the wanted language. Return None if it is in another script."""
    ours, theirs = (each.casefold().replace("-", "_") for each in (wanted, code))
    (script, region), (own_script, own_region) = _likely(theirs), _likely(ours)
    if script != own_script:
        return None
    return [theirs == ours, region == own_region, theirs.isalpha(), True].index(True)


@cache
def _likely(code: str) -> tuple[str, str]:
    """Return the script and the region that CLDR assumes for a code such as `zh_tw`."""
    from babel.core import get_global

    code, _, variant = code.partition("@")
    language, *rest = code.split("_")
    tags = [tag.title() if len(tag) == 4 else tag.upper() for tag in rest]
    likely = get_global("likely_subtags")
    full = likely.get("_".join([language, *tags[:1]])) or likely.get(language) or "__"
    _, script, region = full.split("_")
    script = {"latin": "Latn", "cyrillic": "Cyrl"}.get(variant, script)
    return (
        next((tag for tag in tags if len(tag) == 4), script),
        next((tag for tag in tags if len(tag) < 4), region) + variant,
    )


def _read(files: Sequence[Path], wanted: Languages, encoding: str | None) -> Found:
    path = files[-1]
    if len(files) == 2:
        return Found(path, read_corpus(*files, encoding=encoding), True)
    if not _has_pairs(path, encoding):
        code = language_of(suffix_of(path)[1:])
        lines = read_lines(plain_text(path), encoding)
        is_ours = is_same_language(code, wanted.target)
        return Found(path, [("", line) for line in lines if is_ours and line.strip()], bool(code))
    is_memory = BY_SUFFIX.get(suffix_of(path)) == "tmx" and all(wanted[:2])
    pairs = read_one_file(path, encoding, (wanted.source, wanted.target) if is_memory else None)
    source, target, _ = languages_of(pairs)
    target = target or _code_in(path, wanted)[0]
    if not (target and wanted.target):
        return Found(path, pairs)
    if is_same_language(target, wanted.target) and is_same_language(source, wanted.source):
        return Found(path, pairs * (_distance(target, wanted.target) is not None), True)
    # A catalogue's sources are in the program's language, which it seldom names.
    is_reversed = _side_of(target, wanted) == 0 and is_same_language(source, wanted.target)
    return Found(path, list(map(turned, pairs)) if is_reversed else (), bool(source))


def _has_pairs(path: Path, encoding: str | None) -> bool:
    if not path.exists():
        raise InputError("no such file or folder", Place(str(path)))
    if holds_both_sides(path, encoding):
        return True
    top = [line for line in islice(read_lines(path, encoding), 20) if line.strip()]
    return bool(top) and all("\t" in line or "|||" in line for line in top)
