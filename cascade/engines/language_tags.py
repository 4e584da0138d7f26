"""Matches a language code such as `pt-BR` with a model's own, such as `por_Latn`, through CLDR."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from babel import Locale
from babel.core import get_global

from cascade.support.errors import InputError


class _Code(NamedTuple):
    language: str
    script: str
    region: str


def language_of(code: str) -> str:
    """Return CLDR's code for the language alone, so `de` for `deu`, `de-AT` and `deu_Latn`."""
    return _read(code).language


def english_name(code: str) -> str:
    """Return the English name of the language. Raises InputError if CLDR does not know it."""
    if (name := Locale("en").languages.get(language_of(code))) is None:
        raise InputError(f"`{code}` is not the code of a known language")
    return str(name)


def best_tag(code: str, tags: Iterable[str]) -> str | None:
    """Return the tag that names the language of `code` best, or None if none names it.

    A tag that names another script is never taken. The right script counts more than the right
    region, and a tag with no region is better than one with another.
    """
    wanted = _read(code)
    script = _script_of(wanted)
    ranked = []
    for tag in tags:
        if tag.casefold() == code.replace("-", "_").casefold():
            return tag
        offered = _read(tag)
        if offered.language != wanted.language:
            continue
        if script and offered.script and not _is_same_script(offered.script, script):
            continue
        is_other_script = not _is_same_script(_script_of(offered), script)
        ranked.append((is_other_script, offered.region != wanted.region, bool(offered.region), tag))
    if ranked:
        return min(ranked)[-1]
    # Norwegian is `no` to some models and `nb` to others, and CLDR relates them only as parents.
    parents = get_global("parent_exceptions")
    for tag in tags:
        language = language_of(tag)
        if parents.get(wanted.language) == language:
            return tag
        if parents.get(language) == wanted.language:
            ranked.append((False, False, False, tag))
    return min(ranked, key=lambda each: language_of(each[-1]))[-1] if ranked else None


def _read(code: str) -> _Code:
    """Return the parts that `code` states, with CLDR's name for the language."""
    name, _, modifier = code.partition("@")
    language, *rest = re.split("[-_]", name.partition(".")[0])
    language = language.lower()
    language, *implied = str(get_global("language_aliases").get(language, language)).split("_")
    parts = [*rest, *_scripts_named(modifier), *implied]
    script = next((part.title() for part in parts if len(part) == 4 and part.isalpha()), "")
    region = next((part.upper() for part in parts if len(part) == 2 or part.isdigit()), "")
    return _Code(language, script, region)


def _scripts_named(modifier: str) -> list[str]:
    """Return the script of a gettext modifier, such as `Latn` for the one in `sr@latin`."""
    scripts = Locale("en").scripts.items() if modifier else ()
    return [code for code, name in scripts if modifier.lower() in (code.lower(), name.lower())]


def _script_of(code: _Code) -> str:
    """Return the script that is stated, or else the usual one for the language and the region."""
    likely = get_global("likely_subtags")
    full = likely.get(f"{code.language}_{code.region}") or likely.get(code.language, "")
    return code.script or _read(str(full)).script


def _is_same_script(first: str, second: str) -> bool:
    # ISO 15924 has `Kore` for Hangul with some Han, which models tag as Hangul.
    return first == second or {first, second} == {"Kore", "Hang"}
