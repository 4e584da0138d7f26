import csv
import io

import pytest

from cascade.formats.tabular.delimited import parse_rows
from cascade.support.errors import InputError


def cells(text, suffix):
    return [row for _, row in parse_rows(text.splitlines(), "t", suffix)]


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize(("separator", "suffix"), [("\t", ".tsv"), (",", ".csv"), (";", ".csv")])
def test_what_a_spreadsheet_writes(separator, suffix, quoting):
    rows = [["a, b", "c; d"], ["e\tf", "g"], ["h", "i\nj"], ['say "k"', "l"], ["m", "n"]]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting).writerows(rows)
    assert cells(text.getvalue(), suffix) == rows


def test_stray_quotes_in_a_tsv_are_characters():
    rows = [['"a', "b", "0.5"], ["x", "y"], ['c"', "d"], ['"', '"'], ['"e"', '"f" g'], ['5"', "h"]]
    assert cells("\n".join(map("\t".join, rows)), ".tsv") == rows


def test_line_numbers_count_the_breaks_in_cells():
    rows = parse_rows(['a\t"b', 'c"', "", "d\te"], "t", ".tsv")
    assert [number for number, _ in rows] == [1, 4]


def test_an_open_quote_in_a_csv_is_refused():
    with pytest.raises(InputError, match="t:2: a quoted cell"):
        cells('a,b\n"c,d\ne,f', ".csv")


def test_an_overlong_cell_is_not_blamed_on_a_quote():
    with pytest.raises(InputError, match="t:2: a cell is longer than 131,072"):
        cells("a,b\nc," + "d" * 140_000, ".csv")


def test_a_quotation_keeps_its_apostrophe():
    assert cells("'-v' is unknown,'=1", ".csv") == [["'-v' is unknown", "=1"]]
