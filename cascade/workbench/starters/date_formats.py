"""Cuts one of CLDR's date formats into the words and slots of a pattern's side."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

from babel.core import Locale
from babel.dates import format_date, tokenize_pattern

from cascade.text.tokenizer import TAG_SPACE, Kind, kind_of, split
from cascade.text.unspaced import spaces_clauses

DAY, MONTH, WEEKDAY, YEAR = "DAY", "MONTH", "WEEKDAY", "YEAR"
DIRECTION_MARKS = re.compile("[\u061c\u200e\u200f]")
# A month and a weekday whose short names differ from the long ones, and a day that shows padding.
_SAMPLE = date(2024, 9, 4)

_UNITS = {"d": DAY, "M": MONTH, "L": MONTH, "E": WEEKDAY, "c": WEEKDAY, "y": YEAR}
_DATES = {
    MONTH: [date(2024, month, 1) for month in range(1, 13)],
    WEEKDAY: [date(2024, 1, day) for day in range(1, 8)],
}


@dataclass(frozen=True)
class Field:
    """A field such as `MMM`. Letters that form one word with a name stand `before` or `after`."""

    symbols: str
    before: str = ""
    after: str = ""

    @property
    def unit(self) -> str | None:
        return _UNITS.get(self.symbols[0])

    @property
    def is_name(self) -> bool:
        return self.unit == WEEKDAY or (self.unit == MONTH and len(self.symbols) > 2)

    @property
    def style(self) -> str:
        """How it is written, as a part of a label."""
        if self.is_name:
            return "LONG" if len(self.symbols) == 4 else "SHORT"
        return "PADDED" if len(self.symbols) == 2 else "PLAIN"

    def texts(self, locale: Locale) -> list[str]:
        """Return the twelve months or the seven weekdays."""
        names = (_written(day, self.symbols, locale) for day in _DATES[str(self.unit)])
        return [self.before + name + self.after for name in names]


def _written(day: date, pattern: str, locale: Locale) -> str:
    return " ".join(format_date(day, pattern, locale).split())


class DateFormat:
    """The `pieces` are fields, single spaces, and the texts between them."""

    def __init__(self, pattern: str, locale: Locale) -> None:
        self.pattern, self.locale = pattern, locale
        self.pieces = _with_affixes(list(_pieces(pattern, locale)))
        self.fields = {piece.unit: piece for piece in self.pieces if isinstance(piece, Field)}

    @property
    def is_numeric(self) -> bool:
        texts = "".join(piece for piece in self.pieces if isinstance(piece, str))
        return not any(map(str.isalpha, texts)) and not any(f.is_name for f in self.fields.values())

    @property
    def sample(self) -> str:
        """One date as Babel writes it, for a test."""
        return escaped(_written(_SAMPLE, self.pattern, self.locale))

    def with_year(self, symbols: str) -> "DateFormat":
        return DateFormat(
            re.sub(r"('.*?')|y+", lambda m: m[1] or symbols, self.pattern), self.locale
        )

    def side(self, labels: Mapping[str | None, str]) -> str:
        """Return the side of a pattern, in which each field is a slot."""
        words = []
        for before, piece, after in _with_neighbours(self.pieces):
            if piece == " ":
                if all(own and spaces_clauses(self._text(own)) for own in (before, after)):
                    words.append(TAG_SPACE)
                continue
            if before not in (None, " "):
                edges = self._text(before)[-1], self._text(piece)[0]
                # A script without spaces is cut into words anyway, and a model learns its spacing.
                words += [] if Kind.UNSPACED in map(kind_of, edges) else ["@+"]
            if isinstance(piece, Field):
                words.append(f"@{labels[piece.unit]}")
            else:
                words.append(escaped(" @+ ".join(split(piece))))
        return " ".join(words)

    def _text(self, piece: str | Field | None) -> str:
        return (
            _written(_SAMPLE, piece.symbols, self.locale)
            if isinstance(piece, Field)
            else piece or ""
        )


def escaped(text: str) -> str:
    return text.replace("#", "\\#")


def _pieces(pattern: str, locale: Locale) -> Iterator[str | Field]:
    for kind, value in tokenize_pattern(pattern.strip()):
        if kind == "field" and value[0] != "G":
            yield Field(value[0] * int(value[1]))
        else:
            text = str(value) if kind == "chars" else _written(_SAMPLE, "G", locale)
            yield from re.findall(r" |\S+", re.sub(r"\s+", " ", text))


def _with_affixes(pieces: list[str | Field]) -> list[str | Field]:
    """Move letters into the name that they touch, since only a one-word name could be glued."""

    def is_affix(text: str | Field, name: str | Field) -> bool:
        is_word = isinstance(text, str) and text.isalpha() and kind_of(text) is Kind.WORD
        return is_word and isinstance(name, Field) and name.is_name

    for place, (left, right) in enumerate(pairwise(pieces)):
        if isinstance(right, Field) and is_affix(left, right):
            joined = replace(right, before=str(left))
        elif isinstance(left, Field) and is_affix(right, left):
            joined = replace(left, after=str(right))
        else:
            continue
        return _with_affixes([*pieces[:place], joined, *pieces[place + 2 :]])
    return pieces


def _with_neighbours(
    pieces: Sequence[str | Field],
) -> Iterator[tuple[str | Field | None, str | Field, str | Field | None]]:
    return zip([None, *pieces], pieces, [*pieces[1:], None], strict=False)
