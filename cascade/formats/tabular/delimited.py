"""The rows of TSV and CSV text, as editors and spreadsheets write them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cascade.support.errors import InputError, Place
from cascade.support.expressions import expression

Row = tuple[int, list[str]]

_SAMPLE = 200  # Lines that decide the separator.
_QUOTED = expression(r'"((?:[^"]|"")*+)"(?=[\t\n]|\Z)')
_PLAIN = expression(r"[^\t\n]*")
# An apostrophe keeps a CSV cell from being a formula. A cell with another apostrophe may be a
# quotation, such as `'-v' is unknown`, so there a space follows the guard.
_FORMULA = r"[=+\-@][^']*\Z"
_LIKE_FORMULA = r"(?:' )*+'?[=+\-@]"
_GUARD = expression(rf"\A(?:'(?={_FORMULA})|' (?={_LIKE_FORMULA}))")


class Table(NamedTuple):
    """The rows of a text file or of one sheet. A sheet's rows start at its first used column."""

    name: str
    rows: list[Row]
    first_column: int = 1


def parse_rows(lines: Sequence[str], name: str, suffix: str) -> Iterator[Row]:
    """Yield the line number and the trimmed cells of each row that is not empty."""
    if lines and re.fullmatch(r"sep=[,;\t|]", lines[0]):  # Excel's way to name the separator.
        separator, lines = lines[0][-1], ["", *lines[1:]]
    else:
        separator = _find_separator(sample := lines[:_SAMPLE])
        # Under the name of a TSV, another separator must be on every line, and a tab on none.
        is_doubtful = any(
            "\t" in line or (line.strip() and separator not in line) for line in sample
        )
        if suffix in (".tsv", ".tab") and is_doubtful:
            separator = "\t"
    rows = _tab_rows(lines) if separator == "\t" else _comma_rows(lines, separator, name)
    for number, cells in rows:
        trimmed = [cell.strip() for cell in cells]
        if suffix == ".csv" or separator != "\t":
            trimmed = [_GUARD.sub("", cell) for cell in trimmed]
        if any(trimmed):
            yield number, trimmed


def format_row(cells: Sequence[str]) -> str:
    """A TSV row of cells without tabs. One that opens with a quote is quoted."""
    return "\t".join('"' + c.replace('"', '""') + '"' if c.startswith('"') else c for c in cells)


def format_csv_row(cells: Sequence[str]) -> str:
    """A CSV row in which a spreadsheet finds no formula."""

    def guarded(cell: str) -> str:
        if re.match(_FORMULA, cell):
            return f"'{cell}"
        return f"' {cell}" if re.match(_LIKE_FORMULA, cell) else cell

    return ",".join('"' + guarded(cell.strip()).replace('"', '""') + '"' for cell in cells)


def _find_separator(lines: Sequence[str]) -> str:
    """The one that cuts most rows, and most evenly. In a tie, commas are taken for text."""
    unquoted = re.sub(r'(?m)(?:^|(?<=[,;\t])) *"(?:[^"]|"")*+"(?=[,;\t]|$)', "", "\n".join(lines))

    def fit(separator: str) -> tuple[int, int]:
        widths = Counter(row.count(separator) for row in unquoted.split("\n") if separator in row)
        return widths.total(), max(widths.values(), default=0)

    return max("\t;,", key=fit)


def _comma_rows(lines: Sequence[str], separator: str, name: str) -> Iterator[Row]:
    ended = (line.rstrip(" ") + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        cause = f"a quoted cell does not end where it should ({error})"
        # A quote that is never closed also runs into the limit, but lines later.
        if "field limit" in str(error) and reader.line_num == number:
            limit = f"{csv.field_size_limit():,} characters"
            cause = f"a cell is longer than {limit}; shorten it, or use a TSV file"
        raise InputError(cause, Place(name, number)) from None


def _tab_rows(lines: Sequence[str]) -> Iterator[Row]:
    """A quote is a character, unless the row makes sense only with a spreadsheet's quoting."""
    widths = Counter(line.count("\t") + 1 for line in lines if "\t" in line and '"' not in line)
    usual_widths = set(widths) or {2}
    text = "\n".join(lines)
    # Some programs quote every cell but the numbers.
    all_quoted = all(line.startswith('"') for line in lines if "\t" in line)
    index = position = 0
    while index < len(lines):
        cells, end = lines[index].split("\t"), position + len(lines[index])
        if '"' in lines[index]:
            quoted, quoted_end = _quoted_row(text, position)
            spanned = text[position:quoted_end].split("\n")
            has_extra_tab = len(spanned) == 1 and len(cells) not in usual_widths
            broken = any("\t" not in line for line in spanned) or (
                has_extra_tab and len(quoted) < len(cells)
            )
            escaped = len(quoted) == len(cells) and len(spanned) == 1 and '""' in lines[index]
            if len(quoted) > 1 and (all_quoted or broken or escaped):
                cells, end = quoted, quoted_end
        yield index + 1, cells
        index += text.count("\n", position, end) + 1
        position = end + 1


def _quoted_row(text: str, position: int) -> tuple[list[str], int]:
    """The row at `position` with its quoted cells opened, and where it ends."""
    cells = []
    while True:
        cell = _QUOTED.match(text, position)
        if cell and not cell[1].isspace():
            cells.append(cell[1].replace('""', '"'))
        else:
            cell = _PLAIN.match(text, position)
            assert cell is not None
            cells.append(cell[0])
        if not text.startswith("\t", cell.end()):
            return cells, cell.end()
        position = cell.end() + 1
