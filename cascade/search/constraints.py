"""Constraints on reordering and on values, and the tests by which the parser obeys them.

Each lattice position lies in a region. A span is "whole" if it ends in the region where it starts.
Only whole spans may move or fill a gap; all others are joined in order. So a zone, such as the
inside of a bracket, keeps its contents, and nothing crosses a wall.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from cascade.search.features import INDUCED, RULE
from cascade.search.graph import NONE, Graph
from cascade.search.parse.chart import Source
from cascade.support.arrays import Records
from cascade.support.compiled import inline

Span = tuple[int, int]

MARK = np.dtype(
    [
        ("region", "i4"),
        ("ordered", "i4"),  # how many ordered words come before this position
        # The other fields describe the word that starts at this position.
        ("is_sealed", "i4"),
        ("is_bound", "i4"),
        ("value_end", "i4"),  # the end of the reserved value that starts here, or NONE
        ("opening", "i4"),  # for a closing mark, the position of its opening mark; else NONE
        ("writes", "i4"),  # the symbol to write if the word is copied, or NONE for the word itself
    ]
)
# This penalty copies a value's word only if the grammar cannot read it, as when a tag cuts it.
BOUND_CARRY = 50
# Only the pattern that glues a word may use its pieces, so this penalty outweighs any rule reward.
GLUE_CARRY = 500


@dataclass(frozen=True)
class Constraints:
    """The constraints on a lattice of `length` positions. A word is given by its start position.

    Attributes:
        enclosures: the positions of each zone's marks, which stay around it; outer zones first.
        walls: positions that no edge crosses.
        glued: positions whose two neighbouring words stay side by side.
        sealed: words that no learned pattern may read.
        ordered: words that keep their order relative to each other.
        bound: spans that are reserved for the grammar's value categories.
        writes: for each mark of a zone, the mark to write in the target.
    """

    length: int = 0
    enclosures: tuple[tuple[int, ...], ...] = ()
    walls: frozenset[int] = frozenset()
    glued: frozenset[int] = frozenset()
    sealed: frozenset[int] = frozenset()
    ordered: frozenset[int] = frozenset()
    bound: tuple[Span, ...] = ()
    writes: Mapping[int, str] = field(default_factory=dict)

    @property
    def is_empty(self) -> bool:
        limits = self.enclosures, self.walls, self.glued, self.sealed, self.bound
        return not any(limits) and len(self.ordered) < 2

    def binding(self, spans: list[Span]) -> "Constraints":
        """Return a copy with `spans` reserved for the grammar, skipping any that overlap one."""
        bound = list(self.bound)
        for start, end in map(self._with_marks, spans):
            if all(end <= first or last <= start for first, last in bound):
                bound.append((start, end))
        return replace(self, bound=tuple(bound))

    def _with_marks(self, span: Span) -> Span:
        """Widen the span to include each adjacent mark whose partner lies inside the span."""
        start, end = span
        for first, *_, last in sorted(self.enclosures, key=lambda marks: marks[-1] - marks[0]):
            if first == start - 1 and last < end:
                start = first
            elif last == end and first >= start:
                end = last + 1
        return start, end

    def marks(self, symbol: Callable[[str], int]) -> list[tuple[int, ...]]:
        """Return a `MARK` row for each position, or no rows if nothing is constrained."""
        if self.is_empty:
            return []
        bound = {position for span in self.bound for position in range(*span)}
        sealed = self.sealed.union(bound, *self.enclosures)
        openings = {marks[1]: marks[0] for marks in self.enclosures if len(marks) == 2}
        ends, ordered = dict(self.bound), 0
        rows: list[tuple[int, ...]] = []
        for at, region in enumerate(self._regions()):
            writes = symbol(self.writes[at]) if at in self.writes else NONE
            rest = ends.get(at, NONE), openings.get(at, NONE), writes
            rows.append((region, ordered, at in sealed, at in bound, *rest))
            ordered += at in self.ordered
        return rows

    def _regions(self) -> list[int]:
        """Return each position's region, which is identified by the position where it begins."""
        opens = {marks[0] for marks in self.enclosures}
        divides = {mark for marks in self.enclosures for mark in marks[1:-1]}
        closes = {marks[-1] for marks in self.enclosures}
        inside = self.glued.union(*(range(start + 1, end) for start, end in self.bound))
        regions, nested = [0], [0]
        for position in range(1, self.length + 1):
            if position - 1 in opens:
                nested.append(position)
            elif position - 1 in closes:
                nested.pop()
            if position in self.walls or position - 1 in divides:
                nested[-1] = position
            regions.append(-position if position in inside else nested[-1])
        return regions


