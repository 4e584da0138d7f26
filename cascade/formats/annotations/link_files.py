"""The text formats of word links.

A line for each pair has `i-j` for a sure link and `i?j` for a possible one, counted from 0. The
format of the NAACL 2003 task has a line `PAIR i j [S|P] [confidence]` for each link, from 1.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from cascade.formats.streams.reading import name_of, read_lines
from cascade.support.errors import InputError, Place

Link = tuple[int, int]
_LINK = re.compile(r"(\d{1,9})([-?p])(\d{1,9})")
_NAACL = re.compile(r"0*([1-9]\d{0,6})\s+(\d{1,9})\s+(\d{1,9})(?:\s+([SPsp]))?(?:\s+[\d.]+)?")


def read_links(
    path: str | Path, encoding: str | None = None
) -> tuple[list[list[Link]], list[list[Link]]]:
    """For each line the sure links, and all links."""
    lines = list(read_lines(path, encoding))
    if _NAACL.fullmatch(next(filter(None, map(str.strip, lines)), "")):
        return _naacl_links(lines, name_of(path))
    sure: list[list[Link]] = [[] for _ in lines]
    possible: list[list[Link]] = [[] for _ in lines]
    for number, line in enumerate(lines):
        for field in line.split():
            if not (link := _LINK.fullmatch(field)):
                cause = f"expected a link such as 0-2, not {field!r}"
                raise InputError(cause, Place(name_of(path), number + 1))
            possible[number].append((int(link[1]), int(link[3])))
            if link[2] == "-":
                sure[number].append(possible[number][-1])
    return sure, possible


def _naacl_links(lines: list[str], name: str) -> tuple[list[list[Link]], list[list[Link]]]:
    sure: list[list[Link]] = []
    possible: list[list[Link]] = []
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line:
            continue
        if not (found := _NAACL.fullmatch(line)):
            cause = "expected a pair's number, two positions and perhaps S or P, as in line 1"
            raise InputError(cause, Place(name, number))
        pair, source, target = (int(field) - 1 for field in found.groups()[:3])
        for rows in sure, possible:
            rows += [[] for _ in range(len(rows), pair + 1)]
        if min(source, target) >= 0:  # Position 0 is the empty word.
            possible[pair].append((source, target))
            if found[4] not in ("P", "p"):
                sure[pair].append((source, target))
    return sure, possible


def check_links(rows: Sequence[Sequence[Link]], sizes: Sequence[Link], name: str) -> None:
    """Refuse a link outside its pair, whose `sizes` are in tokens, and tell the likely reason."""
    links = [(n, i, j, *sizes[n]) for n, row in enumerate(rows) for i, j in row]
    outside = (each for each in links if not (0 <= each[1] < each[3] and 0 <= each[2] < each[4]))
    if not (first := next(outside, None)):
        return
    if all(0 < i <= left and 0 < j <= right for _, i, j, left, right in links):
        advice = "the links seem to be numbered from 1, but must be from 0"
    elif all(j < left and i < right for _, i, j, left, right in links):
        advice = "the source position comes first"
    else:
        advice = "the source position comes first, and --tokenized counts the words between spaces"
    number, i, j, left, right = first
    cause = f"the link {i}-{j} lies outside a pair of {left} and {right} tokens"
    raise InputError(f"{cause} (pair {number + 1}); {advice}", Place(name, number + 1))


def format_links(links: Iterable[Link]) -> str:
    return " ".join([f"{source}-{target}" for source, target in links])
