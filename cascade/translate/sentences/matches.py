"""Finds all that the grammar's levels read in a sentence, before the search chooses anything."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, product
from math import log

from cascade.grammar.pattern import ANY, Pattern, Slot, is_private
from cascade.search.features import INDUCED, RULE
from cascade.search.lattice import Arc
from cascade.search.parse.uses import Span, UseFinder
from cascade.search.tables.cascade import Cascade

MOST_OUTPUTS = 32
Words = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class PatternUse:
    """One pattern or export applied to a span, with a child for each slot, or None for `@*`."""

    pattern: Pattern
    children: tuple["Match | None", ...]
    is_rule: bool
    cost: float  # This is -ln of the probability that the grammar gives.
    exported: Words | None = None

    def fill(self, target: Sequence[str | int]) -> Iterator[Words]:
        """Yield the word sequences that a target side gives. Its slots are given as indexes."""
        options = [child.outputs if child else () for child in self.children]
        for chosen in islice(product(*options), MOST_OUTPUTS):
            parts = (chosen[part] if isinstance(part, int) else (part,) for part in target)
            yield tuple(word for part in parts for word in part)

    def outputs(self) -> Iterator[Words]:
        if self.exported is not None:
            return iter([self.exported])
        return self.fill([s.index if isinstance(s, Slot) else str(s) for s in self.pattern.target])


@dataclass(frozen=True, eq=False)
class Match:
    """A category over a span, with all the uses of patterns that give it."""

    label: str
    span: Span
    uses: list[PatternUse] = field(default_factory=list)

    @cached_property
    def outputs(self) -> list[Words]:
        """Return the translations of the span, the likeliest first. A use with `@*` gives none."""
        uses = sorted(self.uses, key=lambda use: use.cost)
        outputs = dict.fromkeys(output for use in uses for output in use.outputs())
        return list(outputs)[:MOST_OUTPUTS]

    @cached_property
    def uses_rule(self) -> bool:
        return any(
            use.is_rule or any(c and is_private(c.label) and c.uses_rule for c in use.children)
            for use in self.uses
        )


class Matcher:
    """Parses with a cascade's written levels alone, leaving out its last `learned_levels`."""

    def __init__(self, cascade: Cascade, learned_levels: int) -> None:
        self._cascade, self._levels = cascade, len(cascade.tables.levels) - learned_levels
        origins = cascade.tables.patterns["origin"][cascade.first_written :]
        self.has_rules = bool((origins == RULE).any())
        self.has_patterns = len(origins) > 0
        self.has_grammar = bool((origins != INDUCED).any())
        self._origins = cascade.tables.patterns["origin"]

    def matches(self, arcs: Sequence[Arc], with_induced: bool = False) -> list[Match]:
        """Return the matches, children first, ignoring guessed words."""
        found: dict[tuple[str, Span], Match] = {}
        plain = [arc for arc in arcs if not arc.stands_for]
        for row, span, slots, output, cost in self._finder.uses(plain):
            pattern, origin = self._cascade.pattern(row), int(self._origins[row])
            if origin == INDUCED and not with_induced:
                continue
            labels = (slot.label for slot in pattern.slots) if slots else ()
            children = tuple(
                None if label == ANY else found.get((label, own))
                for label, own in zip(labels, slots, strict=True)
            )
            cost -= log(pattern.probability)
            exported = None if pattern.source else output
            match = found.setdefault((pattern.label, span), Match(pattern.label, span))
            match.uses.append(PatternUse(pattern, children, origin == RULE, cost, exported))
        return list(found.values())

    @cached_property
    def _finder(self) -> UseFinder:
        cascade = self._cascade
        tables = cascade.tables._replace(levels=cascade.tables.levels[: self._levels])
        alphabet = cascade.alphabet._replace(roles=cascade.alphabet.roles.copy())
        return UseFinder(replace(cascade, tables=tables, alphabet=alphabet, context=None))
