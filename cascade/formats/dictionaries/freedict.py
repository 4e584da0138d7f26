"""The entries of a FreeDict dictionary: its TEI source, or the dictd files that Debian installs."""

import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from xml.etree.ElementTree import Element

from cascade.formats.dictionaries.ding import variants_of, without_notes
from cascade.formats.pairs import Pair
from cascade.formats.streams.reading import read_chunks, read_lines
from cascade.support.errors import InputError, Place

_DICTD_NAME = re.compile(r"(.+?)\.(?:index|dict\.dz|dict)\Z")
_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_PRONUNCIATION = re.compile(r" /+[^/]*/+(?=[ ,]|$)")
_NUMBER_OR_STOP = re.compile(r"^ *[IVX]+\. |(?<=\w{4})\.(?= *(,|$))")
_SENSE = re.compile(r"^ *(?:[IVX]+\. +)?\d+\. (.*)", re.MULTILINE)


def tei_entries(root: Element) -> Iterator[Pair]:
    for entry in root.iter("entry"):
        headwords = map(_text, entry.findall("form/orth"))
        # An example is a `cit` too, and has a translation of its own within it.
        senses = entry, *entry.iter("sense")
        paths = "cit[@type='trans']/quote", "cit[@type='translation']/quote", "trans/tr"
        found = (_text(each) for sense in senses for path in paths for each in sense.findall(path))
        yield from product(headwords, found)


def _text(element: Element) -> str:
    return " ".join(without_notes("".join(element.itertext())).split())


def is_dictd(path: str | Path) -> bool:
    return (name := _DICTD_NAME.fullmatch(str(path))) is not None and (
        Path(f"{name[1]}.index").is_file() or str(path).endswith(".dz")
    )


def dictd_entries(path: Path) -> Iterator[Pair]:
    """`path` is either of the two files. The index says where each article lies in the other."""
    stem = _DICTD_NAME.sub(r"\1", str(path))
    articles = f"{stem}.dict" if Path(f"{stem}.dict").is_file() else f"{stem}.dict.dz"
    data, index, by_start = b"".join(read_chunks(articles)), f"{stem}.index", {}
    for number, line in enumerate(read_lines(index), 1):
        if line and not line.startswith(("00database", "00-database")):
            try:
                start, length = map(_number, line.split("\t")[1:3])
                if start + length > len(data):
                    raise ValueError
                by_start[start] = data[start : start + length].decode()
            except ValueError:
                cause = f"this line does not point to an article in UTF-8 of {Path(articles).name}"
                raise InputError(cause, Place(index, number)) from None
    for article in by_start.values():
        head, _, body = article.partition("\n")
        # Definitions, examples and references follow the line that has a sense's translations.
        senses = _SENSE.findall(body) or [body.partition("\n")[0]]
        yield from product(_items(_PRONUNCIATION.sub("", head)), _items(", ".join(senses)))


def _number(text: str) -> int:
    value = 0
    for digit in text:
        value = 64 * value + _DIGITS.index(digit)
    return value


def _items(line: str) -> list[str]:
    items = re.split("[,;]", _NUMBER_OR_STOP.sub("", without_notes(line)))
    return [each for item in items for each in variants_of(item)]
