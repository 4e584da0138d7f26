"""Reads a UniMorph table, whose rows are `lemma TAB form TAB features`, as in `N;GEN;SG`."""

import re
from collections.abc import Iterable, Iterator

from cascade.morphology.building import Ending
from cascade.support.errors import InputError, Place

MOST_ROWS = 5_000_000
_FEATURES = re.compile(r"[A-Z][A-Z.]*(?:[;|(][^\s=]*)+|[A-Z][A-Z.]*")


def is_unimorph(first_line: str) -> bool:
    cells = first_line.split("\t")
    return len(cells) >= 3 and bool(_FEATURES.fullmatch(cells[2].strip()))


def unimorph_rows(lines: Iterable[str], name: str) -> Iterator[Ending]:
    """Yield each row, with its features as tags. A fourth column, of segments, is left out."""
    for number, line in enumerate(lines, 1):
        cells = [cell.strip() for cell in line.split("\t")]
        if number > MOST_ROWS:
            raise InputError(
                f"this table has over {MOST_ROWS:,} rows, too many", Place(name, number)
            )
        if any(cells) and not line.startswith("#"):
            if len(cells) < 3 or not (cells[0] and cells[2]):
                raise InputError("expected `lemma TAB form TAB features`", Place(name, number))
            tags = tuple(f"<{each}>" for each in re.split("[;|]", cells[2]) if each)
            if cells[1].strip("-—"):  # A dash stands for a form that the word lacks.
                yield Ending(cells[1], cells[0], tags)
