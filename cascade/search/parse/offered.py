"""Makes edges of offers, where the constraints allow them and their slots can be filled."""

from cascade.grammar.symbols import WILDCARD
from cascade.search.constraints import fits, has_ordered, is_whole, may_fill
from cascade.search.features import offer_cost
from cascade.search.graph import NONE, OFFERED, Graph, add_edge, copy_targets
from cascade.search.parse.chart import Chart, Source
from cascade.search.parse.choices import add_single_choice
from cascade.search.scorer import Scorer
from cascade.support.arrays import Records
from cascade.support.compiled import inline, wide


@inline
def _slot(source: Source, offer: Records, index: int) -> tuple[int, int, int]:
    """Return the start, the end and the category of one of the offer's slots."""
    symbols, first = source.symbols, offer.first_target + offer.target_length + 3 * index
    return wide(symbols[first]), wide(symbols[first + 1]), wide(symbols[first + 2])


@inline
def _filler(graph: Graph, chart: Chart, slot: tuple[int, int, int]) -> int:
    start, end, label = slot
    if label == WILDCARD:
        run = wide(chart.positions[end].runs)
        while run != NONE and graph.nodes[run].start != start:
            run = wide(graph.nodes[run].next_run)
        return run
    number: int = graph.sizes[0].nodes - 1
    while number >= 0 and graph.nodes[number].end >= end:
        node = graph.nodes[number]
        if node.label == label and node.start == start and node.end == end:
            return number
        number -= 1
    return NONE


@inline
def _is_allowed(source: Source, offer: Records) -> bool:
    """Return whether the offer passes the tests of `may_match` and `keeps_order`."""
    marks, position, reads_ordered = source.marks, wide(offer.start), False
    for index in range(offer.slots + 1):
        stop = _slot(source, offer, index)[0] if index < offer.slots else offer.end
        reads_ordered |= has_ordered(marks, position, stop)
        for word in range(position, stop):
            if marks[word].is_sealed:
                return False
        position = wide(_slot(source, offer, index)[1] if index < offer.slots else stop)
    reached = 0
    for symbol in source.symbols[offer.first_target :][: offer.target_length]:
        if symbol < 0:
            slot = _slot(source, offer, -1 - symbol)
            if slot[2] == WILDCARD and not is_whole(marks, slot[0], slot[1]):
                return False
            if has_ordered(marks, slot[0], slot[1]):
                if reads_ordered or slot[0] < reached:
                    return False
                reached = wide(slot[1])
    return fits(marks, False, offer.start, offer.end)


@inline
def add_offer(
    graph: Graph, chart: Chart, roles: Records, scorer: Scorer, source: Source, number: int
) -> None:
    """Add the offer's edge if it can be used. Shorter spans with the same end must be closed."""
    offer, is_constrained = source.offers[number], len(source.marks) > 0
    if is_constrained and not _is_allowed(source, offer):
        return
    for index in range(offer.slots):
        child = _filler(graph, chart, _slot(source, offer, index))
        if child == NONE or (
            is_constrained and not may_fill(source.marks, roles, graph.nodes[child])
        ):
            return
    first = copy_targets(graph, source.symbols, offer.first_target, offer.target_length)
    choice = add_single_choice(graph, scorer, NONE, 0.0, first, offer.target_length)
    cost = offer_cost(scorer.account, offer, source.offer_values)
    made = add_edge(graph, OFFERED, cost, choice, offer.slots)
    edge, position = graph.edges[made], chart.positions[offer.start]
    for index in range(offer.slots):
        child = _filler(graph, chart, _slot(source, offer, index))
        graph.children[edge.first_child + index] = child
    edge.source, edge.next, position.segment_edges = number, position.segment_edges, made
