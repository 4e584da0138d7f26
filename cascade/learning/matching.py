"""Finds the stretches of a sentence that corrections have too: word for word, or with gaps.

Only the latest few places of each phrase are looked at, so the work does not grow with the number
of corrections.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from rapidfuzz.distance import Indel

from cascade.grammar.symbols import label_of
from cascade.learning.examples import Example, Span
from cascade.search.lattice import Arc
from cascade.search.offers import Opening

INDEXED, LONGEST = 3, 40  # symbols of a phrase
SAMPLE, SEARCHED = 10, 300  # of the latest places
NEAREST, MOST_GAPS, LONGEST_GAP = 4, 2, 12

Place = tuple[Example, int]


class Piece(NamedTuple):
    """A step through the sentence's lattice, under the key by which examples know it."""

    key: str
    part: Arc | Opening


class Sighting(NamedTuple):
    """Where an example has a source side."""

    example: Example
    span: Span
    gaps: tuple[Span, ...] = ()


class Found(NamedTuple):
    """A source side in the sentence, and its sightings, the latest first."""

    pieces: tuple[Piece, ...]
    sightings: list[Sighting]


class Index:
    def __init__(self) -> None:
        self._places: dict[tuple[str, ...], list[Place]] = defaultdict(list)

    def add(self, example: Example, only_labelled: bool) -> None:
        """`only_labelled` is for a correction's second example, which has the grammar's slots."""
        source, places = example.source, self._places
        for start in range(len(source)):
            place = example, start
            for end in range(start + 1, min(start + INDEXED, len(source)) + 1):
                keys = source[start:end]
                if not only_labelled or len(keys) == INDEXED or _has_category(keys):
                    places[keys].append(place)

    def phrases(self, pieces: Sequence[Piece]) -> Iterator[Found]:
        leaving = defaultdict(list)
        for piece in pieces:
            leaving[piece.part.start].append(piece)
        waiting: list[tuple[tuple[Piece, ...], list[Place]]] = [((each,), []) for each in pieces]
        while waiting:
            path, places = waiting.pop()
            size, key = len(path), path[-1].key
            if size <= INDEXED:
                places = self._places.get(tuple(piece.key for piece in path), [])[-SEARCHED:]
            else:
                places = [p for p in places if p[0].source[p[1] + size - 1 : p[1] + size] == (key,)]
            if size > 1 or isinstance(path[0].part, Arc):
                latest = islice(_once_each(places), SAMPLE)
                if sightings := [Sighting(own, (start, start + size)) for own, start in latest]:
                    yield Found(path, sightings)
            # The words before a category's slot may be known only from its own example.
            if (places or size < INDEXED) and size < LONGEST:
                waiting += (((*path, piece), places) for piece in leaving[path[-1].part.end])


def _has_category(keys: Sequence[str]) -> bool:
    return any(label_of(key) not in (None, "*") for key in keys)


def _once_each(places: Sequence[Place]) -> Iterator[Place]:
    """The latest first. A correction's two examples count as one."""
    last = None
    for example, start in reversed(places):
        if last is None or last.age != example.age or last is example:
            last = example
            yield example, start


def nearest(found: Sequence[Found]) -> list[Example]:
    """Those that share the most words with the sentence, for their length."""
    shared: dict[Example, set[int]] = defaultdict(set)
    for _, sightings in found:
        for example, span, _ in sightings:
            shared[example].update(range(*span))
    scores = {e: (len(own) ** 2 / len(e.source), e.age) for e, own in shared.items()}
    return sorted(scores, key=scores.__getitem__)[-NEAREST:]


def with_gaps(path: Sequence[Piece], example: Example) -> Iterator[Found]:
    """Stretches that are the example's but for a few phrases, which become gaps (§3.1.1)."""
    units = _units([piece.key for piece in path], example.source)
    for first in range(len(units)):
        pieces, gaps = list[Piece](), list[Span]()
        for is_same, own, theirs in units[first:]:
            if is_same:
                pieces += path[slice(*own)]
            elif 0 < own[1] - own[0] <= LONGEST_GAP and example.projection(*theirs):
                opening = Opening(path[own[0]].part.start, path[own[1] - 1].part.end)
                pieces.append(Piece("", opening))
                gaps.append(theirs)
            else:
                break
            if len(gaps) > MOST_GAPS:
                break
            if 0 < len(gaps) < len(pieces):
                span = units[first][2][0], theirs[1]
                yield Found(tuple(pieces), [Sighting(example, span, tuple(gaps))])


def _units(ours: Sequence[str], theirs: Sequence[str]) -> list[tuple[bool, Span, Span]]:
    """Stretches that are the same and stretches that differ, in turn."""
    units, i, j = [], 0, 0
    for start, other, size in Indel.opcodes(ours, theirs).as_matching_blocks():
        if start > i or other > j:
            units.append((False, (i, start), (j, other)))
        i, j = start + size, other + size
        if size:
            units.append((True, (start, i), (other, j)))
    return units
