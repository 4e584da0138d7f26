"""The plural categories that CLDR gives a language, and the catalogue's forms that they match."""

import functools
from collections.abc import Mapping, Sequence

from cascade.formats.messages import plurals
from cascade.formats.pairs import Languages

CATEGORIES = ("zero", "one", "two", "few", "many", "other")


@functools.lru_cache(16)
def categories_of(language: str, is_ordinal: bool = False) -> Mapping[str, Sequence[int]]:
    """Return the counts that each category serves. An unknown language has no categories."""
    from babel.core import Locale, UnknownLocaleError

    code = language.replace("-", "_").partition("@")[0]
    for each in (code, code.partition("_")[0]) if code else ():
        try:
            locale = Locale.parse(each)
        except (UnknownLocaleError, ValueError):
            continue
        rule = locale.ordinal_form if is_ordinal else locale.plural_form
        served = [(rule(count), count) for count in plurals.COUNTS]
        names = (name for name in CATEGORIES if name in rule.tags or name == "other")
        return {name: [count for own, count in served if own == name] for name in names}
    return {}


def form_of(category: str, languages: Languages) -> int | None:
    """Return the plural form of a category of the target language, as a PO file would name it."""
    if (counts := categories_of(languages.target).get(category)) is None:
        return None
    header = languages.plural_forms or plurals.usual_plural_forms(languages.target)
    return plurals.form_for(header, counts[0] if counts else None)


def context_for(category: str, context: str, language: str) -> str:
    """A category for fractions or millions shares its plural form, and so has its own context."""
    counts = categories_of(language).get(category, [1])
    return context if counts and counts[0] < 10**6 else f"{context} ({category})".strip()


def source_for(category: str, counts: Sequence[int], given: Mapping[str, str]) -> str:
    """Choose the text that a category is translated from, among those of the source's."""
    other = given["other"]
    if len(counts) == 1 and category in given:
        return given[category]
    if category == "other" or 1 not in counts:
        return other
    return plurals.counted_singular(given.get("one", other), other)
