"""Applies the language models to the translation graph (§7.3), by cube pruning.

For each node it tries combinations of a choice and the children's hypotheses, best first, and
recombines those with the same language model state. With an unlimited beam the search is exact.

Asking the language models is most of the work. So the neighbour of a scored hypothesis waits in the
queue as `~number`, at a hopeful estimate of its cost, and is scored only if it comes to the top.
"""

from math import inf
from typing import NamedTuple

from cascade.search.graph import NONE, PREFIX, Graph, check_stopped
from cascade.search.rescore.hypotheses import (
    Hypotheses,
    add_hypothesis,
    pop,
    push,
    score_hypothesis,
    vary,
)
from cascade.search.rescore.outside import estimate_nodes, inside_of
from cascade.search.scorer import Scorer
from cascade.support.arrays import Records
from cascade.support.compiled import compiled, inline


class Beam(NamedTuple):
    pops: int  # hypotheses tried for a node
    prefix_pops: int  # the same for a node that starts the sentence, whose left context is known
    width: float  # how far behind its node's best a hypothesis may lie
    graph_width: float  # how far behind the best estimate an edge may lie
    hope: float  # how far below its estimate the cost of an unscored hypothesis is hoped to lie

    def widened(self, count: int) -> "Beam":
        """Return a beam that is wide enough for a list of `count` translations."""
        pops = max(self.pops, count), max(self.prefix_pops, count)
        return Beam(*pops, 3 * self.width, 2.5 * self.graph_width, inf)


@inline
def _add_corners(
    store: Hypotheses, graph: Graph, scorer: Scorer, node: Records, beam: Beam
) -> None:
    """Add the first hypothesis of each edge: its best choice with the best of each child."""
    next_edge = node.first_edge
    while next_edge != NONE:
        number, edge = next_edge, graph.edges[next_edge]
        next_edge = edge.next
        children = graph.children[edge.first_child : edge.first_child + edge.child_count]
        is_live = node.outside + inside_of(graph, edge) <= beam.graph_width
        for child in children:
            is_live = is_live and graph.nodes[child].best != NONE
        if is_live:
            corner = add_hypothesis(store, number, edge.first_choice, len(children), NONE)
            first = store.rows[corner].first_child
            for index in range(len(children)):
                store.children[first + index] = graph.nodes[children[index]].best
            score_hypothesis(store, graph, scorer, corner)
            push(store, corner, store.rows[corner].cost)


@inline
def _add_neighbours(
    store: Hypotheses, graph: Graph, number: int, hope: float, worst: float
) -> None:
    """Add the hypothesis's neighbours, varying no axis before its own so that none comes twice."""
    row = store.rows[number]
    edge = graph.edges[row.edge]
    for axis in range(row.axis, edge.child_count):
        if axis == NONE:
            other = row.choice + 1
            if other == edge.first_choice + edge.choice_count:
                continue
            loss = graph.choices[other].estimate - graph.choices[row.choice].estimate
        else:
            child = store.rows[store.children[row.first_child + axis]]
            other = child.worse
            if other == NONE:
                continue
            loss = store.rows[other].cost - child.cost
        if row.cost + loss - hope <= worst:
            push(store, ~vary(store, number, edge.child_count, axis, other), row.cost + loss - hope)


@inline
def _keep(rows: Records, node: Records, number: int) -> None:
    """Insert a hypothesis into the node's sorted list, or recombine it with one of the same key."""
    row = rows[number]
    before, twin = NONE, node.best
    while twin != NONE and rows[twin].key != row.key:
        before, twin = twin, rows[twin].worse
    if twin != NONE:
        if rows[twin].cost <= row.cost:
            row.rival, rows[twin].rival = rows[twin].rival, number
            return
        row.rival = twin
        if before == NONE:
            node.best = rows[twin].worse
        else:
            rows[before].worse = rows[twin].worse
    before, after = NONE, node.best
    while after != NONE and rows[after].cost <= row.cost:
        before, after = after, rows[after].worse
    row.worse = after
    if before == NONE:
        node.best = number
    else:
        rows[before].worse = number


@inline
def _rescore_node(
    store: Hypotheses, graph: Graph, scorer: Scorer, beam: Beam, node: Records
) -> None:
    counts = store.counts[0]
    counts.queue = 0
    _add_corners(store, graph, scorer, node, beam)
    width, worst = beam.width, inf
    if beam.graph_width < inf:
        # A node that lies far behind needs few alternatives.
        width *= 1.0 - (node.inside + node.outside) / beam.graph_width
    pops = beam.prefix_pops if node.label == PREFIX else beam.pops
    while pops > 0 and counts.queue > 0 and store.queue_costs[0] <= worst:
        check_stopped(graph)
        number = pop(store)
        if number < 0:
            score_hypothesis(store, graph, scorer, ~number)
            if store.rows[~number].cost <= worst:
                push(store, ~number, store.rows[~number].cost)
            continue
        _keep(store.rows, node, number)
        worst, pops = store.rows[node.best].cost + width, pops - 1
        _add_neighbours(store, graph, number, beam.hope, worst)


@compiled
def rescore(store: Hypotheses, graph: Graph, scorer: Scorer, beam: Beam) -> int:
    """Give each node within the beam its hypotheses, and return the best of the goal."""
    estimate_nodes(graph, beam.graph_width)
    store.counts[0].hypotheses = store.counts[0].children = 0
    for number in range(graph.sizes[0].nodes):
        node = graph.nodes[number]
        node.best = NONE
        if node.outside < inf and node.inside + node.outside <= beam.graph_width:
            _rescore_node(store, graph, scorer, beam, node)
    best: int = graph.nodes[graph.sizes[0].nodes - 1].best
    return best
