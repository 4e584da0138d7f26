"""Reads and writes Excel workbooks (.xlsx)."""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any

from cascade.formats.tabular.cell_formats import shown
from cascade.formats.tabular.delimited import Row, Table
from cascade.formats.unpacking import LARGEST_UNPACKED
from cascade.support.errors import InputError, Place
from cascade.support.progress import log

_MOST_ROWS, _LONGEST_CELL = 1 << 20, 32_767  # Excel's limits
# A workbook spells what XML cannot hold as `_x000D_`.
_ESCAPED = re.compile(r"_x(?!0000|[dD][89a-fA-F])([\da-fA-F]{4})_")
_TO_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[\da-fA-F]{4}_)")
# A Strict workbook has other addresses for its namespaces and relations, which openpyxl overlooks.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_TRANSITIONAL = rb"http://schemas.openxmlformats.org/\1/2006/"
_STRICT_TAG = re.compile(rb"<[^<>]*?purl\.oclc\.org[^<>]*>")


def read_sheets(data: bytes, name: str) -> list[Table]:
    """The visible sheets that are not empty, with each cell as it is shown."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
                raise InputError(f"unpacks to more than {LARGEST_UNPACKED:,} bytes", Place(name))
            if "_rels/.rels" in archive.namelist() and _STRICT.search(archive.read("_rels/.rels")):
                data = _as_transitional(archive)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that openpyxl drops
            sheets = [sheet for sheet in _open(data, True) if sheet.sheet_state == "visible"]
            tables = [
                _table(sheet, f"{name}[{sheet.title}]" if len(sheets) > 1 else name, data)
                for sheet in sheets
            ]
    except (InputError, MemoryError, ImportError):
        raise
    except Exception:  # openpyxl lets through whatever its parsers raise.
        cause = "this workbook is damaged or cut short; save it again as .xlsx"
        raise InputError(cause, Place(name)) from None
    tables = [table for table in tables if table.rows]
    wide = [table for table in tables if any(len(cells) > 1 for _, cells in table.rows)]
    for table in tables if wide else ():
        if table not in wide:
            log.warning(f"{table.name}: this sheet has one column, and is left out")
    return wide or tables


def _as_transitional(strict: zipfile.ZipFile) -> bytes:
    """Return the workbook with the usual addresses in its tags. No cell's text is changed."""
    with zipfile.ZipFile(result := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, True, 1) as archive:
        for name in dict.fromkeys(strict.namelist()):
            part = strict.read(name)
            if name.endswith((".xml", ".rels")):
                part = _STRICT_TAG.sub(lambda tag: _STRICT.sub(_TRANSITIONAL, tag[0]), part)
            archive.writestr(name, part)
    return result.getvalue()


def _open(data: bytes, with_values: bool) -> list[Any]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=with_values, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some programs declare a size that is too small.
    return list(book.worksheets)


def _cells(sheet: Any) -> Iterator[Any]:
    return (cell for row in sheet.iter_rows() for cell in row if hasattr(cell, "row"))


def _table(sheet: Any, name: str, data: bytes) -> Table:
    texts: dict[int, dict[int, str]] = {}
    blanks = set()
    for cell in _cells(sheet):
        if cell.data_type == "e":
            log.warning(f"{Place(name, cell.row)}: taking {cell.value} for an empty cell")
        elif cell.value is None and cell.data_type == "n":
            blanks.add((cell.row, cell.column))
        elif text := _text(cell):
            texts.setdefault(cell.row, {})[cell.column] = text
    if blanks:
        _check_computed(next(s for s in _open(data, False) if s.title == sheet.title), blanks, name)
    first = min(map(min, texts.values()), default=1)
    rows: list[Row] = []
    width = 0  # A title stays one cell, and the rows of the table are as wide as its first.
    for number, own in texts.items():
        last = max(own) if width or len(own) > 1 else first
        cells = [own.get(column, "") for column in range(first, max(last + 1, first + width))]
        rows.append((number, cells if any(cells) else [*own.values()]))
        width = width or (len(cells) if len(own) > 1 else 0)
    return Table(name, rows, first)


def _text(cell: Any) -> str:
    if isinstance(text := cell.value, str):
        text = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text).replace("\r\n", "\n")
    else:
        text = shown(text, cell.number_format or "General")
    return unicodedata.normalize("NFC", text).strip()


def _check_computed(sheet: Any, blanks: set[tuple[int, int]], name: str) -> None:
    for cell in _cells(sheet):
        if cell.data_type == "f" and (cell.row, cell.column) in blanks:
            cause = f"the formula in {cell.coordinate} has no stored value"
            advice = "open the file in a spreadsheet and save it"
            raise InputError(f"{cause}; {advice}", Place(name, cell.row))


def workbook_bytes(rows: Sequence[Sequence[str]], name: str) -> bytes:
    """One sheet whose cells are all text, and stay text when they are edited."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    rows = [[_TO_ESCAPE.sub(lambda m: f"_x{ord(m[0]):04X}_", t) for t in row] for row in rows]
    if len(rows) > _MOST_ROWS or any(len(text) > _LONGEST_CELL for row in rows for text in row):
        cause = f"a sheet holds {_MOST_ROWS:,} rows, and a cell {_LONGEST_CELL:,} characters"
        raise InputError(f"{cause}; write a .tsv file", Place(name))
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        cells = [WriteOnlyCell(sheet, text) for text in row]
        for cell in cells:
            cell.data_type, cell.number_format = "s", "@"
        sheet.append(cells)
    book.save(output := io.BytesIO())
    return output.getvalue()
