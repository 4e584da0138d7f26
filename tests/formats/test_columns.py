import pytest

from cascade.formats.tabular.columns import pairs_of_rows
from cascade.support.errors import InputError


def pairs(text, columns=None):
    return pairs_of_rows(list(enumerate(map(str.split, text.split("/")), 1)), "t", columns)


def test_columns_by_name_or_number():
    table = "Title/id de-DE en fr/7 rot red rouge"
    assert pairs(table, ("FR", "de")) == pairs(table, ("4", "2")) == [("rouge", "rot")]
    with pytest.raises(InputError, match="choose two"):
        pairs(table)
    with pytest.raises(InputError, match="no header row"):
        pairs(table, ("de", "sv"))


def test_a_header_settles_the_columns():
    assert pairs("id target source/1 red rot") == pairs("id de en/1 rot red") == [("rot", "red")]


def test_a_pair_that_names_one_language_is_no_header():
    assert pairs("Deutsch German") == [("Deutsch", "German")]
