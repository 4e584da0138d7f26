"""Learns how a corpus consistently rewrites numbers, signs, quotes and brackets."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from cascade.align.bitext import Bitext
from cascade.align.words.links import Links
from cascade.settings.training import RenderingSettings
from cascade.text.markup.conservation import (
    SENTENCE_ENDS,
    STOPS,
    Conservation,
    Rendering,
    guard_of,
    may_render,
)
from cascade.text.markup.enclosures import find_enclosures, is_styling
from cascade.text.tokenizer import spaced

Words = tuple[str, ...]

_SIGNS = "%‰§#&*@/\\-−_"


class _Place(NamedTuple):
    pair: int
    written: Words | None  # None where the word was kept
    neighbours: frozenset[str]


def learn_conservation(
    given: Conservation, bitext: Bitext, links: Links, settings: RenderingSettings
) -> Conservation:
    """Return `given` with the renderings, the quotes and the final stops of the corpus."""
    rows = zip(map(tuple, bitext.sources), map(tuple, bitext.targets), strict=True)
    distinct = {pair: number for number, pair in enumerate(rows)}
    guarded = set(filter(guard_of, bitext.symbols.words))
    marked = {p: n for p, n in distinct.items() if not all(map(guarded.isdisjoint, p))}
    places: dict[str, list[_Place]] = defaultdict(list)
    for (source, target), number in marked.items():
        for word, place in _places(source, target, links.row(number), number):
            places[word].append(place)
    counts = Counter(word for source, _ in distinct for word in source if word in places)
    renderings = (
        each
        for word, own in places.items()
        for each in _consistent(word, own, counts[word], settings)
    )
    stopped = [pair for pair in distinct if pair[0][-1] in STOPS or pair[1][-1] in STOPS]
    matching = sum(all(side[-1] in SENTENCE_ENDS for side in pair) for pair in stopped)
    return replace(
        given,
        renderings=tuple(sorted({*renderings, *_other_ends(list(distinct), settings)})),
        enclosures=_enclosures(list(marked), settings.least_pairs_for_marks),
        keeps_stops=matching >= settings.matching_stops * len(stopped),
    )


def _places(
    source: Words, target: Words, links: Sequence[tuple[int, int]], pair: int
) -> Iterator[tuple[str, _Place]]:
    """Yield what a pair writes for each number or mark, and for each word that becomes one."""
    source_guards, target_guards = set(map(guard_of, source)), set(map(guard_of, target))
    linked = defaultdict(list)
    for position, other in sorted(links):
        linked[position].append(target[other])
    for position, word in enumerate(source):
        written: Words | None = tuple(linked[position])
        if guard_of(word) is None:
            written = tuple(
                w for w in linked[position] if guard_of(w) not in source_guards | {None}
            )
            if not written:
                continue
        elif word in target:
            written = None
        elif guard_of(word) in target_guards:
            written = (next(other for other in target if guard_of(other) == guard_of(word)),)
        beside = source[max(position - 1, 0) : position] + source[position + 1 : position + 2]
        yield word, _Place(pair, written, frozenset(filter(str.isalpha, beside)))


def _consistent(
    word: str, places: list[_Place], count: int, settings: RenderingSettings
) -> Iterator[Rendering]:
    """Yield the renderings of a word that enough pairs agree on, perhaps beside one neighbour."""
    by_written: dict[Words, dict[int, _Place]] = defaultdict(dict)
    for place in places:
        if place.written is not None:
            by_written[place.written][place.pair] = place
    for written, by_pair in by_written.items():
        is_mark = _is_mark(word) and all(map(_is_mark, written))
        is_respelled = [guard_of(word)] == [*map(guard_of, written)]
        is_harmless = written and (is_mark or is_respelled)
        least = settings.least_pairs_for_marks if is_harmless else settings.least_pairs
        if len(by_pair) < least or not may_render(word, written) or not (written or is_mark):
            continue
        shared = frozenset.intersection(*(place.neighbours for place in by_pair.values()))
        # 14 is 2 in "14 Uhr", but nowhere else.
        changes_digits = not is_respelled and _has_digits([word]) and _has_digits(written)
        share = settings.least_share if written else settings.least_share_dropped
        if not (is_mark or is_respelled) and (shared or changes_digits):
            for neighbour in shared:
                there = sum(neighbour in place.neighbours for place in places)
                if len(by_pair) >= share * (there if guard_of(word) else count):
                    yield Rendering(word, written, neighbour)
        elif len(by_pair) >= share * count:
            yield Rendering(word, written)


def _other_ends(
    pairs: Sequence[tuple[Words, Words]], settings: RenderingSettings
) -> Iterator[Rendering]:
    """Yield the final marks that the corpus sometimes exchanges, such as "." for "?"."""
    ends = Counter((source[-1], target[-1]) for source, target in pairs)
    totals = Counter(source[-1] for source, _ in pairs)
    for (end, other), count in ends.items():
        is_usual = count >= max(settings.least_pairs, settings.least_share_of_ends * totals[end])
        if is_usual and end != other and {end, other} <= SENTENCE_ENDS:
            yield Rendering(end, (other,))


def _is_mark(word: str) -> bool:
    return all(unicodedata.category(c)[0] == "P" and c not in _SIGNS for c in word)


def _has_digits(words: Sequence[str]) -> bool:
    return any(map(str.isdigit, "".join(words)))


def _enclosures(
    pairs: Sequence[tuple[Words, Words]], least: int
) -> dict[tuple[str, str], tuple[str, str]]:
    """Map each pair of quotes or brackets to the other pair that the corpus mostly uses for it."""
    seen: dict[tuple[str, str], Counter[tuple[str, str]]] = defaultdict(Counter)
    for pair in pairs:
        source, target = map(_marks, pair)
        if len(source) == len(target):
            for marks, others in zip(source, target, strict=True):
                seen[marks][marks if marks in target else others] += 1
    return {
        marks: others
        for marks, counts in seen.items()
        for others, count in counts.most_common(1)
        if others != marks and count >= max(least, counts.total() / 2)
    }


def _marks(tokens: Words) -> list[tuple[str, str]]:
    ends = ((tokens[e[0]], tokens[e[-1]]) for e in find_enclosures(spaced(tokens)))
    return [pair for pair in ends if not any(map(is_styling, pair))]
