"""The word links that patterns are extracted by.

Mostly they are the aligner's. Where it helps, another text is aligned in the corpus's place: with
its compounds in parts, and with a dictionary's entries as more pairs (§9.4.3.3).
"""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.words.joint import Aligner
from cascade.align.words.links import Links
from cascade.support.arrays import Longs
from cascade.train.corpus_size import is_large_corpus
from cascade.train.patterns.dictionary import Entry
from cascade.train.patterns.word_costs import link_leftovers

Side = Sequence[Sequence[str]]

SHORTEST_PART, LONGEST_COMPOUND = 4, 60
LEAST_SHARE_SPLIT = 0.005  # of the words of the corpus; fewer are not worth a second alignment


def training_links(bitext: Bitext, aligner: Aligner, jobs: int | None) -> Links:
    return link_leftovers(bitext.source, bitext.target, aligner.links(jobs))


def links_with_help(bitext: Bitext, entries: Sequence[Entry], jobs: int | None) -> Links | None:
    """None if there is no dictionary, and nothing to gain from splitting."""
    is_large = is_large_corpus(len(bitext.source.words))
    if is_large and not entries:
        return None
    sides = [list(bitext.sources), list(bitext.targets)]
    known = [set(chain.from_iterable(side)) for side in sides]
    for entry in entries:
        if all(map(set.issuperset, known, entry)):
            sides[0].append(entry[0])
            sides[1].append(entry[1])
    parts: list[dict[str, list[str]]] = [{}, {}]
    if not is_large:
        parts = list(map(compound_parts, sides))
    words = [word in own for side, own in zip(sides, parts, strict=True) for word in chain(*side)]
    if not entries and sum(words) < LEAST_SHARE_SPLIT * len(words):
        return None
    (sources, in_source), (targets, in_target) = map(_split, sides, parts)
    split = Bitext(sources, targets)
    links = split.aligner(jobs).links(jobs)
    own = links.pairs() < len(bitext.sources)
    pairs = links.pairs()[own]
    source = in_source[split.source.offsets[pairs] + links.source[own]]
    target = in_target[split.target.offsets[pairs] + links.target[own]]
    whole = Links.gather(pairs, source, target, len(bitext.sources))
    return link_leftovers(bitext.source, bitext.target, whole)


def compound_parts(sentences: Side) -> dict[str, list[str]]:
    """The words that have hyphens, or parts that are commoner than they (Koehn and Knight 2003)."""
    words = Counter(chain.from_iterable(sentences))
    counts = Counter[str]()
    for word, times in words.items():
        counts.update(dict.fromkeys(word.lower().split("-"), times))

    def parts(word: str) -> list[str]:
        best, most = [word], float(counts[word.lower()])
        for cut in range(SHORTEST_PART, len(word) - SHORTEST_PART + 1):
            head = word[cut:].capitalize() if word[0].isupper() else word[cut:]
            for first in word[:cut], word[: cut - 1]:  # with or without a linking letter
                mean = (counts[first.lower()] * counts[head.lower()]) ** 0.5
                if len(first) >= SHORTEST_PART and mean > most:
                    best, most = [*parts(first), head], mean
        return best

    found = {
        word: [part for piece in word.split("-") if piece for part in parts(piece)]
        for word in words
        if word[0].isalpha() and len(word) <= LONGEST_COMPOUND
    }
    return {word: own for word, own in found.items() if len(own) > 1}


def _split(sentences: Side, parts: dict[str, list[str]]) -> tuple[Side, Longs]:
    """The sentences in parts; and for each part of them all, the position of its word."""
    rows = [[parts.get(word, [word]) for word in words] for words in sentences]
    positions = [position for row in rows for position, own in enumerate(row) for _ in own]
    return [list(chain.from_iterable(row)) for row in rows], np.array(positions, np.int64)
