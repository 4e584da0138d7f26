"""Adds to a graph a new goal, whose translations all start with the prefix.

The spine of a derivation is the path from its root to the word at which the prefix ends. `matching`
has scored everything left of it. Each node on a spine gets a copy that writes the given prefix and
then only what lies right of the spine, so that the language models see the true words.
"""

from math import inf
from typing import NamedTuple

from cascade.search.features import target_cost
from cascade.search.graph import (
    FINISH,
    NONE,
    PASS,
    PREFIX,
    START,
    Graph,
    add_edge,
    add_node,
    check_stopped,
    reserve,
)
from cascade.search.parse.choices import add_single_choice
from cascade.search.prefix.matching import (
    Edits,
    Stretches,
    advance,
    begin,
    best_entry,
    extra_cost,
    language_share,
)
from cascade.search.scorer import Scorer
from cascade.support.arrays import Floats, Ints, Records
from cascade.support.compiled import compiled, inline, wide


class Spines(NamedTuple):
    """For each row of `Stretches`, the outside cost relative to the best, and the copied node."""

    outside: Floats
    copies: Ints
    typed: int  # the node that writes the start of the sentence and the prefix
    width: float  # how far behind the best a spine may lie


@inline
def _add_rest(
    graph: Graph, scorer: Scorer, edge: Records, rest: Ints, first_child: int, cost: float
) -> int:
    """An edge that writes `first_child`, and then the `rest` of the target side of `edge`."""
    first, slots = graph.sizes[0].targets, 1
    graph.sizes[0].targets = reserve(first, len(rest) + 1, graph.targets)
    graph.targets[first] = -1
    for place in range(len(rest)):
        slots += rest[place] < 0
        graph.targets[first + 1 + place] = rest[place] if rest[place] >= 0 else -slots
    choice = add_single_choice(graph, scorer, NONE, 0.0, first, len(rest) + 1)
    cost -= target_cost(scorer.account, rest)
    number = add_edge(graph, FINISH if edge.kind == FINISH else PASS, cost, choice, slots)
    made, place = graph.edges[number], 0
    graph.children[made.first_child] = first_child
    for symbol in rest:
        if symbol < 0:
            place += 1
            child = graph.children[edge.first_child - 1 - symbol]
            graph.children[made.first_child + place] = child
            made.cost -= graph.nodes[child].inside
    return number


@inline
def _follow(
    graph: Graph,
    table: Stretches,
    edits: Edits,
    spines: Spines,
    scorer: Scorer,
    number: int,
    row: int,
    builds: bool,
) -> int:
    """Follow the row's spines to set their children's outside costs, or to build their edges."""
    node, band, front = graph.nodes[number], table.bands[number], table.fronts[0]
    start, edges, next_edge = band.first + row - band.row, NONE, wide(node.first_edge)
    stop = min(start + band.width, len(front))
    while next_edge != NONE:
        edge = graph.edges[next_edge]
        next_edge = wide(edge.next)
        for choice in graph.choices[edge.first_choice :][: edge.choice_count]:
            side = graph.targets[choice.first_target :][: choice.target_length]
            share, unwritten = language_share(graph, choice), choice.estimate - choice.cost
            begin(front, start, stop, extra_cost(graph, node, edge) + choice.estimate)
            for place in range(len(side)):
                cost, entry = inf, NONE
                if side[place] < 0:
                    child = graph.children[edge.first_child - 1 - side[place]]
                    cost, entry = best_entry(table, child, start, stop)
                advance(graph, table, edits, edge, side[place], share, start, stop)
                if side[place] >= 0:
                    cost, unwritten = front[stop - 1], unwritten - share
                if spines.outside[row] + cost > spines.width:
                    continue
                below = spines.typed
                if entry != NONE:
                    cost, below = cost - table.onward[entry], wide(spines.copies[entry])
                    spines.outside[entry] = min(spines.outside[entry], spines.outside[row] + cost)
                if builds and below != NONE:
                    rest = side[place + 1 :]
                    made = _add_rest(graph, scorer, edge, rest, below, cost - unwritten)
                    graph.edges[made].next, edges = edges, made
    return edges


@compiled
def add_typed(graph: Graph, scorer: Scorer, words: Ints) -> int:
    first = graph.sizes[0].targets
    graph.sizes[0].targets = reserve(first, len(words) + 1, graph.targets)
    graph.targets[first] = -1
    for place in range(len(words)):
        graph.targets[first + 1 + place] = words[place]
    choice = add_single_choice(graph, scorer, NONE, 0.0, first, len(words) + 1)
    edge, start = add_edge(graph, PASS, 0.0, choice, 1), 0
    while graph.edges[graph.nodes[start].first_edge].kind != START:
        start += 1
    graph.children[graph.edges[edge].first_child] = start
    return add_node(graph, PREFIX, 0, 0, edge)


@compiled
def add_spines(
    graph: Graph, table: Stretches, edits: Edits, spines: Spines, scorer: Scorer
) -> None:
    """Add the copies, ending with the new goal. `outside` starts infinite and `copies` as NONE."""
    count = len(table.bands)
    top = table.bands[count - 1].row
    spines.outside[top] = -table.onward[top]
    for step in range(2 * count):  # Go top-down for the outside costs, then bottom-up to build.
        check_stopped(graph)
        builds = step >= count
        number = step - count if builds else count - 1 - step
        band, node = table.bands[number], graph.nodes[number]
        for row in range(band.row, band.row + band.count):
            if spines.outside[row] == inf:
                continue
            if graph.edges[node.first_edge].kind == START:
                spines.copies[row] = spines.typed
                continue
            edges = _follow(graph, table, edits, spines, scorer, number, row, builds)
            if edges != NONE:
                spines.copies[row] = add_node(graph, PREFIX, 0, node.end, edges)
