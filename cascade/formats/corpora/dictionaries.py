"""Reads a bilingual dictionary: a table of source and target, or a file in the Ding format."""

import re
from collections.abc import Iterator
from itertools import islice, product
from pathlib import Path

from cascade.formats.pairs import UNNAMED, Languages, Pair
from cascade.formats.streams.reading import decode_lines, name_of, read_chunks, sheets_of, suffix_of
from cascade.formats.tabular.columns import pairs_of_list
from cascade.formats.tabular.delimited import parse_rows
from cascade.formats.tabular.sheets import joined_sheets
from cascade.support.errors import InputError, Place

_SIDES = " :: "
# Grammar in braces, usage in brackets, glosses in parentheses, variants and abbreviations.
_NOTE = re.compile(r"\{[^{}]*\}|\[[^\[\]]*\]|\([^()]*\)|<[^<>]*>|(?<!\S)/[^/\s][^/]*/(?!\w)")
# What stands for an object, as in `to give sb./sth. sth.` and `jdm. etw. geben`.
_OBJECT = r"(?:s(?:b|th)\.?['’]s|(?:sb|sth|etw|jd[mns]?|jmd[mn]?)\.)"
_OBJECTS = re.compile(rf"(?<![^\s/])/?{_OBJECT}(?:/{_OBJECT})*+(?:/|(?!\w))")
_LABELLED = re.compile(r"(?<=\])\s*/(?=\w)")
# Units, fractions, abbreviations and `and/or` are no choices.
_ONE_WORD = re.compile(r".*\d.*|(.*/)?\w(/.*)?|[A-Z/]+|and/or|und/oder")
_MOST_VARIANTS = 16


def read_dictionary(
    path: str | Path, encoding: str | None = None, languages: Languages = UNNAMED
) -> list[Pair]:
    """Return the entries of a Ding file, or of the columns that a table has for the languages."""
    name, data = name_of(path), b"".join(read_chunks(path))
    sheets = sheets_of(data, path)
    lines = list(decode_lines([data], name, encoding)) if sheets is None else []
    first = next((line for line in lines if line.strip() and line[0] != "#"), "")
    if sheets is not None:
        pairs = joined_sheets(sheets, lambda own: pairs_of_list(own.rows, own.name, languages))
    elif _SIDES in first:
        pairs = list(_ding_pairs(lines, name))
    else:
        lines = ["" if line.startswith("# ") else line for line in lines]
        pairs = pairs_of_list(list(parse_rows(lines, name, suffix_of(path))), name, languages)
    if not (pairs := [pair for pair in dict.fromkeys(pairs) if all(pair)]):
        raise InputError("there are no entries in this dictionary", Place(name))
    return pairs


def _ding_pairs(lines: list[str], name: str) -> Iterator[Pair]:
    """`|` parts the forms, which pair up in order, and `;` the synonyms of one form."""
    for number, line in enumerate(lines, 1):
        if not line.strip() or line[0] == "#":
            continue
        if "::" not in line:
            raise InputError("expected two languages, parted by ::", Place(name, number))
        left, right = map(_without_notes, line.split("::", 1))
        for forms in zip(left.split("|"), right.split("|"), strict=False):
            sources, targets = ([v for s in f.split(";") for v in _variants(s)] for f in forms)
            yield from product(sources, targets)


def _without_notes(side: str) -> str:
    side = _LABELLED.sub(" / ", side)
    return _OBJECTS.sub("", _NOTE.sub("", _NOTE.sub("", side)))


def _variants(text: str) -> list[str]:
    """A slash offers a choice of words, or with spaces round it, of equally long phrases."""
    phrases = [phrase.split() for phrase in text.split(" / ")]
    if len(set(map(len, phrases))) > 1:
        phrases = [re.sub(r"\s*/\s+", "/", text).split()]
    variants: list[str] = []
    for words in phrases:
        choices = ([w] if _ONE_WORD.fullmatch(w) else filter(None, w.split("/")) for w in words)
        variants += map(" ".join, islice(product(*choices), _MOST_VARIANTS))
    return variants
