"""A line as the parts that are translated one by one."""

from collections.abc import Sequence
from dataclasses import dataclass

from cascade.search.constraints import Constraints
from cascade.search.encoding import Task
from cascade.search.lattice import Arc
from cascade.search.offers import Offer
from cascade.text.markup.accelerators import Accelerator
from cascade.text.tokenizer import Scanned
from cascade.translate.plan.alternatives import Readings
from cascade.translate.plan.slips import Slip
from cascade.translate.plan.values import Values
from cascade.translate.stored import Stored

_NO_VALUES = Values()


@dataclass(frozen=True)
class Sentence:
    """What the search needs. `scanned` has the tokens as they are written."""

    scanned: Scanned
    readings: Readings
    constraints: Constraints
    values: Values = _NO_VALUES
    offers: Sequence[Offer] = ()

    @property
    def arcs(self) -> list[Arc]:
        return self.readings.arcs

    @property
    def task(self) -> Task:
        return Task(self.arcs, self.constraints, self.offers)


@dataclass(frozen=True)
class Part:
    """A stretch of a line after its gap: a sentence to search, a stored one, or else a mark.

    The `gap` is None where the target language decides it.
    """

    gap: str | None
    source: str
    sentence: Sentence | None = None
    stored: Stored | None = None
    mark: str = ""
    slips: tuple[Slip, ...] = ()  # that were mended before `source` was looked up or searched


@dataclass(frozen=True)
class Plan:
    parts: list[Part]
    accelerator: Accelerator | None = None
