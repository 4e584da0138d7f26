"""Edges that apply no pattern: they join segments, so that every sentence has a translation.

    prefix  -> prefix segment          the sentence from its start
    run     -> segment | run segment   what fills a gap
    segment -> run run, swapped        over short spans only

A sequence of segments has just one derivation, which keeps duplicates out of the beams.
"""

from cascade.search.constraints import may_swap
from cascade.search.features import Account, join_cost
from cascade.search.graph import (
    IN_ORDER,
    JOIN,
    NONE,
    ONE_CHILD,
    PASS,
    RUN,
    SWAP,
    SWAPPED,
    Graph,
    add_edge,
    add_node,
)
from cascade.search.parse.chart import Chart
from cascade.support.arrays import Records
from cascade.support.compiled import inline


@inline
def add_join(graph: Graph, account: Account, swap: bool, left: int, right: int, others: int) -> int:
    """Add an edge that joins two nodes to the front of the edge list `others`, and return it."""
    cost = join_cost(account, swap, graph.nodes[left])
    number = add_edge(graph, SWAP if swap else JOIN, cost, SWAPPED if swap else IN_ORDER, 2)
    edge = graph.edges[number]
    graph.children[edge.first_child], graph.children[edge.first_child + 1] = left, right
    edge.next = others
    return number


@inline
def add_unary(graph: Graph, kind: int, child: int, others: int) -> int:
    number = add_edge(graph, kind, 0.0, ONE_CHILD, 1)
    graph.children[graph.edges[number].first_child] = child
    graph.edges[number].next = others
    return number


@inline
def make_run(graph: Graph, chart: Chart, start: int, end: int, segment: int) -> int:
    """Return the node for the runs of segments over a span, or NONE if none exists or is needed."""
    edges = chart.positions[start].run_edges
    run = segment if end <= chart.positions[start].run_limit else NONE
    if edges != NONE:
        if segment != NONE:
            edges = add_unary(graph, PASS, segment, edges)
        run = add_node(graph, RUN, start, end, edges)
    if run != NONE:
        graph.nodes[run].next_run, chart.positions[end].runs = chart.positions[end].runs, run
    return run


@inline
def join_to_runs(
    graph: Graph,
    chart: Chart,
    account: Account,
    marks: Records,
    span: tuple[int, int],
    segment: int,
    run: int,
) -> None:
    """Join this span's segment and run to each run that ends where they start."""
    start, end = span
    left = chart.positions[start].runs
    while left != NONE:
        outer_start = graph.nodes[left].start
        outer = chart.positions[outer_start]
        if segment != NONE and end <= outer.run_limit:
            outer.run_edges = add_join(graph, account, False, left, segment, outer.run_edges)
        is_near = run != NONE and end - outer_start <= chart.limits[0].swap
        if is_near and may_swap(marks, outer_start, start, end):
            outer.segment_edges = add_join(graph, account, True, left, run, outer.segment_edges)
        left = graph.nodes[left].next_run