NO_CONSTRAINTS = Constraints()


@inline
def is_whole(marks: Records, start: int, end: int) -> bool:
    whole: bool = len(marks) == 0 or marks[start].region == marks[end].region
    return whole


@inline
def has_ordered(marks: Records, start: int, end: int) -> bool:
    has: bool = marks[end].ordered > marks[start].ordered
    return has


@inline
def may_swap(marks: Records, start: int, middle: int, end: int) -> bool:
    return len(marks) == 0 or (
        is_whole(marks, start, middle)
        and is_whole(marks, middle, end)
        and not (has_ordered(marks, start, middle) and has_ordered(marks, middle, end))
    )


@inline
def fits(marks: Records, holds_value: bool, start: int, end: int) -> bool:
    """Return whether an edge may cover the span. A single word may, even if it is glued."""
    if marks[start].value_end == end:
        return holds_value
    return is_whole(marks, start, end) or (end == start + 1 and not marks[start].is_bound)


@inline
def may_stand(marks: Records, role: Records, origin: int, span: tuple[int, int]) -> bool:
    """Return whether a match may be a segment on its own. The marks never bar a user's rule."""
    stands: bool = role.stands_alone and (
        len(marks) == 0 or origin == RULE or fits(marks, role.holds_value, span[0], span[1])
    )
    return stands


@inline
def may_fill(marks: Records, roles: Records, node: Records) -> bool:
    """Return whether a node may fill a slot of a learned pattern."""
    if marks[node.start].is_sealed and not is_whole(marks, node.start, node.end):
        return False
    return fits(marks, node.label < 0 or roles[node.label].holds_value, node.start, node.end)


@inline
def may_enclose(marks: Records, roles: Records, node: Records) -> bool:
    may: bool = marks[node.start].value_end != node.end or roles[node.label].holds_value
    return may


@inline
def has_ordered_slots(marks: Records, graph: Graph, items: Records, number: int) -> bool:
    """Return whether several slots of the item hold ordered words, which limits its targets."""
    count = 0
    while len(marks) > 0 and number != NONE:
        if items[number].node != NONE:
            node = graph.nodes[items[number].node]
            count += has_ordered(marks, node.start, node.end)
        number = items[number].previous
    return count > 1


@inline
def keeps_order(marks: Records, graph: Graph, items: Records, number: int, choice: Records) -> bool:
    """Return whether the choice's target side keeps the item's ordered slots in source order."""
    reached = 0
    for symbol in graph.targets[choice.first_target :][: choice.target_length]:
        if symbol >= 0:
            continue
        step = number
        while items[step].node == NONE or items[step].slots != -symbol:
            step = items[step].previous
        node = graph.nodes[items[step].node]
        if has_ordered(marks, node.start, node.end):
            if node.start < reached:
                return False
            reached = node.end
    return True


@inline
def may_match(
    source: Source,
    graph: Graph,
    items: Records,
    roles: Records,
    number: int,
    end: int,
    pattern: Records,
) -> bool:
    """Return whether the marks let a finished item become an edge for patterns like `pattern`."""
    marks, is_learned = source.marks, pattern.origin >= INDUCED
    if len(marks) == 0:
        return True
    if is_learned and not fits(marks, False, items[number].start, end):
        return False
    ordered_words = ordered_slots = 0
    while number != NONE:
        item = items[number]
        if item.arc != NONE:
            arc = source.arcs[item.arc]
            if is_learned and marks[arc.start].is_sealed:
                return False
            ordered_words += is_learned and has_ordered(marks, arc.start, arc.end)
        elif item.node != NONE:
            node = graph.nodes[item.node]
            if is_learned and not may_fill(marks, roles, node):
                return False
            ordered_slots += has_ordered(marks, node.start, node.end)
        number = item.previous
    return ordered_slots == 0 or ordered_words == 0


@inline
def carried_word(marks: Records, arc: Records) -> int:
    is_changed = len(marks) > 0 and marks[arc.start].writes != NONE
    word: int = marks[arc.start].writes if is_changed else arc.word
    return word


@inline
def carry_count(marks: Records, arc: Records) -> int:
    """Return how many times the unknown-word penalty is charged for copying the arc's word."""
    is_bound = len(marks) > 0 and marks[arc.start].is_bound and marks[arc.start].writes == NONE
    return GLUE_CARRY if arc.is_glue else BOUND_CARRY if is_bound else 1
