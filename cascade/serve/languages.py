"""The language codes of the served models, and which model a request means."""

from collections.abc import Sequence
from typing import Protocol, TypeVar

from babel import Locale, UnknownLocaleError

from cascade.formats.tabular.columns import matches
from cascade.support.errors import InputError

AUTO, UNKNOWN = "auto", "und"


class Direction(Protocol):
    source: str
    target: str


Served = TypeVar("Served", bound=Direction)


def codes_of(named: Sequence[str], is_gettext: bool) -> tuple[str, str]:
    """A gettext catalogue names no source language, and by convention it is English."""
    source, target = (code.replace("_", "-") for code in named)
    return source or ("en" if is_gettext else UNKNOWN), target or UNKNOWN


def _locale(code: str) -> Locale | None:
    try:
        return None if code == UNKNOWN else Locale.parse(code, sep="-")
    except (ValueError, UnknownLocaleError):
        return None


def name_of_language(code: str) -> str:
    locale = _locale(code)
    return (locale and locale.english_name) or code


def is_right_to_left(code: str) -> bool:
    locale = _locale(code)
    return locale is not None and locale.text_direction == "rtl"


def _closeness(asked: str, own: str) -> int:
    """`pt` fits `pt-BR` and the other way round, though less well than its own code does."""
    if asked in ("", AUTO) or own == UNKNOWN:
        return 1
    fits = matches(asked, own) + matches(own, asked)
    return fits and fits + 1


def fitting(models: Sequence[Served], source: str, target: str) -> list[Served]:
    """Those that fit best. An empty code fits any."""
    marks = [_closeness(source, each.source) * _closeness(target, each.target) for each in models]
    return [each for each, mark in zip(models, marks, strict=True) if 0 < mark == max(marks)]


def chosen(models: Sequence[Served], source: str, target: str) -> Served:
    found = fitting(models, source, target)
    if len(found) == 1:
        return found[0]
    if found:
        pairs = ", ".join(f"{each.source} to {each.target}" for each in found)
        raise InputError(f"Invalid request: several models fit ({pairs}); name the languages")
    for code in source, target:
        if not (fitting(models, code, "") or fitting(models, "", code)):
            raise InputError(f"{code} is not supported")
    raise InputError(f"{target} is not available as a target language from {source}")
