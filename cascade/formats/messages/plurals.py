"""What each form of a plural stands for, by the header's `Plural-Forms`."""

import functools
import gettext
import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from cascade.support.expressions import expression
from cascade.text.tokenizer import is_markup, split

GERMANIC = "nplurals=2; plural=(n != 1);"
_HEADER = expression(r"nplurals\s*=\s*(\d{1,2})\s*;.*?\bplural\s*=\s*([^;]+)", re.DOTALL)
COUNTS = (*range(1, 1001), 10**6, 0)
_NO_WHOLE_NUMBER = 10**7  # names the form for fractions, and any other that no count reaches
_FEW = 5  # msgfmt lets a form omit the number if it serves no more counts


class Form(NamedTuple):
    """`name` is the least count from 1 on that the form serves, or else 0."""

    name: int
    counts: int

    @property
    def is_rare(self) -> bool:
        return self.counts <= _FEW


@functools.lru_cache(64)
def _rule(plural_forms: str) -> tuple[int, Callable[[int], int]]:
    if not (header := _HEADER.search(plural_forms)) or not int(header[1]):
        raise ValueError(f"expected a value such as {GERMANIC!r}")
    return int(header[1]), gettext.c2py(header[2])


@functools.lru_cache(64)
def forms_of(plural_forms: str) -> tuple[Form, ...]:
    """Raises `ValueError` with the cause."""
    size, choose = _rule(plural_forms)
    served: list[list[int]] = [[] for _ in range(size)]
    for count in COUNTS:
        try:
            if (form := choose(count)) < 0:
                raise IndexError
            served[form].append(count)
        except (IndexError, ZeroDivisionError):
            raise ValueError(f"it gives none of the {size} forms for n = {count}") from None
    return tuple(
        Form(counts[0], len(counts)) if counts else Form(_NO_WHOLE_NUMBER + number, len(COUNTS))
        for number, counts in enumerate(served)
    )


def form_for(plural_forms: str, count: int | None) -> int | None:
    """Return the name of the form that serves a count, or fractions if the count is None.

    Few headers have a form for fractions. That of 2 then stands in, as the nearest.
    """
    with suppress(ValueError):
        forms = forms_of(plural_forms)
        if count is None and forms[-1].name >= _NO_WHOLE_NUMBER:
            return forms[-1].name
        return forms[_rule(plural_forms)[1](2 if count is None else count)].name
    return None


def usual_plural_forms(language: str) -> str:
    """For a file that does not say. Without a language that Babel knows, gettext's default."""
    if language:
        from babel.core import UnknownLocaleError
        from babel.messages.plurals import get_plural

        with suppress(UnknownLocaleError, ValueError):
            return str(get_plural(language.replace("-", "_").partition("@")[0]).plural_forms)
    return GERMANIC


def placeholders(text: str) -> list[str]:
    return sorted(filter(is_markup, split(text)))


def counted_singular(singular: str, plural: str) -> str:
    """A source for a form that serves 1 and other counts: "%d pear", from "One pear"."""
    if placeholders(singular) == placeholders(plural):
        return singular
    ones, others = re.split(r"(\s+)", singular), re.split(r"(\s+)", plural)
    mixed = "".join(b if placeholders(b) else a for a, b in zip(ones, others, strict=False))
    fits = len(ones) == len(others) and placeholders(mixed) == placeholders(plural)
    return mixed if fits else plural
