"""Reads a bilingual dictionary: a table, or a file of TBX, Ding, FreeDict or Apertium."""

import re
from pathlib import Path

from cascade.formats.dictionaries.ding import ding_entries, is_ding
from cascade.formats.dictionaries.dix import dix_entries
from cascade.formats.dictionaries.freedict import dictd_entries, is_dictd, tei_entries
from cascade.formats.dictionaries.tbx import tbx_entries
from cascade.formats.pairs import UNNAMED, Languages, Pair
from cascade.formats.streams.reading import (
    declared_encoding,
    decode_lines,
    name_of,
    read_chunks,
    sheets_of,
    suffix_of,
)
from cascade.formats.tabular.columns import pairs_of_list
from cascade.formats.tabular.delimited import parse_rows
from cascade.formats.tabular.sheets import joined_sheets
from cascade.formats.xml.tree import parse_xml
from cascade.support.errors import InputError, Place

_XML_ROOT = re.compile(rb"<(?:\w+:)?(?:martif|tbx|dictionary|TEI(?:\.2)?)[\s>]")


def read_dictionary(
    path: str | Path, encoding: str | None = None, languages: Languages = UNNAMED
) -> list[Pair]:
    """Return the distinct entries. Of a file with several languages, they are those of ours."""
    entries = dictd_entries(Path(path)) if is_dictd(path) else _entries(path, encoding, languages)
    if not (pairs := [pair for pair in dict.fromkeys(entries) if pair[0] and pair[1]]):
        raise InputError("there are no entries in this dictionary", Place(name_of(path)))
    return pairs


def _entries(path: str | Path, encoding: str | None, languages: Languages) -> list[Pair]:
    name, data = name_of(path), b"".join(read_chunks(path))
    head = data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if head.startswith(b"<") and (_XML_ROOT.search(head) or suffix_of(path) == ".dix"):
        text = "\n".join(decode_lines([data], name, encoding or declared_encoding(data)))
        root = (document := parse_xml(text, name)).root
        if root.tag == "dictionary":
            sides = (each[:2] for each in dix_entries(document, name) if each.only != "RL")
            return [(left.text.strip(), right.text.strip()) for left, right in sides]
        is_tei = root.tag.startswith("TEI")
        return list(tei_entries(root)) if is_tei else tbx_entries(root, name, languages)
    if (sheets := sheets_of(data, path)) is not None:
        return joined_sheets(sheets, lambda own: pairs_of_list(own.rows, own.name, languages))
    lines = list(decode_lines([data], name, encoding))
    if is_ding(lines):
        return list(ding_entries(lines, name))
    lines = ["" if line.startswith("# ") else line for line in lines]
    return pairs_of_list(list(parse_rows(lines, name, suffix_of(path))), name, languages)
