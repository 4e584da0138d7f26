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
from cascade.support.arrays import Records
from cascade.text.closed_words import ClosedWords
from cascade.text.markup.conservation import is_prose
from cascade.text.spelling import agreement
from cascade.text.vocabulary import Sentences
from cascade.train.patterns.dictionary import rows_of
from cascade.train.patterns.pattern_sets import Extracted

SHORTEST_STEM, LONGEST_ENDING, FEWEST_STEMS = 4, 3, 3
UNLIKELY = 2.5  # -ln p of a translation whose other forms are not worth offering

Translations = dict[int, dict[str, Records]]


def form_patterns(patterns: Extracted, bitext: Bitext, closed: ClosedWords) -> Extracted:
    """A word's new forms share one more occurrence, by how common their change of ending is."""
    symbols, translations = bitext.symbols, _word_translations(patterns, bitext, closed)
    changes = _ending_changes(translations)
    known = {symbols.words[word] for word in np.unique(bitext.target.words).tolist()}
    found: dict[tuple[int, int], tuple[float, float]] = {}
    for source, rows in translations.items():
        unseen = 1 / (1 + sum(float(row["count"]) for row in rows.values()))
        for word, row in rows.items():
            for form, share in _forms(word, changes) if row["forward"] <= UNLIKELY else ():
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
    """The patterns of one word for one word. A word that stays as it is may be a name."""
    sources, targets = patterns.sources, patterns.targets
    translations: Translations = defaultdict(dict)
    is_word = (np.diff(sources.offsets) == 1) & (np.diff(targets.offsets) == 1)
    for number in np.flatnonzero(is_word).tolist():
        source, target = int(sources.row(number)[0]), int(targets.row(number)[0])
        word = bitext.symbols.words[target]
        if target != source and word.isalpha() and is_prose(word) and not closed.is_closed(word):
            translations[source][word] = patterns.rows[number]
    return translations


def _ending_changes(translations: Translations) -> dict[str, Counter[str]]:
    """For each ending, the others that may take its place, with how many stems show it."""
    stems = defaultdict(set)
    for words in translations.values():
        for first, second in permutations(words, 2):
            shared = agreement(first, second)
            if shared >= max(SHORTEST_STEM, max(len(first), len(second)) - LONGEST_ENDING):
                stems[first[shared:], second[shared:]].add(first[:shared])
    changes: dict[str, Counter[str]] = defaultdict(Counter)
    for (ending, other), own in stems.items():
        if len(own) >= FEWEST_STEMS:
            changes[ending][other] = len(own)
    return changes


def _forms(word: str, changes: Mapping[str, Counter[str]]) -> Iterator[tuple[str, float]]:
    for cut in range(max(SHORTEST_STEM, len(word) - LONGEST_ENDING), len(word) + 1):
        others = changes.get(word[cut:], Counter())
        yield from ((word[:cut] + ending, n / others.total()) for ending, n in others.items())
