"""Scores how well each node of a translation graph writes each stretch of a prefix, with edits.

Costs are relative to the node's inside cost, and to leaving every word of the prefix unexplained.
So an inserted word is free, and a matched one has a negative cost. Words within the prefix have no
language model cost, since that is the same for all derivations.
"""

from math import inf
from typing import NamedTuple

from cascade.search.graph import NONE, START, Graph, check_stopped
from cascade.support.arrays import Floats, Ints, Records
from cascade.support.compiled import compiled, inline, wide


class Edits(NamedTuple):
    """The edit costs of the words that the graph can write. `row_of` maps a symbol to its row."""

    row_of: Ints
    replacing: Floats  # [row, position in the prefix], minus the cost of inserting that word
    skipping: Floats  # [row]


class Stretches(NamedTuple):
    """The costs at which each node writes the stretches of the prefix within its band.

    A node may start at `count` positions from `first`, and end up to `width` - 1 positions later.
    Each start has a row, numbered from `row`, and each row has `width` cells, numbered from `cell`.
    """

    bands: Records  # by node: first, count, width, row, cell
    within: Floats  # by cell: the cost of writing exactly this stretch
    onward: Floats  # by row: the cost of writing the rest of the prefix, and then anything
    fronts: Floats  # two scratch rows: the cost of reaching each position within a target side


@inline
def extra_cost(graph: Graph, node: Records, edge: Records) -> float:
    """Return how much more the edge costs than the node's best, not counting its choice."""
    cost: float = edge.cost - node.inside
    for child in graph.children[edge.first_child :][: edge.child_count]:
        cost += graph.nodes[child].inside
    return cost


@inline
def language_share(graph: Graph, choice: Records) -> float:
    """Return the choice's language model estimate per target word."""
    words = 0
    for symbol in graph.targets[choice.first_target :][: choice.target_length]:
        words += symbol >= 0
    share: float = (choice.estimate - choice.cost) / max(words, 1)
    return share


@inline
def begin(front: Floats, start: int, stop: int, cost: float) -> None:
    for position in range(start, stop):
        front[position] = cost


@inline
def _pass_word(
    front: Floats, edits: Edits, symbol: int, share: float, start: int, stop: int
) -> None:
    row, before, best = edits.row_of[symbol], inf, inf
    for position in range(start, stop):
        best = min(best, front[position] + edits.skipping[row])
        if position > start:
            best = min(best, before + edits.replacing[row, position - 1] - share)
        before, front[position] = front[position], best


@inline
def _pass_node(table: Stretches, child: int, start: int, stop: int) -> None:
    front, after, band = table.fronts[0], table.fronts[1], table.bands[child]
    begin(after, start, stop, inf)
    least = inf
    for position in range(max(start, band.first), min(stop, band.first + band.count)):
        if front[position] < least:  # A later start at the same cost gains nothing.
            least = front[position]
            cells = table.within[band.cell + (position - band.first) * band.width :]
            ends = after[position:]
            for length in range(min(band.width, stop - position)):
                ends[length] = min(ends[length], front[position] + cells[length])
    least = inf
    for position in range(start, stop):
        front[position] = least = min(least, after[position])


@inline
def advance(
    graph: Graph,
    table: Stretches,
    edits: Edits,
    edge: Records,
    symbol: int,
    share: float,
    start: int,
    stop: int,
) -> None:
    """Advance the front over one target symbol. Its costs never rise with the position."""
    if symbol >= 0:
        _pass_word(table.fronts[0], edits, symbol, share, start, stop)
    else:
        _pass_node(table, graph.children[edge.first_child - 1 - symbol], start, stop)


@inline
def best_entry(table: Stretches, child: int, start: int, stop: int) -> tuple[float, int]:
    """Return the least cost of ending the prefix inside `child`, and the row that gives it."""
    band, least, best = table.bands[child], inf, wide(NONE)
    for position in range(max(start, band.first), min(stop, band.first + band.count)):
        row = band.row + position - band.first
        cost = table.fronts[0, position] + table.onward[row]
        if cost < least:
            least, best = cost, row
    return least, best


@inline
def _match_choice(
    graph: Graph,
    table: Stretches,
    edits: Edits,
    band: Records,
    edge: Records,
    choice: Records,
    cost: float,
) -> None:
    share, front = language_share(graph, choice), table.fronts[0]
    for offset in range(band.count):
        start, onward = band.first + offset, cost if edge.kind == START else inf
        stop = min(start + band.width, len(front))
        begin(front, start, stop, cost)
        for symbol in graph.targets[choice.first_target :][: choice.target_length]:
            if symbol < 0:
                child = graph.children[edge.first_child - 1 - symbol]
                onward = min(onward, best_entry(table, child, start, stop)[0])
            advance(graph, table, edits, edge, symbol, share, start, stop)
            if symbol >= 0:
                onward = min(onward, front[stop - 1])
        table.onward[band.row + offset] = min(table.onward[band.row + offset], onward)
        cells, ends = table.within[band.cell + offset * band.width :], front[start:stop]
        for length in range(len(ends)):
            cells[length] = min(cells[length], ends[length])


@compiled
def match_prefix(graph: Graph, table: Stretches, edits: Edits) -> None:
    """Fill `table.within` and `table.onward`, which the caller has set to infinity."""
    for number in range(len(table.bands)):
        node, band = graph.nodes[number], table.bands[number]
        next_edge = wide(node.first_edge) if band.count else NONE
        while next_edge != NONE:
            check_stopped(graph)
            edge = graph.edges[next_edge]
            cost, next_edge = extra_cost(graph, node, edge), wide(edge.next)
            for choice in graph.choices[edge.first_choice :][: edge.choice_count]:
                _match_choice(graph, table, edits, band, edge, choice, cost + choice.estimate)
