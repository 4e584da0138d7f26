"""Offers a source word the other forms of its translations, where the corpus has those elsewhere.

Two endings are forms of one another if several stems take both for one and the same source word.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import permutations
from math import exp

import numpy as np

from cascade.align.bitext import Bitext
from cascade.search.features import FORM
from cascade.settings.training import FormSettings
from cascade.support.arrays import Records
from cascade.text.closed_words import ClosedWords
from cascade.text.markup.conservation import is_prose
from cascade.text.spelling import agreement
from cascade.text.vocabulary import Sentences
from cascade.train.patterns.dictionary import rows_of
from cascade.train.patterns.pattern_sets import Extracted

Translations = dict[int, dict[str, Records]]


def form_patterns(
    patterns: Extracted, bitext: Bitext, closed: ClosedWords, settings: FormSettings
) -> Extracted:
    """Return patterns for the new forms. Those of one source word share one more occurrence."""
    symbols, translations = bitext.symbols, _word_translations(patterns, bitext, closed)
    changes = _ending_changes(translations, settings)
    known = {symbols.words[word] for word in np.unique(bitext.target.words).tolist()}
    found: dict[tuple[int, int], tuple[float, float]] = {}
    for source, rows in translations.items():
        unseen = 1 / (1 + sum(float(row["count"]) for row in rows.values()))
        for word, row in rows.items():
            is_likely = row["forward"] <= settings.highest_cost
            for form, share in _forms(word, changes, settings) if is_likely else ():
                if form in known and form not in rows and not closed.is_closed(form):
                    key = source, symbols.ids[form]
                    probabilities = exp(-row["forward"]) * share * unseen, exp(-row["backward"])
                    found[key] = max(probabilities, found.get(key, probabilities))
    sides = np.array(list(found), np.int32).reshape(-1, 2).T
    offsets = np.arange(len(found) + 1)
    return Extracted(
        rows_of(FORM, *np.array(list(found.values())).reshape(-1, 2).T),
        Sentences(sides[0], offsets),
        Sentences(sides[1], offsets),
        np.zeros(len(found), np.int8),
    )


def _word_translations(patterns: Extracted, bitext: Bitext, closed: ClosedWords) -> Translations:
    """Collect the patterns that translate one open-class word by one other word."""
    sources, targets = patterns.sources, patterns.targets
    translations: Translations = defaultdict(dict)
    is_word = (np.diff(sources.offsets) == 1) & (np.diff(targets.offsets) == 1)
    for number in np.flatnonzero(is_word).tolist():
        source, target = int(sources.row(number)[0]), int(targets.row(number)[0])
        word = bitext.symbols.words[target]
        if target != source and word.isalpha() and is_prose(word) and not closed.is_closed(word):
            translations[source][word] = patterns.rows[number]
    return translations


def _ending_changes(translations: Translations, settings: FormSettings) -> dict[str, Counter[str]]:
    """For each ending, count the stems in which each other ending takes its place."""
    stems = defaultdict(set)
    for words in translations.values():
        for first, second in permutations(words, 2):
            shared = agreement(first, second)
            rest = max(len(first), len(second)) - shared
            if shared >= settings.shortest_stem and rest <= settings.longest_ending:
                stems[first[shared:], second[shared:]].add(first[:shared])
    changes: dict[str, Counter[str]] = defaultdict(Counter)
    for (ending, other), own in stems.items():
        if len(own) >= settings.fewest_stems:
            changes[ending][other] = len(own)
    return changes


def _forms(
    word: str, changes: Mapping[str, Counter[str]], settings: FormSettings
) -> Iterator[tuple[str, float]]:
    first = max(settings.shortest_stem, len(word) - settings.longest_ending)
    for cut in range(first, len(word) + 1):
        others = changes.get(word[cut:], Counter())
        yield from ((word[:cut] + ending, n / others.total()) for ending, n in others.items())
