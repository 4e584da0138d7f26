"""Learns the form that each noun takes as the first part of a compound, as in `Sprachauswahl`."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from cascade.settings.training import ModifierSettings
from cascade.text.casing import has_capital_nouns
from cascade.text.spelling import agreement


def learn_modifiers(
    sentences: Sequence[Sequence[str]], joiner: str, settings: ModifierSettings
) -> dict[str, str]:
    """Map each noun to its form at the start of a compound, or else to itself with the `joiner`.

    The result is empty unless the language capitalises its nouns and mostly joins those that meet.
    """
    counts = Counter(word for words in sentences for word in words[1:])
    if not has_capital_nouns(counts.items()):
        return {}
    inside = Counter(b for words in sentences for a, b in pairwise(words) if a[0].isalnum())
    nouns = {
        word: times
        for word, times in inside.items()
        if word[0].isupper() and word[-1].islower() and times > counts[word.lower()]
    }
    shortened = defaultdict(list)  # A noun may lose its last letter.
    for noun in nouns:
        shortened[noun[:-1]].append(noun)
    forms: dict[str, Counter[str]] = defaultdict(Counter)
    for word in {word for words in sentences for word in words if word[0].isupper()}:
        for noun, form in _first_parts(word, nouns, shortened, settings):
            forms[noun][form] += 1
    apart = {pair for words in sentences for pair in pairwise(words) if set(pair) <= nouns.keys()}
    if sum(map(Counter.total, forms.values())) < max(settings.least_compounds, len(apart) / 2):
        return {}
    modifiers = {noun: max(sorted(own), key=own.__getitem__) for noun, own in forms.items()}
    links: dict[str, Counter[str]] = defaultdict(Counter)
    for noun, form in sorted(modifiers.items()):
        if form.startswith(noun):
            links[noun[-settings.ending :]][form.removeprefix(noun)] += 1
    for noun in nouns.keys() - modifiers.keys():
        link, times = max(
            links[noun[-settings.ending :]].items(), key=lambda each: each[1], default=("", 0)
        )
        if times > 1 and noun.isalpha():
            modifiers[noun] = noun + link
        elif joiner:
            modifiers[noun] = noun + joiner
    # A word that often stands before a noun, and is never joined to one, is no noun: "Ihr".
    leading = Counter(first for first, _ in apart)
    return {n: f for n, f in sorted(modifiers.items()) if leading[n] < 2 + forms[n].total()}


def _first_parts(
    word: str, nouns: dict[str, int], shortened: dict[str, list[str]], settings: ModifierSettings
) -> Iterator[tuple[str, str]]:
    """If the word is a compound of two nouns, yield the first noun and its form in the word."""
    for cut in range(settings.shortest_part, len(word) - settings.shortest_part + 1):
        form, head = word[:cut], word[cut].upper() + word[cut + 1 :]
        if head in nouns:
            stems = (form[: len(form) - link] for link in range(settings.longest_link + 1))
            for noun in {*stems, *shortened.get(form, ())} & nouns.keys():
                if agreement(noun, form) >= settings.shortest_part:
                    yield noun, form
