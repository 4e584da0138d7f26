"""Errors that show the line of a grammar, with a caret under the fault, and say what was meant."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from cascade.support.errors import InputError, Place

_SHOWN = 160  # Characters of a long line, with the caret in their middle.


class TokenError(InputError):
    """An error in one token of a line. `showing_lines` finds its column."""

    def __init__(self, cause: str, place: Place | None, token: str = "") -> None:
        super().__init__(cause, place)
        self.token = token


class GrammarError(InputError):
    """Reads `file:line:column: cause`, which is complete by itself, then the line and a caret."""

    def __init__(self, cause: str, place: Place, line: str = "") -> None:
        super().__init__(cause, place)
        self.excerpt = excerpt(line, place.column)
        self.args = (cause, place, line)

    def __str__(self) -> str:
        return f"{super().__str__()}\n{self.excerpt}"


def excerpt(line: str, column: int) -> str:
    """The line, and under it a caret at the column."""
    cut = max(0, column - _SHOWN // 2) if len(line) > _SHOWN else 0
    shown = "".join(each if each.isprintable() else " " for each in line[cut : cut + _SHOWN])
    indent = sum(map(_width, shown[: max(0, column - 1 - cut)]))
    return f"    {shown.rstrip()}\n    {' ' * indent}^"


@contextmanager
def showing_lines(texts: Mapping[str, str]) -> Iterator[None]:
    """Add the line and a column to errors that point into one of these files, given by name."""
    try:
        yield
    except InputError as error:
        place = error.place
        if isinstance(error, GrammarError) or not (place and place.line and place.file in texts):
            raise
        line = "".join(texts[place.file].split("\n")[place.line - 1 : place.line])
        column = place.column or _column(line, error.token if isinstance(error, TokenError) else "")
        raise GrammarError(error.cause, replace(place, column=column), line) from None


def closest(name: str, known: Iterable[str]) -> str | None:
    """The known name that this one is most likely a slip for."""
    import difflib

    by_folded = {each.casefold(): each for each in sorted(known)}
    close = difflib.get_close_matches(name.casefold(), by_folded, n=1)
    return by_folded[close[0]] if close else None


def _column(line: str, token: str) -> int:
    """Where the token stands, by preference after the label. Else where the statement starts."""
    if token:
        whole = re.compile(rf"(?<![\w\\]){re.escape(token)}(?!\w)")
        if found := whole.search(line, line.find("#") + 1) or whole.search(line):
            return found.start() + 1
    return len(line) - len(line.lstrip()) + 1


def _width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
