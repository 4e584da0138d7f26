"""Finds the patterns that translate a word as its opposite, such as "unchanged" as "modifié".

They arise where a translation says "non modifié", and the aligner links only the second word.
"""

from collections import Counter, defaultdict
from collections.abc import Collection

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.words.links import Links
from cascade.support.arrays import Flags
from cascade.text.negation import Negation
from cascade.train.patterns.pattern_sets import Extracted
from cascade.train.patterns.word_costs import LinkedWords

SHORTEST_BASE = 4  # After a shorter one, the prefix is mostly part of the word: "into", "unit".
MOST_TIMES = 50  # A more frequent word is aligned well enough.
REACH = 3  # A negator applies to a word within this distance.


def reversing_patterns(
    patterns: Extracted,
    bitext: Bitext,
    links: Links,
    linked: LinkedWords,
    negation: Negation,
    prefixes: tuple[str, ...],
) -> Flags:
    """Flag the patterns that have a prefixed word, its opposite, and no negator."""
    words = bitext.symbols.words
    bases = {
        number: word.lower()[len(prefix) :].lstrip("-")
        for number, word in enumerate(words)
        for prefix in prefixes
        if word.lower().startswith(prefix) and len(word) - len(prefix) >= SHORTEST_BASE
    }
    opposites = _of_bases(bases, linked, words)
    for word, opposite in _only_beside_negators(bases, bitext, links, negation):
        opposites[word].add(opposite)
    is_prefixed, is_bad = np.zeros(len(words), bool), np.zeros(len(patterns.rows), bool)
    is_prefixed[[number for number, own in opposites.items() if own]] = True
    for row in np.flatnonzero(patterns.sources.holding(is_prefixed)).tolist():
        source = patterns.sources.row(row).tolist()
        written = [words[symbol].lower() for symbol in patterns.targets.row(row) if symbol >= 0]
        read = {words[symbol].lower() for symbol in source}
        is_bad[row] = not any(map(negation.target.negates, written)) and any(
            bases[word] not in read and not opposites[word].isdisjoint(written)
            for word in source
            if is_prefixed[word]
        )
    return is_bad


def _only_beside_negators(
    prefixed: Collection[int], bitext: Bitext, links: Links, negation: Negation
) -> set[tuple[int, str]]:
    """Return the rare prefixed words with each translation that they have only beside a negator."""
    counts = np.bincount(bitext.source.words, minlength=len(bitext.symbols))
    is_rare = (counts <= MOST_TIMES) & np.isin(np.arange(len(counts)), list(prefixed))
    negated, plain = set[tuple[int, str]](), set[tuple[int, str]]()
    for pair in np.flatnonzero(bitext.source.holding(is_rare)).tolist():
        source, target = bitext.source.row(pair).tolist(), bitext.targets[pair]
        others = [w for n, w in zip(source, bitext.sources[pair], strict=True) if not is_rare[n]]
        if not any(negation.source.negates(w) or negation.source.implies(w) for w in others):
            for i, j in (link for link in links.row(pair) if is_rare[source[link[0]]]):
                near = [*target[max(j - REACH, 0) : j], *target[j + 1 : j + REACH + 1]]
                own = negated if any(map(negation.target.negates, near)) else plain
                own.add((source[i], target[j].lower()))
    return negated - plain


def _of_bases(bases: dict[int, str], linked: LinkedWords, words: list[str]) -> dict[int, set[str]]:
    """Map each prefixed word to the translations that are more often those of its base."""
    wanted = {*bases.values(), *(words[number].lower() for number in bases)}
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for source, target, times in zip(*(column.tolist() for column in linked[:3]), strict=True):
        if words[source].lower() in wanted and words[target].isalpha():
            counts[words[source].lower()][words[target].lower()] += times
    opposites: dict[int, set[str]] = defaultdict(set)
    for number, base in bases.items():
        own, usual = counts[words[number].lower()], counts[base]
        opposites[number] = {w for w, n in usual.items() if n >= max(own[w], usual.total() / 10)}
    return opposites
