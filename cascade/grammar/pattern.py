"""The statements of a grammar: patterns with their slots, edits, values and test cases."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from cascade.support.errors import Place
from cascade.text.glue import GLUE

# The label of `@*`, a slot that takes any stretch of words, however it is translated.
ANY = "*"
LATER_OPTION = 0.999  # Of the free choices in a target, the first wins unless a model knows better.

# A `forward` line is left out when its grammar is reversed, and a `backward` one is used only then.
Direction = Literal["", "forward", "backward"]


@dataclass(frozen=True)
class Slot:
    """A place for a lower category. `index` counts the slots of the source side from 0."""

    label: str
    index: int


@dataclass(frozen=True)
class Either:
    """`@(a|b c)` on a source side: any one of these rows of words, which may be empty."""

    options: tuple[tuple[str, ...], ...]


Symbol = str | Slot | Either


@dataclass(frozen=True)
class Pattern:
    """`@label # source # target # probability`, where the probability is p(source|target).

    `at_start` (`@^`) and `at_end` (`@$`) tie the source side to the ends of the sentence.
    The target may lack a slot of the source, or have it twice. `GLUE` may stand for a word.
    """

    label: str
    source: tuple[Symbol, ...]
    target: tuple[Symbol, ...]
    probability: float = 1.0
    at_start: bool = False
    at_end: bool = False
    place: Place | None = field(default=None, compare=False)
    direction: Direction = ""

    @property
    def slots(self) -> tuple[Slot, ...]:
        return tuple(symbol for symbol in self.source if isinstance(symbol, Slot))


@dataclass(frozen=True)
class Edit:
    """One entry of the error model (Table 7.1).

    `insert`: the sentence may hold `word` where the pattern has nothing.
    `delete`: the pattern may hold `word` where the sentence has nothing.
    `substitute`: either of `word` and `other` may stand for the other.
    """

    kind: Literal["insert", "delete", "substitute"]
    word: str
    other: str | None
    probability: float
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Value:
    """`value @LABEL`: what this category writes is a number, date, time, sum or name."""

    label: str
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Trait:
    """What is special about an export.

    `rewrite`: it is no category, but runs over every translation.
    `unknown`: it reads only words that nothing else translates.
    """

    kind: Literal["rewrite", "unknown"]
    label: str
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Case:
    """A `test` line, or a `reject` line if `target` is None.

    A `backward` case is about the reversed grammar, which reads `source` and writes `target`.
    """

    label: str
    source: tuple[str, ...]
    target: tuple[str, ...] | None
    place: Place | None = field(default=None, compare=False)
    direction: Direction = ""


@dataclass(frozen=True)
class Assertion:
    """The outcome of a call to `AssertEqual`, `AssertEmpty` or `AssertNull`."""

    place: Place
    function: str
    expected: str
    actual: str
    passed: bool


def is_private(label: str) -> bool:
    """A category such as `@_HOUR` only fills slots; it never is a segment of its own."""
    return label.startswith("_")


def words_in(side: Iterable[Symbol]) -> Iterator[str]:
    """All that it could read or write, of every alternative."""
    for symbol in side:
        if isinstance(symbol, Either):
            yield from (word for option in symbol.options for word in option)
        elif isinstance(symbol, str):
            yield symbol


def is_plain(pattern: Pattern) -> bool:
    """Whether it reads just words, as the entry of a lexicon does."""
    return all(isinstance(symbol, str) and symbol != GLUE for symbol in pattern.source)


def is_needed(symbol: Symbol) -> bool:
    return symbol != GLUE and not (isinstance(symbol, Either) and () in symbol.options)


def can_match(side: Sequence[Symbol]) -> bool:
    """Whether this may be a source side: it is not empty, and cannot be a lone `@*`."""
    needed = list(filter(is_needed, side))
    return bool(side) and not (len(needed) == 1 and getattr(needed[0], "label", "") == ANY)
