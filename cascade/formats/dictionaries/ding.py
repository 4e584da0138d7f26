"""The entries of a dictionary in the Ding format, such as Debian's `trans-de-en`."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, product

from cascade.formats.pairs import Pair
from cascade.support.errors import InputError, Place

# Grammar in braces, usage in brackets, glosses in parentheses, variants and abbreviations.
_NOTE = re.compile(r"\{[^{}]*\}|\[[^\[\]]*\]|\([^()]*\)|<[^<>]*>|(?<!\S)/[^/\s][^/]*/(?!\w)")
_MAY_HOLD_NOTE = re.compile(r"[{\[(</]")
# What stands for an object, as in `to give sb./sth. sth.` and `jdm. etw. geben`.
_OBJECT = r"(?:s(?:b|th)\.?['’]s|(?:sb|sth|etw|jd[mns]?|jmd[mn]?)\.)"
_OBJECTS = re.compile(rf"(?<![^\s/])/?{_OBJECT}(?:/{_OBJECT})*+(?:/|(?!\w))")
_LABELLED = re.compile(r"(?<=\])\s*/(?=\w)")
# Units, fractions, abbreviations and `and/or` are no choices.
_ONE_WORD = re.compile(r".*\d.*|(.*/)?\w(/.*)?|[A-Z/]+|and/or|und/oder")
_MOST_VARIANTS = 16


def is_ding(lines: Sequence[str]) -> bool:
    return " :: " in next((line for line in lines if line.strip() and line[0] != "#"), "")


def ding_entries(lines: Sequence[str], name: str) -> Iterator[Pair]:
    """`|` parts the forms, which pair up in order, and `;` the synonyms of one form."""
    for number, line in enumerate(lines, 1):
        if not line.strip() or line[0] == "#":
            continue
        if "::" not in line:
            raise InputError("expected two languages, parted by ::", Place(name, number))
        left, right = map(without_notes, line.split("::", 1))
        for forms in zip(left.split("|"), right.split("|"), strict=False):
            sources, targets = ([v for s in f.split(";") for v in variants_of(s)] for f in forms)
            yield from product(sources, targets)


def without_notes(side: str) -> str:
    side = _LABELLED.sub(" / ", side) if "/" in side else side
    for _ in range(2):  # Notes may be nested.
        side = _NOTE.sub("", side) if _MAY_HOLD_NOTE.search(side) else side
    return _OBJECTS.sub("", side) if "." in side else side


def variants_of(text: str) -> list[str]:
    """A slash offers a choice of words, or with spaces round it, of equally long phrases."""
    if "/" not in text:
        return [" ".join(text.split())]
    phrases = [phrase.split() for phrase in text.split(" / ")]
    if len(set(map(len, phrases))) > 1:
        phrases = [re.sub(r"\s*/\s+", "/", text).split()]
    variants: list[str] = []
    for words in phrases:
        choices = ([w] if _ONE_WORD.fullmatch(w) else filter(None, w.split("/")) for w in words)
        variants += map(" ".join, islice(product(*choices), _MOST_VARIANTS))
    return variants
