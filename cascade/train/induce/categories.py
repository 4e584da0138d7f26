"""Induces categories of words and phrases that fill the same slots: weekdays, numbers, names.

A member is a source word or a fixed phrase, with the target words that are linked to it alone.
Members are alike if they have the same neighbours on both sides, and are grouped by average-linkage
clustering.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.words.links import Links
from cascade.grammar.pattern import Pattern
from cascade.support.arrays import Floats
from cascade.text.closed_words import ClosedWords
from cascade.text.markup.conservation import is_prose
from cascade.text.spelling import folded

LONGEST_SIDE, LEAST_SHARE = 3, 0.2  # of the source's occurrences
FEWEST_OF_PHRASE, FIXED_SHARE = 3, 0.6
MOST_MEMBERS, FEWEST_WORDS, LEAST_LIKENESS = 1500, 3, 0.3
PREFIX = "LIKE_"

Words = tuple[str, ...]
Member = tuple[Words, Words]
Neighbours = Counter[tuple[int, str]]


def induce_categories(
    bitext: Bitext, links: Links, taken: Collection[str], closed: ClosedWords
) -> tuple[Pattern, ...]:
    """Each is named after its commonest member, as `LIKE_MONDAY`; no name is among the `taken`."""
    counts, neighbours = _members(bitext, links, closed)
    names = {m: None for m in counts if m[1] == m[0] and m[0][0][0].isupper()}
    others = [member for member, _ in counts.most_common() if member not in names]
    others = others[:MOST_MEMBERS]
    clusters = _clusters(_likeness([neighbours[member] for member in others])) if others else []
    patterns, labels = list[Pattern](), set(taken)
    for members in (*([others[n] for n in sorted(own)] for own in clusters), list(names)):
        if len({word for word, _ in members}) >= FEWEST_WORDS:
            label = _new_label(("name",) if members[0] in names else members[0][1], labels)
            labels.add(label)
            patterns += _patterns(label, members, counts)
    return tuple(patterns)


def _members(
    bitext: Bitext, links: Links, closed: ClosedWords
) -> tuple[Counter[Member], dict[Member, Neighbours]]:
    """A sentence that repeats counts once."""
    counts = Counter[Member]()
    neighbours: dict[Member, Neighbours] = defaultdict(Counter)
    first_of = {tuple(source): n for n, source in reversed(list(enumerate(bitext.sources)))}
    seen = Counter(source[slice(*span)] for source in first_of for span in _spans(len(source)))
    for number in sorted(first_of.values()):
        source, target = ("", *bitext.sources[number], ""), ("", *bitext.targets[number], "")
        own = [(i + 1, j + 1) for i, j in links.row(number)]
        for start, end in _spans(len(source) - 1, 1):
            if _is_unit(source[start:end], seen, closed) and (span := _own_target(own, start, end)):
                counts[member := (source[start:end], target[slice(*span)])] += 1
                around = source[start - 1], source[end], target[span[0] - 1], target[span[1]]
                neighbours[member].update(enumerate(around))
    usual = {member: n for member, n in counts.items() if n >= LEAST_SHARE * seen[member[0]]}
    return Counter(usual), neighbours


def _spans(end: int, start: int = 0) -> Iterator[tuple[int, int]]:
    for first in range(start, end):
        yield from ((first, stop) for stop in range(first + 1, min(first + LONGEST_SIDE, end) + 1))


def _is_unit(words: Words, seen: Counter[Words], closed: ClosedWords) -> bool:
    """One word, or a phrase whose first and last word mostly stand in it: "air conditioning"."""
    ends = max(seen[words[:1]], seen[words[-1:]])
    is_fixed = len(words) == 1 or seen[words] >= max(FEWEST_OF_PHRASE, FIXED_SHARE * ends)
    return is_fixed and all(is_prose(word) and not closed.is_negation(word) for word in words)


def _own_target(links: Sequence[tuple[int, int]], start: int, end: int) -> tuple[int, int] | None:
    """The span of the words that are linked to these alone, if they stand together."""
    targets = {j for i, j in links if start <= i < end}
    if not targets or any(j in targets for i, j in links if not start <= i < end):
        return None
    first, stop = min(targets), max(targets) + 1
    return (first, stop) if stop - first == len(targets) <= LONGEST_SIDE else None


def _likeness(rows: Sequence[Neighbours]) -> Floats:
    """Cosines of the square roots of the counts, weighted by inverse document frequency."""
    spread = Counter(neighbour for row in rows for neighbour in row)
    columns = {each: n for n, each in enumerate(each for each in spread if spread[each] > 1)}
    vectors = np.zeros((len(rows), len(columns)), np.float32)
    for vector, row in zip(vectors, rows, strict=True):
        weights = np.sqrt(list(row.values())) * np.log([len(rows) / spread[each] for each in row])
        weights /= max(float(np.linalg.norm(weights)), 1e-9)
        for neighbour, weight in zip(row, weights.tolist(), strict=True):
            if neighbour in columns:
                vector[columns[neighbour]] = weight
    # Rounded, so that the order of a threaded sum decides no merge.
    likeness: Floats = (vectors.astype(np.float64) @ vectors.T).round(5).astype(np.float32)
    return likeness


def _clusters(likeness: Floats) -> list[list[int]]:
    clusters = [[number] for number in range(len(likeness))]
    np.fill_diagonal(likeness, -1)
    while likeness.flat[best := int(likeness.argmax())] > LEAST_LIKENESS:
        kept, gone = divmod(best, len(likeness))
        sizes = [len(clusters[kept]), len(clusters[gone])]
        likeness[kept] = likeness[:, kept] = np.average(likeness[[kept, gone]], 0, sizes)
        likeness[gone] = likeness[:, gone] = likeness[kept, kept] = -1
        clusters[kept], clusters[gone] = clusters[kept] + clusters[gone], []
    return list(filter(None, clusters))


def _new_label(words: Sequence[str], taken: Collection[str]) -> str:
    name = PREFIX + re.sub(r"\W", "", folded(max(words, key=len))).upper()
    return next(each for n in count(1) if (each := name + str(n) * (n > 1)) not in taken)


def _patterns(label: str, members: Sequence[Member], counts: Mapping[Member, int]) -> list[Pattern]:
    totals: Counter[tuple[str, ...]] = Counter()
    for member in members:
        totals[member[1]] += counts[member]
    return [
        Pattern(label, source, target, float(f"{counts[source, target] / totals[target]:.3g}"))
        for source, target in members
    ]
