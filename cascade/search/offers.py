"""Offers: patterns that a source of edges has matched to one lattice, outside the parser.

No transducer holds them, so they can change from one sentence to the next.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cascade.grammar.pattern import ANY, Pattern, Slot
from cascade.grammar.symbols import category_symbol
from cascade.search.lattice import Arc


class Opening(NamedTuple):
    """An offer's slot, with its lattice span. If no node fills it, the parser drops the offer."""

    start: int
    end: int
    label: str = ANY


class Offer(NamedTuple):
    """A proposed edge. Its `target` holds words, and for each slot the index of its `Opening`."""

    source: tuple[Arc | Opening, ...]
    target: tuple[str | int, ...]
    features: tuple[tuple[str, float], ...]  # names with their values
    origin: str  # `explain` shows this, as in "correction 7". The first word labels the pattern.
    binds: int = 0  # This many source words earn the same reward as those that a user's rule reads.
    doubts: tuple[tuple[str, str], ...] = ()  # Using it raises these: each is a kind and a word.
    is_draft: bool = False  # It is a machine's wording, and so has none of a person's authority.
    is_final: bool = False  # Its words keep their forms.

    @property
    def slot_count(self) -> int:
        return sum(isinstance(part, Opening) for part in self.source)

    @property
    def span(self) -> tuple[int, int]:
        return self.source[0].start, self.source[-1].end

    def pattern(self) -> Pattern:
        slots: list[Slot] = []
        source: list[str | Slot] = []
        for part in self.source:
            if isinstance(part, Opening):
                slots.append(Slot(part.label, len(slots)))
            source.append(slots[-1] if isinstance(part, Opening) else part.word)
        target = (slots[part] if isinstance(part, int) else part for part in self.target)
        return Pattern(self.origin.split()[0].rstrip(":").upper(), tuple(source), tuple(target))


def offer_rows(
    offers: Sequence[Offer], symbol: Callable[[str], int], symbols: list[int]
) -> list[tuple[float, ...]]:
    """Return `OFFER` rows in the parser's order of spans, and append their sides to `symbols`."""
    rows = []
    for number, offer in enumerate(offers):
        first, slots, lattice_cost = len(symbols), 0, 0.0
        symbols += [symbol(part) if isinstance(part, str) else -1 - part for part in offer.target]
        for part in offer.source:
            if isinstance(part, Opening):
                symbols += part.start, part.end, symbol(category_symbol(part.label))
                slots += 1
            else:
                lattice_cost += part.cost
        sizes = first, len(offer.target), slots
        rows.append((lattice_cost, *offer.span, number, offer.binds, *sizes))
    return sorted(rows, key=lambda row: (row[2], -row[1]))
