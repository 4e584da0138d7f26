"""Reads and writes the separators of a number as a language has them in CLDR."""

import re
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from cascade.support.disk.cache import remembered


class Reading(NamedTuple):
    """The digits before and after the decimal separator, and whether the first were grouped."""

    whole: str
    fraction: str
    is_grouped: bool


class Separators(NamedTuple):
    decimal: str
    group: str
    sizes: tuple[int, int]  # The last group has the first size, and all others have the second.

    def read(self, number: str) -> Reading | None:
        """Return None unless the language would write a number just so."""
        whole, _, fraction = number.partition(self.decimal)
        reading = Reading(whole.replace(self.group, ""), fraction, self.group in whole)
        is_plain = re.fullmatch(r"(0|[1-9][0-9]*) [0-9]*", f"{reading.whole} {fraction}")
        return reading if is_plain and self.write(reading) == number else None

    def write(self, reading: Reading) -> str:
        whole, fraction, is_grouped = reading
        if is_grouped:
            last, others = self.sizes
            whole = re.sub(rf"(?<=.)(?=(?:.{{{others}}})*.{{{last}}}$)", self.group, whole)
        return whole + self.decimal * bool(fraction) + fraction


def separators_of(language: str) -> Separators | None:
    """Return None for a language that is not named, or that CLDR lacks."""
    if not language:
        return None
    from babel import __version__

    # Loading a locale takes as long as translating a hundred lines.
    return remembered(("separators", language, __version__), partial(_of_locale, language))


def _of_locale(language: str) -> Separators | None:
    from babel import Locale, UnknownLocaleError, numbers

    code = language.replace("-", "_").partition("@")[0]
    for name in code, code.partition("_")[0]:
        with suppress(UnknownLocaleError, ValueError):
            locale = Locale.parse(name)
            symbols = numbers.get_decimal_symbol(locale), numbers.get_group_symbol(locale)
            return Separators(*symbols, locale.decimal_formats[None].grouping)
    return None
