"""Learns the error model (§4.5) from patterns whose source sides differ in one word.

An edit is learned only if the translation mostly stays the same, and only for words that have no
translation of their own or the same one. That keeps numbers, names and negations out of it
without knowing any language.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from cascade.align.bitext import Bitext
from cascade.grammar.pattern import Edit
from cascade.search.features import PHRASE, SENTENCE
from cascade.settings.training import EditSettings
from cascade.text.markup.conservation import guard_of
from cascade.train.patterns.pattern_sets import Extracted
from cascade.train.patterns.word_costs import LinkedWords

Side = tuple[int, ...]

NO_WORD = -1


def learn_edits(
    bitext: Bitext, patterns: Extracted, linked: LinkedWords, settings: EditSettings
) -> tuple[Edit, ...]:
    translations = _best_translations(patterns)
    meaning = _usual_translations(bitext, linked)
    tried: Counter[tuple[int, int]] = Counter()
    kept: Counter[tuple[int, int]] = Counter()
    for edit, same in _minimal_pairs(translations, meaning):
        tried[edit] += 1
        kept[edit] += same
    contexts = Counter(word for source in translations for word in source)
    words = bitext.symbols.words
    edits: list[Edit] = []
    deletions = 0
    for (word, other), count in kept.most_common():
        if count < max(settings.least_evidence, settings.least_agreement * tried[word, other]):
            continue
        probability = round(count / (contexts[word] + contexts[other] + count), 6) or 1e-6
        if other != NO_WORD:
            edits.append(Edit("substitute", words[word], words[other], probability))
            continue
        edits.append(Edit("insert", words[word], None, probability))
        if (deletions := deletions + 1) <= settings.most_deletions:
            edits.append(Edit("delete", words[word], None, probability))
    return tuple(edits)


def _best_translations(patterns: Extracted) -> dict[Side, Side]:
    rows = patterns.rows
    is_plain = np.isin(rows["origin"], (PHRASE, SENTENCE))
    numbers = np.flatnonzero(
        is_plain & (np.diff(patterns.sources.offsets) > 1) & (rows["count"] > 1)
    )
    worst_first = numbers[np.argsort(-rows["forward"][numbers], kind="stable")]
    return {
        tuple(patterns.sources.row(n).tolist()): tuple(patterns.targets.row(n).tolist())
        for n in worst_first.tolist()
    }


def _usual_translations(bitext: Bitext, linked: LinkedWords) -> dict[int, int]:
    """Map each word that an edit may touch to its usual translation, or to NO_WORD."""
    size = len(bitext.symbols)
    occurrences = np.bincount(bitext.source.words, minlength=size)
    links = np.bincount(linked.source, linked.counts, size)
    usual = np.full(size, NO_WORD)
    order = np.argsort(linked.counts, kind="stable")
    usual[linked.source[order]] = linked.target[order]
    usual[2 * links < occurrences] = NO_WORD
    return {
        word: int(usual[word])
        for word in np.flatnonzero(occurrences).tolist()
        for text in [bitext.symbols.words[word]]
        if usual[word] != word and not guard_of(text)
    }


def _minimal_pairs(
    translations: dict[Side, Side], meaning: dict[int, int]
) -> Iterator[tuple[tuple[int, int], bool]]:
    """Yield each edit that turns one source into another, and whether their targets are equal."""
    alike: dict[tuple[Side, Side, int], list[tuple[int, Side]]] = defaultdict(list)
    for source, target in translations.items():
        for position, word in enumerate(source):
            if word not in meaning:
                continue
            before, after = source[:position], source[position + 1 :]
            if meaning[word] != NO_WORD:
                for other, other_target in alike[before, after, meaning[word]]:
                    yield (min(word, other), max(word, other)), target == other_target
                alike[before, after, meaning[word]].append((word, target))
            elif before and after and before + after in translations:
                yield (word, NO_WORD), target == translations[before + after]
