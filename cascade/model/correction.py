"""A pair that a model or a translator has learned since it was trained."""

from collections.abc import Iterable
from typing import NamedTuple

from cascade.formats.pairs import Message, Pair, notes_of


class LabelledSpan(NamedTuple):
    """Source tokens that a category of the grammar reads, and the target tokens that it writes."""

    label: str
    start: int
    end: int
    first_target: int
    target_end: int


class Analysis(NamedTuple):
    """The word links and category spans of a pair. `digest` identifies the tokens they refer to."""

    digest: int
    links: tuple[tuple[int, int], ...]
    spans: tuple[LabelledSpan, ...]


class Correction(Message):
    """A (source, target) tuple, with its `number` and the `time` at which a model stored it."""

    number: int = 0
    time: str = ""
    _stamp: int = 0  # The time in nanoseconds tells it from all others, also in another model.
    _analysis: Analysis | None = None
    # Among `training_pairs`, it remembers the pairs that it stands for, each with its place.
    _replaced: tuple[tuple[int, Pair], ...] | None = None


def entry_of(pair: Pair) -> tuple[object, ...]:
    """Return the pair's key, its source and notes. A later pair replaces one with the same key."""
    return pair[0], *notes_of(pair)


def latest_corrections(corrections: Iterable[Correction]) -> list[Correction]:
    latest = {entry_of(each): each for each in corrections}
    return sorted(latest.values(), key=lambda each: each.number)
