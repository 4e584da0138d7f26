"""The patterns of a large grammar, packed so that a start need not read them one by one.

What is `derived` from packed patterns is worked out once, and then comes from the cache. A long run
of plain entries is a part of its own, so that an edit elsewhere leaves that work standing.
"""

import hashlib
import pickle
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, chain, combinations, groupby
from typing import Any, TypeVar

from cascade.grammar.pattern import Pattern, is_plain
from cascade.support.disk.cache import remembered
from cascade.support.errors import Place
from cascade.support.sequences import LazySequence

Result = TypeVar("Result")

FEWEST_PACKED = 500  # Fewer patterns cost a start no more than the cache does.
SHORTEST_LEXICON = 5000
_BLOCK = 64


class _Patterns(LazySequence[Pattern]):
    """Patterns that equal, and hash like, the tuple of the same patterns."""

    def __hash__(self) -> int:
        return hash(tuple(self))


class PackedPatterns(_Patterns):
    """It unpacks a block of patterns when one of them is asked for."""

    def __init__(self, patterns: Sequence[Pattern], is_lexicon: bool = False) -> None:
        self.is_lexicon, self._length = is_lexicon, len(patterns)
        starts, digest = range(0, len(patterns), _BLOCK), hashlib.sha256()
        self._unpacked = {n: patterns[start : start + _BLOCK] for n, start in enumerate(starts)}
        self._blocks = []
        for block in self._unpacked.values():
            rows = list(map(_row, block))
            self._blocks.append(pickle.dumps(rows))
            digest.update(repr(rows).encode())  # Equal rows need not give equal pickles.
        self._digest = digest.hexdigest()

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_unpacked": {}}

    def __repr__(self) -> str:
        return f"<{self._length} patterns {self._digest}>"

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Pattern]:
        return chain.from_iterable(map(self._block, range(len(self._blocks))))

    def _at(self, number: int) -> Pattern:
        return self._block(number // _BLOCK)[number % _BLOCK]

    def _block(self, number: int) -> Sequence[Pattern]:
        if number not in self._unpacked:
            self._unpacked[number] = [_pattern(*row) for row in pickle.loads(self._blocks[number])]
        return self._unpacked[number]


class _Joined(_Patterns):
    """Parts of which at least one is a lexicon."""

    def __init__(self, parts: Sequence[Sequence[Pattern]]) -> None:
        self.parts, self._starts = parts, [0, *accumulate(map(len, parts))]

    def __repr__(self) -> str:
        return repr(self.parts)

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[Pattern]:
        return chain(*self.parts)

    def _at(self, number: int) -> Pattern:
        part = bisect_right(self._starts, number) - 1
        return self.parts[part][number - self._starts[part]]


def _row(pattern: Pattern) -> tuple[Any, ...]:
    """Plain tuples are pickled several times faster."""
    *fields, place, direction = vars(pattern).values()
    return *fields, direction, place and (place.file, place.line, place.column)


def _pattern(*row: Any) -> Pattern:
    label, source, target, probability, at_start, at_end, direction, place = row
    place = place and Place(*place)
    return Pattern(label, source, target, probability, at_start, at_end, place, direction)


def packed(patterns: Sequence[Pattern]) -> Sequence[Pattern]:
    """Packed if there are many, and else as a tuple."""
    if isinstance(patterns, _Patterns):
        return patterns
    runs = ((are_plain, tuple(run)) for are_plain, run in groupby(patterns, is_plain))
    parts: list[Sequence[Pattern]] = []
    for are_long, own in groupby(runs, lambda run: run[0] and len(run[1]) >= SHORTEST_LEXICON):
        part = tuple(chain.from_iterable(run for _, run in own))
        parts.append(PackedPatterns(part, are_long) if len(part) >= FEWEST_PACKED else part)
    return parts[0] if len(parts) == 1 else joined(parts)


def joined(pieces: Iterable[Sequence[Pattern]]) -> Sequence[Pattern]:
    """One after the other."""
    parts = [part for piece in pieces for part in parts_of(piece) if part]
    if len(parts) > 1 and any(map(is_lexicon, parts)):
        return _Joined(parts)
    if len(parts) == 1 and isinstance(parts[0], PackedPatterns):
        return parts[0]
    return derived_patterns("joined", parts, lambda: tuple(chain(*parts)))


def parts_of(patterns: Sequence[Pattern]) -> Sequence[Sequence[Pattern]]:
    return patterns.parts if isinstance(patterns, _Joined) else [patterns]


def is_lexicon(part: Sequence[Pattern]) -> bool:
    return isinstance(part, PackedPatterns) and part.is_lexicon


def derived(step: str, inputs: Sequence[object], make: Callable[[], Result]) -> Result:
    """The result of `make`, which depends on nothing but what the reprs of the `inputs` say."""
    if any(isinstance(each, _Patterns) for each in inputs):
        return remembered((step, *inputs), make)
    return make()


def derived_patterns(
    step: str, inputs: Sequence[object], make: Callable[[], Sequence[Pattern]]
) -> Sequence[Pattern]:
    """The same for patterns, which are packed in turn."""
    if any(isinstance(each, _Patterns) for each in inputs):
        return remembered((step, *inputs), lambda: packed(make()))
    return tuple(make())


def derived_words(
    find: Callable[[Sequence[Pattern]], Iterable[str]], patterns: Sequence[Pattern]
) -> frozenset[str]:
    """What a function of a module finds in each part."""

    def words(part: Sequence[Pattern]) -> list[str]:
        return derived(f"{find.__module__}.{find.__name__}", [part], lambda: list({*find(part)}))

    return frozenset().union(*map(words, parts_of(patterns)))


def changed_by_part(
    step: str,
    patterns: Sequence[Pattern],
    settings: object,
    change: Callable[[Sequence[Pattern]], Sequence[Pattern]],
) -> Sequence[Pattern]:
    """`change` depends on nothing but a part and the `settings`."""
    return joined(
        derived_patterns(step, [part, settings], partial(change, part))
        for part in parts_of(patterns)
    )


def distinct(patterns: Sequence[Pattern]) -> Sequence[Pattern]:
    """Each where it first stands."""
    if isinstance(patterns, _Patterns) and not _has_repeats(parts_of(patterns)):
        return patterns
    return derived_patterns("distinct", [patterns], lambda: list(dict.fromkeys(patterns)))


def _has_repeats(parts: Sequence[Sequence[Pattern]]) -> bool:
    """A lexicon is compared only with what shares a label with it."""

    def repeat(*own: Sequence[Pattern]) -> bool:
        return derived("repeats", own, lambda: len({*chain(*own)}) < sum(map(len, own)))

    groups = [[part] for part in parts if is_lexicon(part)]
    groups.append([part for part in parts if not is_lexicon(part)])
    labels = [{w for part in own for w in derived_words(_labels, part)} for own in groups]
    return any(repeat(*own) for own in groups) or any(
        labels[first] & labels[second] and repeat(*groups[first], *groups[second])
        for first, second in combinations(range(len(groups)), 2)
    )


def _labels(patterns: Sequence[Pattern]) -> Iterator[str]:
    return (pattern.label for pattern in patterns)
