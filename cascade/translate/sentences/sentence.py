"""The source on its way to the search: first a `Segment`, and at last a `Sentence`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cascade.search.constraints import Constraints
from cascade.search.encoding import Task
from cascade.search.offers import Offer
from cascade.text.markup.enclosures import Enclosure
from cascade.text.tokenizer import Tokens
from cascade.translate.request import Request
from cascade.translate.sentences.matches import Match
from cascade.translate.sentences.readings import Readings


class Structure(NamedTuple):
    """A segment's pairs of marks, and the tokens that start its later sentences or columns."""

    enclosures: Sequence[Enclosure]
    walls: Sequence[int]


@dataclass(slots=True, eq=False)
class Segment:
    """The source of a request, or a stretch of it that a transform has cut out or rewritten."""

    request: Request
    text: str
    tokens: Tokens
    typed: str = ""  # The part of the request's prefix or wanted text that translates this stretch.
    keeps_breaks: bool = False  # It is a message with line breaks, tabs or spaces at its ends.
    structure: Structure | None = None  # `SentenceBuilder.structure` finds it when it is needed.
    depth: int = 0  # This many transforms have cut the source to give this stretch.
    slips: tuple[tuple[str, str], ...] = ()  # Each is what was written, and what is read instead.

    @property
    def prefix(self) -> str:
        return self.typed if self.request.prefix else ""


@dataclass(slots=True, eq=False)
class Sentence:
    """A segment as it is searched: its lattice, its constraints and the edges offered for it."""

    segment: Segment
    readings: Readings
    constraints: Constraints
    ruled: Sequence[Match]  # These matches use a person's rule.
    offers: Sequence[Offer] = ()
    # What requirements have asked the sources of edges to supply, such as a glossary's terms.
    demands: frozenset[object] = frozenset()
    protected_words: frozenset[str] = frozenset()  # No typed word may take the place of these.

    @property
    def task(self) -> Task:
        return Task(self.readings.arcs, self.constraints, self.offers)
