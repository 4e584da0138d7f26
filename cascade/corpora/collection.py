"""Reads the files of a mixed folder, such as `/usr/share/locale`, that match a language pair."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from cascade.corpora.corpus import holds_both_sides, read_corpus, read_one_file
from cascade.formats.detection.sniffing import plain_text
from cascade.formats.language_variants import variant_rank
from cascade.formats.pairs import Languages, Pair, is_same_language, languages_of, turned
from cascade.formats.streams.reading import read_lines, suffix_of
from cascade.formats.table import BY_SUFFIX, TMX, XCSTRINGS
from cascade.formats.tabular.columns import language_of
from cascade.support.errors import InputError

_WITH_BOTH_SIDES = {".tsv", ".csv", ".xlsx"} | {
    suffix for suffix, kind in BY_SUFFIX.items() if kind.family in ("catalogue", "memory")
}
_PACKED = re.compile(r"\.(gz|bz2|xz)$", re.IGNORECASE)


class Found(NamedTuple):
    """The pairs of one file, or the `fault` that it has. Target text has empty sources."""

    path: Path
    pairs: Sequence[Pair] = ()
    is_named: bool = False  # Its name or its header gives its language.
    fault: InputError | None = None


def stem_of(path: Path) -> Path:
    """Return what the two sides of a corpus have in common: `a/train` for `a/train.de.gz`."""
    return Path(_PACKED.sub("", str(path))).with_suffix("")


def read_collection(
    files: Sequence[Path], wanted: Languages, encoding: str | None, named_by_user: bool
) -> Iterator[Found]:
    """Yield what the files have in the wanted languages, from source to target.

    A file without pairs is read as text in the target language. Unless the files were
    `named_by_user`, only those with a known suffix are read.
    """
    sides: dict[Path, dict[int, Path]] = defaultdict(dict)
    others = []
    for file in files:
        code = suffix_of(file)[1:]
        side = _side_of(code, wanted)
        if side is None and language_of(code) and not all(wanted[:2]):
            # Which way round such two files go is left to their words.
            side = next(
                (n for n in (1, 0) if not wanted[n] and n not in sides[stem_of(file)]), None
            )
        if side is not None and suffix_of(file) not in _WITH_BOTH_SIDES:
            sides[stem_of(file)][side] = file
        elif named_by_user or suffix_of(file) in (*_WITH_BOTH_SIDES, ".txt"):
            others.append(file)
    for group in (
        *([own[n] for n in sorted(own)] for own in sides.values() if 1 in own),
        *([file] for file in (others if named_by_user else _closest(others, wanted))),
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
            distance = variant_rank(code, wanted[side])
            if distance is not None:
                variants[side, catalogue].append((distance, file))
    yield from (min(own)[1] for own in variants.values())


def _read(files: Sequence[Path], wanted: Languages, encoding: str | None) -> Found:
    path = files[-1]
    if len(files) == 2:
        return Found(path, read_corpus(*files, encoding=encoding), all(wanted[:2]))
    if not _has_pairs(path, encoding):
        code = language_of(suffix_of(path)[1:])
        lines = read_lines(plain_text(path), encoding)
        is_ours = is_same_language(code, wanted.target)
        return Found(
            path,
            [("", line) for line in lines if is_ours and line.strip()],
            bool(code and wanted.target),
        )
    is_memory = BY_SUFFIX.get(suffix_of(path)) in (TMX, XCSTRINGS) and all(wanted[:2])
    pairs = read_one_file(path, encoding, (wanted.source, wanted.target) if is_memory else None)
    source, target, _ = languages_of(pairs)
    target = target or _code_in(path, wanted)[0]
    if not (target and wanted.target):
        return Found(path, pairs)
    if is_same_language(target, wanted.target) and is_same_language(source, wanted.source):
        return Found(path, () if variant_rank(target, wanted.target) is None else pairs, True)
    # A catalogue's sources are in the program's language, which it seldom names.
    is_reversed = _side_of(target, wanted) == 0 and is_same_language(source, wanted.target)
    return Found(path, list(map(turned, pairs)) if is_reversed else (), bool(source))


def _has_pairs(path: Path, encoding: str | None) -> bool:
    if holds_both_sides(path, encoding):
        return True
    top = [line for line in islice(read_lines(path, encoding), 20) if line.strip()]
    return bool(top) and all("\t" in line or "|||" in line for line in top)
