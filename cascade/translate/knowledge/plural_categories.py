"""What the plural categories of a language mean for an ICU message."""

from collections.abc import Iterator, Mapping, Sequence

from cascade.formats.messages import plurals
from cascade.formats.messages.cldr import CATEGORIES, categories_of, form_of, source_for
from cascade.formats.pairs import Languages
from cascade.text.markup import icu


def with_categories(text: str, language: str) -> str:
    """Return a source whose plurals have a branch for each category of the target language."""

    def branches(message: icu.Message) -> Mapping[str, str]:
        given = message.texts
        if message.kind != "plural" or "other" not in given or not categories_of(language):
            return given
        own = {selector: text for selector, text in given.items() if selector not in CATEGORIES}
        for name, counts in categories_of(language).items():
            is_covered = counts and all(f"={n + message.offset}" in given for n in counts)
            if name in given or not is_covered:
                own[name] = _source_for(name, counts, message)
        return own

    return icu.with_branches(text, branches)


def _source_for(category: str, counts: Sequence[int], message: icu.Message) -> str:
    """A branch for exactly 1 stands in for a missing singular."""
    given = dict(message.texts)
    if "=1" in given and "one" not in given and not message.offset and 1 in counts:
        given["one"] = plurals.counted_singular(given["=1"], given["other"])
    return source_for(category, counts, given)


def form_of_branch(opening: str, mark: str, languages: Languages) -> int | None:
    """Return the catalogue's plural form for the branch that follows a mark, if it has a count."""
    if icu.kind_of(opening) != "plural" or not languages.target:
        return None
    return form_of(icu.selector_of(mark), languages)  # `=0` has its own wording, and no form.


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
