"""Finds the phrases of a sentence that occur in corrections, word for word or with gaps.

Only a phrase's most recent occurrences are read, so more corrections do not take more time.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from rapidfuzz.distance import Indel

from cascade.grammar.pattern import ANY
from cascade.grammar.symbols import label_of
from cascade.learning.examples import Example, Span
from cascade.search.lattice import Arc
from cascade.search.offers import Opening
from cascade.settings.learning import LearningSettings

ORDER = 3  # The index holds n-grams up to this length. Longer phrases filter their occurrences.

Position = tuple[Example, int]


class Symbol(NamedTuple):
    """A word or a slot in the lattice of the sentence, with the key that it has in examples."""

    key: str
    part: Arc | Opening


class Occurrence(NamedTuple):
    """The source span at which an example has a phrase, and the spans in it that become gaps."""

    example: Example
    span: Span
    gaps: tuple[Span, ...] = ()


class PhraseMatch(NamedTuple):
    """A phrase of the sentence with its occurrences in the examples, the most recent first."""

    symbols: tuple[Symbol, ...]
    occurrences: list[Occurrence]


class ExampleIndex:
    """An inverted index from source n-grams to their positions in the examples."""

    def __init__(self, settings: LearningSettings) -> None:
        self._settings = settings
        self._positions: dict[tuple[str, ...], list[Position]] = defaultdict(list)

    def add(self, example: Example, is_labelled: bool) -> None:
        """Index an example. A labelled one skips the short n-grams that its plain twin has too."""
        for start, keys in _ngrams(example):
            if not is_labelled or len(keys) == ORDER or {*map(label_of, keys)} - {None, ANY}:
                self._positions[keys].append((example, start))

    def remove(self, example: Example) -> None:
        for _, keys in _ngrams(example):
            found, time = self._positions[keys], example.time
            del found[bisect_left(found, time, key=_time) : bisect_right(found, time, key=_time)]

    def examples_with(self, key: str) -> Iterator[Example]:
        """Yield the examples that have a word, the most recent first."""
        return (example for example, _ in reversed(self._positions.get((key,), [])))

    def phrases(self, symbols: Sequence[Symbol]) -> Iterator[PhraseMatch]:
        """Yield each path through the lattice `symbols` that some example has word for word."""
        leaving, settings = defaultdict(list), self._settings
        for symbol in symbols:
            leaving[symbol.part.start].append(symbol)
        waiting: list[tuple[tuple[Symbol, ...], list[Position]]] = [((s,), []) for s in symbols]
        while waiting:
            path, found = waiting.pop()
            size, key = len(path), path[-1].key
            if size <= ORDER:
                found = self._positions.get(tuple(symbol.key for symbol in path), [])
                found = found[-settings.searched_occurrences :]
            else:
                found = [p for p in found if p[0].source[p[1] + size - 1 : p[1] + size] == (key,)]
            if size > 1 or isinstance(path[0].part, Arc):
                sample = islice(_most_recent_first(found), settings.sampled_occurrences)
                if occurrences := [Occurrence(own, (start, start + size)) for own, start in sample]:
                    yield PhraseMatch(path, occurrences)
            # A short phrase without occurrences may still begin an n-gram of a labelled example.
            if (found or size < ORDER) and size < settings.longest_phrase:
                waiting += (((*path, symbol), found) for symbol in leaving[path[-1].part.end])

    def gapped_phrases(
        self, matches: Sequence[PhraseMatch], paths: Sequence[Sequence[Symbol]]
    ) -> Iterator[PhraseMatch]:
        """Match `paths` with gaps against the examples that `matches` cover best (§3.1.1)."""
        covered: dict[Example, set[int]] = defaultdict(set)
        for _, occurrences in matches:
            for example, span, _ in occurrences:
                covered[example].update(range(*span))
        scores = {e: (len(own) ** 2 / len(e.source), e.time) for e, own in covered.items()}
        for example in sorted(scores, key=scores.__getitem__)[-self._settings.fuzzy_matches :]:
            for path in paths:
                yield from self._with_gaps(path, example)

    def _with_gaps(self, path: Sequence[Symbol], example: Example) -> Iterator[PhraseMatch]:
        """Yield the phrases that `path` shares with the example, with a gap for each difference."""
        blocks, settings = _diff([symbol.key for symbol in path], example.source), self._settings
        for first in range(len(blocks)):
            symbols, gaps = list[Symbol](), list[Span]()
            for is_equal, (start, end), theirs in blocks[first:]:
                if is_equal:
                    symbols += path[start:end]
                elif 0 < end - start <= settings.longest_gap and example.target_span(*theirs):
                    opening = Opening(path[start].part.start, path[end - 1].part.end)
                    symbols.append(Symbol("", opening))
                    gaps.append(theirs)
                else:
                    break
                if len(gaps) > settings.most_gaps:
                    break
                if 0 < len(gaps) < len(symbols):
                    span = blocks[first][2][0], theirs[1]
                    yield PhraseMatch(tuple(symbols), [Occurrence(example, span, tuple(gaps))])


def _ngrams(example: Example) -> Iterator[tuple[int, tuple[str, ...]]]:
    for start in range(len(example.source)):
        for end in range(start + 1, min(start + ORDER, len(example.source)) + 1):
            yield start, example.source[start:end]


def _time(position: Position) -> int:
    return position[0].time


def _most_recent_first(positions: Sequence[Position]) -> Iterator[Position]:
    """Yield the positions backwards, from only one of the two examples of each correction."""
    last = None
    for example, start in reversed(positions):
        if last is None or last.time != example.time or last is example:
            last = example
            yield example, start


def _diff(ours: Sequence[str], theirs: Sequence[str]) -> list[tuple[bool, Span, Span]]:
    """Split two sequences into blocks. Each says if it is equal, and has its span in both."""
    blocks, i, j = [], 0, 0
    for start, other, size in Indel.opcodes(ours, theirs).as_matching_blocks():
        if start > i or other > j:
            blocks.append((False, (i, start), (j, other)))
        i, j = start + size, other + size
        if size:
            blocks.append((True, (start, i), (other, j)))
    return blocks
