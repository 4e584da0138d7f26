"""The language codes of the served models, and which model a request means."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Protocol, TypeVar

from babel import Locale, UnknownLocaleError
from babel.core import get_global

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


@lru_cache(256)
def _locale(code: str) -> Locale | None:
    try:
        return None if code == UNKNOWN else Locale.parse(code.replace("_", "-"), sep="-")
    except (ValueError, UnknownLocaleError):
        return None


def name_of_language(code: str) -> str:
    locale = _locale(code)
    return (locale and locale.english_name) or code


def is_right_to_left(code: str) -> bool:
    locale = _locale(code)
    return locale is not None and locale.text_direction == "rtl"


def language_of(code: str) -> str:
    return code.replace("_", "-").partition("-")[0].lower()


def codes_for(code: str) -> list[str]:
    """Return the codes under which a language is listed: its own, and that without its region.

    A script stays, since Weblate would take a listed `zh` for both `zh-Hans` and `zh-Hant`.
    """
    locale = _locale(code)
    if locale is None or locale.language != language_of(code) or not locale.territory:
        return [code]
    broad = "-".join(filter(None, (locale.language, locale.script)))
    return list(dict.fromkeys([code, broad]))


def _in_full(code: str) -> str:
    """Add the script and the region that CLDR finds likeliest: `de` is `de_Latn_DE`."""
    if (locale := _locale(code)) is None:
        return code
    likely = get_global("likely_subtags")
    usual = likely.get(f"{locale.language}_{locale.script}") or likely.get(locale.language, "__")
    _, script, region = usual.split("_")
    return f"{locale.language}_{locale.script or script}_{locale.territory or region}"


def _closeness(asked: str, own: str) -> int:
    """`de` fits `de` best, then `de-DE`, then `de-CH`, and the same holds the other way round."""
    if asked in ("", AUTO) or own == UNKNOWN:
        return 1
    if matches(asked, own) and matches(own, asked):
        return 4
    if _in_full(asked) == _in_full(own):
        return 3
    return 2 * (matches(asked, own) or matches(own, asked) or asked in codes_for(own))


def fitting(models: Sequence[Served], source: str, target: str) -> list[Served]:
    """Those that fit best. An empty code fits any."""
    marks = [_closeness(source, each.source) * _closeness(target, each.target) for each in models]
    return [each for each, mark in zip(models, marks, strict=True) if 0 < mark == max(marks)]


def chosen(models: Sequence[Served], source: str, target: str) -> Served:
    """Of regional variants that fit the named languages equally well, the first is taken."""
    found = fitting(models, source, target)
    languages = {(language_of(each.source), language_of(each.target)) for each in found}
    if len(found) == 1 or (source and target and len(languages) == 1):
        return found[0]
    if found:
        pairs = ", ".join(f"{each.source} to {each.target}" for each in found)
        raise InputError(f"Invalid request: several models fit ({pairs}); name the languages")
    for code in source, target:
        if not (fitting(models, code, "") or fitting(models, "", code)):
            raise InputError(f"{code} is not supported")
    raise InputError(f"{target} is not available as a target language from {source}")
