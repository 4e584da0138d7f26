"""What `explain` finds out about a translation."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from cascade.search.results.derivation import Link, Step
from cascade.translate.translation import Doubt

Verdict = Literal["same", "lost", "tied", "overruled", "pruned", "words", "order"]


class Share(NamedTuple):
    """What a feature adds to the score: minus its value times its weight."""

    feature: str
    value: float
    weight: float
    share: float


class GraphEdge(NamedTuple):
    """An edge of the translation graph, between two positions of the source."""

    start: int
    end: int
    text: str
    category: str  # empty for a word of the source
    score: float  # of its steps, without the language models
    is_best: bool


class Hint(NamedTuple):
    advice: str
    line: str  # for a `.grm` file


class Effect(NamedTuple):
    """A training pair whose right translation a line would change."""

    source: str
    before: str
    after: str


class Effects(NamedTuple):
    """The number of other training pairs that a line applies to, and what it does to them."""

    pairs: int = 0
    changes: tuple[Effect, ...] = ()


class Mending(NamedTuple):
    """`shorter` has the words of a line that would mend this sentence too, but change others.

    `general` is a line with slots that mends it too, with the number of other pairs that it suits.
    """

    hint: Hint | None = None
    effects: Effects | None = None  # None without training pairs
    shorter: tuple[str, Effects] | None = None
    general: tuple[str, int] | None = None


@dataclass(frozen=True)
class Wanted:
    """Why another text is not the translation. Without a derivation, `score` is None."""

    text: str
    verdict: Verdict
    reason: str
    score: float | None = None
    steps: tuple[Step, ...] = ()
    shares: tuple[Share, ...] = ()
    missing: tuple[str, ...] = ()


@dataclass(frozen=True)
class LineFindings:
    """All that the reports show."""

    sentence: str
    translation: str
    score: float
    steps: tuple[Step, ...] = field(repr=False)
    shares: tuple[Share, ...] = field(repr=False)
    links: tuple[Link, ...] = field(repr=False)
    wanted: Wanted | None = field(repr=False)
    mending: Mending = field(repr=False)
    _edges: tuple[GraphEdge, ...] = field(repr=False)
    doubts: tuple[Doubt, ...] = field(default=(), repr=False)
    # The slips that were mended before the search: what was written, and what was read.
    slips: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    # What a `rewrite` rule made of the words of the steps: each stretch, before and after.
    rewrites: tuple[tuple[str, str], ...] = field(default=(), repr=False)

    @property
    def hint(self) -> Hint | None:
        return self.mending.hint
