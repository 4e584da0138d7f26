"""A base class for sequences that make each item only when it is asked for."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import TypeVar, overload

Item = TypeVar("Item")


class LazySequence(Sequence[Item]):
    """A sequence that is defined by `__len__` and `_at`, and equals any with the same items."""

    @abstractmethod
    def _at(self, number: int) -> Item: ...

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    @overload
    def __getitem__(self, place: int) -> Item: ...
    @overload
    def __getitem__(self, place: slice) -> Sequence[Item]: ...
    def __getitem__(self, place: int | slice) -> Item | Sequence[Item]:
        numbers = range(len(self))[place]
        return self._at(numbers) if isinstance(numbers, int) else list(map(self._at, numbers))
