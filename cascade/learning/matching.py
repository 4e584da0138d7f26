"""Finds the phrases of a sentence that occur in corrections, word for word or with gaps.

Only a phrase's most recent occurrences are read, so more corrections do not take more time.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from cascade.grammar.pattern import ANY
from cascade.grammar.symbols import label_of
from cascade.learning.examples import Example, Span
from cascade.learning.shelf import Shelf, Table
from cascade.search.lattice import Arc
from cascade.search.offers import Opening
from cascade.settings.learning import LearningSettings

ORDER = 3  # The index holds n-grams up to this length. Longer phrases filter their occurrences.

_JOINT = "\x1f"  # It stands between the keys of an n-gram. It is white space, and so in no word.

# A position is one number, which sorts by time, then by whether the example is labelled, and then
# by the start in its source. An n-gram has its positions in that order.
_LABELLED, _TIME = 1 << 31, 1 << 32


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

    def __init__(
        self, settings: LearningSettings, shelf: Shelf, example_at: Callable[[int, bool], Example]
    ) -> None:
        """`example_at` gives the plain or the labelled example of a time, always as one object."""
        self._settings, self._example_at = settings, example_at
        self._positions = shelf.lists("positions")
        self._removed: Table[set[int]] = shelf.table("removed times", set)

    def add(self, example: Example, is_labelled: bool) -> None:
        """Index an example. A labelled one skips the short n-grams that its plain twin has too."""
        first = example.time * _TIME + is_labelled * _LABELLED
        for size in range(1, ORDER + 1):
            ngrams = zip(*[example.source[start:] for start in range(size)], strict=False)
            found: Iterable[tuple[int, tuple[str, ...]]] = enumerate(ngrams, first)
            if is_labelled and size < ORDER:
                found = [each for each in found if {*map(label_of, each[1])} - {None, ANY}]
            self._positions.append([(_JOINT.join(keys), position) for position, keys in found])

    def remove(self, time: int) -> None:
        """Take out the examples of one correction."""
        self._removed[""] |= {time}

    def examples_with(self, key: str) -> Iterator[Example]:
        """Yield the examples that have a word, the most recent first."""
        return map(self._example_of, self._backwards(self._positions[key]))

    def _backwards(self, positions: Sequence[int]) -> Iterator[int]:
        """Yield the positions from the last to the first, but for those that were removed."""
        if removed := self._removed[""]:
            return (each for each in reversed(positions) if each // _TIME not in removed)
        return reversed(positions)

    def _example_of(self, position: int) -> Example:
        return self._example_at(position // _TIME, bool(position & _LABELLED))

    def phrases(self, symbols: Sequence[Symbol]) -> Iterator[PhraseMatch]:
        """Yield each path through the lattice `symbols` that some example has word for word."""
        leaving, settings = defaultdict(list), self._settings
        for symbol in symbols:
            leaving[symbol.part.start].append(symbol)
        waiting: list[tuple[tuple[Symbol, ...], list[int]]] = [((s,), []) for s in symbols]
        while waiting:
            path, found = waiting.pop()
            size, ngram = len(path), _JOINT.join([symbol.key for symbol in path[-ORDER:]])
            last = self._positions[ngram]
            if size <= ORDER:
                found = list(islice(self._backwards(last), settings.searched_occurrences))
            else:  # The phrase goes on where its last n-gram stands.
                found = [each for each in found if _holds(last, each + size - ORDER)]
            if found and (size > 1 or isinstance(path[0].part, Arc)):
                sample = islice(_of_one_twin(found), settings.sampled_occurrences)
                starts = ((self._example_of(each), each % _LABELLED) for each in sample)
                if occurrences := [Occurrence(own, (start, start + size)) for own, start in starts]:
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


def _holds(positions: Sequence[int], wanted: int) -> bool:
    place = bisect_left(positions, wanted)
    return place < len(positions) and positions[place] == wanted


def _of_one_twin(positions: Sequence[int]) -> Iterator[int]:
    """Yield the positions from only the first given of the two examples of each correction."""
    last = -1
    for position in positions:
        if position // _TIME != last // _TIME or position // _LABELLED == last // _LABELLED:
            last = position
            yield position


def _diff(ours: Sequence[str], theirs: Sequence[str]) -> list[tuple[bool, Span, Span]]:
    """Split two sequences into blocks. Each says if it is equal, and has its span in both."""
    from rapidfuzz.distance import Indel

    blocks, i, j = [], 0, 0
    for start, other, size in Indel.opcodes(ours, theirs).as_matching_blocks():
        if start > i or other > j:
            blocks.append((False, (i, start), (j, other)))
        i, j = start + size, other + size
        if size:
            blocks.append((True, (start, i), (other, j)))
    return blocks
