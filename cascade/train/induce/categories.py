"""Induces categories of words and phrases that fill the same slots: weekdays, numbers, names.

A member is a source word or a fixed phrase, with the target words that are linked to it alone.
Members are alike if they have the same neighbours on both sides, and are grouped by average-linkage
clustering. A dictionary and files of forms confirm members, keep the parts of speech apart, and add
members that the corpus lacks.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import chain, count

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.words.links import Links
from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Pattern
from cascade.grammar.written_words import WrittenWords
from cascade.settings.training import InductionSettings
from cascade.support.arrays import Floats
from cascade.text.closed_words import ClosedWords
from cascade.text.markup.conservation import is_prose
from cascade.text.spelling import folded
from cascade.train.induce.knowledge import Knowledge, Member
from cascade.train.mending.proposals import Words

PREFIX = "LIKE_"
_UNSEEN = 0.1  # This is the probability of a member that the corpus lacks.

Neighbours = Counter[tuple[int, str]]


def induce_categories(
    bitext: Bitext,
    links: Links,
    given: Grammar,
    closed: ClosedWords,
    knowledge: Knowledge,
    settings: InductionSettings,
) -> tuple[Pattern, ...]:
    """Return the categories, named after their commonest members, of words that `given` lacks."""
    written = WrittenWords(given)

    def is_free(member: Member) -> bool:
        return not any(word in written for word in member[0])

    counts, neighbours = _members(bitext, links, closed, settings)
    counts = Counter({member: times for member, times in counts.items() if is_free(member)})
    names = {m: None for m in counts if m[1] == m[0] and m[0][0][0].isupper()}
    others = [member for member, _ in counts.most_common() if member not in names]
    others = _sure(others, bitext, knowledge, settings)[: settings.most_members]
    cosines = _similarities([neighbours[member] for member in others])
    kinds = np.array([knowledge.part_of_speech(member) for member in others])
    cosines[(kinds[:, None] != kinds) & (kinds[:, None] != "") & (kinds != "")] = -1
    clusters = _clusters(cosines, settings.least_similarity) if others else []
    patterns, labels = list[Pattern](), set(given.level_of)
    for members in (*([others[n] for n in sorted(own)] for own in clusters), list(names)):
        if len({word for word, _ in members}) >= settings.fewest_words:
            label = _new_label(("name",) if members[0] in names else members[0][1], labels)
            labels.add(label)
            patterns += _patterns(label, members, counts)
            more = () if members[0] in names else knowledge.relatives_of(members)
            patterns += (Pattern(label, *member, _UNSEEN) for member in more if is_free(member))
    return tuple(patterns)


def _sure(
    members: Sequence[Member], bitext: Bitext, knowledge: Knowledge, settings: InductionSettings
) -> list[Member]:
    """Leave out the wrong links: a target must hold the word that goes best with its source."""
    pairs = dict(zip(map(tuple, bitext.sources), map(frozenset, bitext.targets), strict=True))
    sources, times = {source for source, _ in members}, Counter[Words]()
    beside: dict[Words, Counter[str]] = defaultdict(Counter)
    for words, targets in pairs.items():
        spans = _spans(0, len(words), settings.longest_member)
        for source in sources.intersection(words[slice(*span)] for span in spans):
            times[source] += 1
            beside[source].update(targets)
    in_all = Counter(chain.from_iterable(pairs.values()))

    def is_sure(source: Words, target: Words) -> bool:
        dice = {
            w: n / (times[source] + in_all[w]) for w, n in beside[source].items() if is_prose(w)
        }
        is_best = max(dice.get(word, 0) for word in target) >= max(dice.values(), default=1)
        is_whole = min(beside[source][word] for word in target) > 1
        return is_best and is_whole

    return [member for member in members if knowledge.confirms(member) or is_sure(*member)]


def _members(
    bitext: Bitext, links: Links, closed: ClosedWords, settings: InductionSettings
) -> tuple[Counter[Member], dict[Member, Neighbours]]:
    """Count the members and their neighbouring words. A sentence that repeats counts once."""
    counts = Counter[Member]()
    neighbours: dict[Member, Neighbours] = defaultdict(Counter)
    first_of = {tuple(source): n for n, source in reversed(list(enumerate(bitext.sources)))}
    longest = settings.longest_member
    seen = Counter(s[slice(*span)] for s in first_of for span in _spans(0, len(s), longest))
    for number in sorted(first_of.values()):
        source, target = ("", *bitext.sources[number], ""), ("", *bitext.targets[number], "")
        own = [(i + 1, j + 1) for i, j in links.row(number)]
        for start, end in _spans(1, len(source) - 1, longest):
            is_unit = _is_unit(source[start:end], seen, closed, settings)
            if is_unit and (span := _own_target(own, start, end)) and span[1] - span[0] <= longest:
                counts[member := (source[start:end], target[slice(*span)])] += 1
                around = source[start - 1], source[end], target[span[0] - 1], target[span[1]]
                neighbours[member].update(enumerate(around))
    usual = {m: n for m, n in counts.items() if n >= settings.least_member_share * seen[m[0]]}
    return Counter(usual), neighbours


def _spans(start: int, end: int, longest: int) -> Iterator[tuple[int, int]]:
    for first in range(start, end):
        yield from ((first, stop) for stop in range(first + 1, min(first + longest, end) + 1))


def _is_unit(
    words: Words, seen: Counter[Words], closed: ClosedWords, settings: InductionSettings
) -> bool:
    """Return whether the words are one word or a fixed phrase, such as "air conditioning"."""
    least = settings.fixed_share * max(seen[words[:1]], seen[words[-1:]])
    is_fixed = len(words) == 1 or seen[words] >= max(settings.least_phrase_count, least)
    return is_fixed and all(is_prose(word) and not closed.is_negation(word) for word in words)


def _own_target(links: Sequence[tuple[int, int]], start: int, end: int) -> tuple[int, int] | None:
    """Return the span of target words that are linked to this span alone, if it has no holes."""
    targets = {j for i, j in links if start <= i < end}
    if not targets or any(j in targets for i, j in links if not start <= i < end):
        return None
    first, stop = min(targets), max(targets) + 1
    return (first, stop) if stop - first == len(targets) else None


def _similarities(rows: Sequence[Neighbours]) -> Floats:
    """Return the cosines of the counts' square roots, weighted by inverse document frequency."""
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
    similarity: Floats = (vectors.astype(np.float64) @ vectors.T).round(5).astype(np.float32)
    return similarity


def _clusters(similarity: Floats, least: float) -> list[list[int]]:
    clusters = [[number] for number in range(len(similarity))]
    np.fill_diagonal(similarity, -1)
    while similarity.flat[best := int(similarity.argmax())] > least:
        kept, gone = divmod(best, len(similarity))
        sizes = [len(clusters[kept]), len(clusters[gone])]
        similarity[kept] = similarity[:, kept] = np.average(similarity[[kept, gone]], 0, sizes)
        similarity[gone] = similarity[:, gone] = similarity[kept, kept] = -1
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
