"""The plural categories that CLDR gives a language, and what they mean for an ICU message."""

import functools
from collections.abc import Iterator, Mapping, Sequence

from cascade.formats.catalogues.gettext import plurals
from cascade.formats.pairs import Languages
from cascade.text.markup import icu

_ORDER = ("zero", "one", "two", "few", "many", "other")


@functools.lru_cache(16)
def _categories(language: str) -> Mapping[str, Sequence[int]]:
    """Return the counts that each category serves. An unknown language has no categories."""
    from babel.core import Locale, UnknownLocaleError

    code = language.replace("-", "_").partition("@")[0]
    for each in (code, code.partition("_")[0]) if code else ():
        try:
            rule = Locale.parse(each).plural_form
        except (UnknownLocaleError, ValueError):
            continue
        served = [(rule(count), count) for count in plurals.COUNTS]
        names = (name for name in _ORDER if name in rule.tags or name == "other")
        return {name: [count for own, count in served if own == name] for name in names}
    return {}


def with_categories(text: str, language: str) -> str:
    """Return a source whose plurals have a branch for each category of the target language."""

    def branches(message: icu.Message) -> Mapping[str, str]:
        given = message.texts
        if message.kind != "plural" or "other" not in given or not _categories(language):
            return given
        own = {selector: text for selector, text in given.items() if selector not in _ORDER}
        for name, counts in _categories(language).items():
            is_covered = counts and all(f"={n + message.offset}" in given for n in counts)
            if name in given or not is_covered:
                own[name] = _source_for(name, counts, message)
        return own

    return icu.with_branches(text, branches)


def _source_for(category: str, counts: Sequence[int], message: icu.Message) -> str:
    """Choose the text that a category is translated from, as for a form of a catalogue's plural."""
    given, other = message.texts, message.texts["other"]
    if len(counts) == 1 and category in given:
        return given[category]
    if category == "other" or 1 not in counts:
        return other
    singular = given.get("one", other if message.offset else given.get("=1", other))
    return plurals.counted_singular(singular, other)


def form_of_branch(opening: str, mark: str, languages: Languages) -> int | None:
    """Return the catalogue's plural form for the branch that follows a mark, if it has a count."""
    if icu.kind_of(opening) != "plural" or not languages.target:
        return None
    selector = icu.selector_of(mark)
    if (counts := _categories(languages.target).get(selector)) is None:
        return None  # A branch such as `=0` has its own wording.
    header = languages.plural_forms or plurals.usual_plural_forms(languages.target)
    return plurals.form_for(header, counts[0] if counts else None)


def counted_stretches(
    words: Sequence[str], form: int | None, languages: Languages
) -> Iterator[tuple[int, list[str], int]]:
    """Yield each run of words that has a plural form: where it starts, its words and the form.

    `form` holds outside any branch. A branch that follows its count gets that as its first word.
    """
    opened: list[tuple[str, int | None, str]] = [("", form, "")]
    start = 0
    for place, word in enumerate([*words, ""]):
        role = icu.role_of(word) if word else "end"
        if not role or (word and role != "opening" and len(opened) == 1):
            continue
        opening, own, count = opened[-1]
        if own is not None:
            count = "" if any(map(plurals.placeholders, words[start:place])) else count
            yield start - bool(count), [*filter(None, [count]), *words[start:place]], own
        if role == "opening":
            opening, count = word, "".join(plurals.placeholders("".join(words[start:place][-1:])))
        else:
            count = opened.pop()[2]
        if role in ("opening", "middle"):
            own = form_of_branch(opening, word, languages)
            opened.append((opening, opened[-1][1] if own is None else own, count))
        start = place + 1
