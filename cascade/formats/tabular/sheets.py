"""Joins the pairs on the sheets of a workbook, each of which has its own title and header."""

from collections.abc import Callable, Sequence

from cascade.formats.pairs import UNNAMED, Pair, is_same_language, languages_of, turned
from cascade.formats.tabular.columns import pairs_of_rows
from cascade.formats.tabular.delimited import Table
from cascade.support.errors import InputError, Place
from cascade.support.progress import log


def pairs_of_sheets(sheets: Sequence[Table], columns: Pair | None) -> list[Pair]:
    """`columns` that are names leave out the sheets that lack them. Numbers count from column A."""
    return joined_sheets(sheets, lambda s: pairs_of_rows(s.rows, s.name, _own(columns, s)))


def joined_sheets(sheets: Sequence[Table], read: Callable[[Table], list[Pair]]) -> list[Pair]:
    """Return what `read` finds on each sheet, but for the sheets that lack the header it needs."""
    found, lacking = [], []
    for sheet in sheets:
        try:
            found.append((sheet.name, read(sheet)))
        except InputError as error:
            if not error.cause.startswith("no header row"):
                raise
            lacking.append(error)
    if lacking and not found:
        raise lacking[0]
    for fault in lacking:
        log.warning(f"{fault}, so the sheet is left out")
    pairs: list[Pair] = []
    usual = UNNAMED[:2]
    for name, own in found:
        languages = languages_of(own[:1])[:2]
        if all(map(is_same_language, languages, usual)):
            pairs += own
            usual = usual if any(usual) else languages
        elif all(map(is_same_language, languages[::-1], usual)):
            pairs += map(turned, own)
        else:
            cause = f"this sheet has {' and '.join(languages)}, and another {' and '.join(usual)}"
            raise InputError(f"{cause}; choose two with --columns", Place(name))
    return pairs


def _own(columns: Pair | None, sheet: Table) -> Pair | None:
    if not (columns and all(map(str.isdecimal, columns))):
        return columns
    source, target = (int(column) - sheet.first_column + 1 for column in columns)
    if min(source, target) < 1:
        raise InputError(f"column {min(map(int, columns))} is empty", Place(sheet.name))
    return str(source), str(target)
