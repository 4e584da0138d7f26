"""The patterns of a large grammar, packed so that a start need not read them one by one.

What is `derived` from packed patterns is worked out once, and then comes from the cache.
"""

import hashlib
import pickle
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any, TypeVar, overload

from cascade.grammar.pattern import Pattern
from cascade.support.errors import Place
from cascade.support.remembering import remembered

Result = TypeVar("Result")

FEWEST_PACKED = 500  # Fewer patterns cost a start no more than the cache does.
_BLOCK = 64


class PackedPatterns(Sequence[Pattern]):
    """It equals the tuple of its patterns, and unpacks a block of them when one is asked for."""

    def __init__(self, patterns: Sequence[Pattern]) -> None:
        self._length, starts = len(patterns), range(0, len(patterns), _BLOCK)
        self._unpacked = {n: patterns[start : start + _BLOCK] for n, start in enumerate(starts)}
        self._blocks = [pickle.dumps(list(map(_row, block))) for block in self._unpacked.values()]
        self._digest = hashlib.sha256(b"".join(self._blocks)).hexdigest()

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_unpacked": {}}

    def __repr__(self) -> str:
        return f"<{self._length} patterns {self._digest}>"

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Pattern]:
        return chain.from_iterable(map(self._block, range(len(self._blocks))))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple | PackedPatterns) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    @overload
    def __getitem__(self, place: int) -> Pattern: ...
    @overload
    def __getitem__(self, place: slice) -> Sequence[Pattern]: ...
    def __getitem__(self, place: int | slice) -> Pattern | Sequence[Pattern]:
        if isinstance(place, slice):
            return tuple(self)[place]
        block, within = divmod(range(self._length)[place], _BLOCK)
        return self._block(block)[within]

    def _block(self, number: int) -> Sequence[Pattern]:
        if number not in self._unpacked:
            self._unpacked[number] = [_pattern(*row) for row in pickle.loads(self._blocks[number])]
        return self._unpacked[number]


def _row(pattern: Pattern) -> tuple[Any, ...]:
    """Plain tuples are pickled several times faster."""
    *fields, place = vars(pattern).values()
    return *fields, place and (place.file, place.line, place.column)


def _pattern(*row: Any) -> Pattern:
    label, source, target, probability, at_start, at_end, place = row
    return Pattern(label, source, target, probability, at_start, at_end, place and Place(*place))


def packed(patterns: Sequence[Pattern]) -> Sequence[Pattern]:
    """Packed if there are many, and else as a tuple."""
    if isinstance(patterns, PackedPatterns):
        return patterns
    return PackedPatterns(patterns) if len(patterns) >= FEWEST_PACKED else tuple(patterns)


def derived(step: str, inputs: Sequence[object], make: Callable[[], Result]) -> Result:
    """The result of `make`, which depends on nothing but what the reprs of the `inputs` say."""
    if any(isinstance(each, PackedPatterns) for each in inputs):
        return remembered((step, *inputs), make)
    return make()


def derived_patterns(
    step: str, inputs: Sequence[object], make: Callable[[], Sequence[Pattern]]
) -> Sequence[Pattern]:
    """The same for patterns, which are packed in turn."""
    if any(isinstance(each, PackedPatterns) for each in inputs):
        return remembered((step, *inputs), lambda: packed(make()))
    return tuple(make())
