"""The bottom-up chart parser (§5.2): from a lattice to its translation graph.

It moves from left to right. At each position it closes the spans that end there, shortest first,
and within a span it applies the levels from the lowest up.
"""

from cascade.search.constraints import (
    carried_word,
    carry_count,
    has_ordered_slots,
    is_whole,
    keeps_order,
    may_enclose,
    may_match,
    may_stand,
)
from cascade.search.features import arc_cost, carry_cost, export_cost, pattern_cost, rule_cost
from cascade.search.graph import (
    CARRY,
    ENCLOSE,
    EXPORT,
    FINISH,
    MATCH,
    NONE,
    NOTHING,
    PREFIX,
    SEGMENT,
    START,
    Graph,
    add_edge,
    add_node,
    check_stopped,
    clear_graph,
    copy_targets,
    reserve,
)
from cascade.search.parse.chart import (
    UNLIMITED,
    Chart,
    Source,
    close_items,
    find_gaps,
    read_node,
    read_run,
    read_word,
    start_items,
)
from cascade.search.parse.choices import (
    ChoiceCache,
    add_single_choice,
    choose_patterns,
    forget_groups,
)
from cascade.search.parse.joins import add_join, add_unary, join_to_runs, make_run
from cascade.search.parse.offered import add_offer
from cascade.search.scorer import Scorer
from cascade.search.tables.alphabet import Alphabet
from cascade.search.tables.tables import Tables
from cascade.support.arrays import Records
from cascade.support.compiled import compiled, inline, wide


@inline
def _link_edge(
    graph: Graph,
    chart: Chart,
    fills_slots: bool,
    stands_alone: bool,
    label: int,
    span: tuple[int, int],
    first_node: int,
) -> None:
    """Link the newest edge to its category's node, to the span's segment edges, or to both.

    Only nodes from `first_node` on may take more edges, so that children precede their parents.
    """
    sizes = graph.sizes[0]
    edge = sizes.edges - 1
    start, end = span
    if fills_slots:
        node = first_node
        while node < sizes.nodes and (
            graph.nodes[node].label != label or graph.nodes[node].start != start
        ):
            node += 1
        if node == sizes.nodes:
            add_node(graph, label, start, end, NONE)
        graph.edges[edge].next, graph.nodes[node].first_edge = graph.nodes[node].first_edge, edge
        if stands_alone:
            sizes.edges = reserve(sizes.edges, 1, graph.edges)
            graph.edges[edge + 1] = graph.edges[edge]
            edge += 1
    if stands_alone:
        position = chart.positions[start]
        graph.edges[edge].next, position.segment_edges = position.segment_edges, edge


@inline
def _carry_over(graph: Graph, chart: Chart, scorer: Scorer, source: Source, arc: int) -> None:
    """Add an edge that copies the arc's word to the target, at the unknown-word penalty."""
    arcs, first_target = source.arcs, graph.sizes[0].targets
    graph.sizes[0].targets = reserve(first_target, 1, graph.targets)
    graph.targets[first_target] = carried_word(source.marks, arcs[arc])
    choice = add_single_choice(graph, scorer, NONE, 0.0, first_target, 1)
    cost = carry_cost(scorer.account, carry_count(source.marks, arcs[arc]))
    cost += arc_cost(scorer.account, arcs[arc])
    number = add_edge(graph, CARRY, cost, choice, 0)
    edge, position = graph.edges[number], chart.positions[arcs[arc].start]
    edge.source, edge.next, position.segment_edges = arc, position.segment_edges, number


@inline
def _enclose(
    graph: Graph, chart: Chart, alphabet: Alphabet, scorer: Scorer, source: Source, end: int
) -> None:
    """If a pair of marks closes at `end`, extend each category that fills it over the marks."""
    marks, first_node = source.marks, graph.sizes[0].nodes
    if len(marks) == 0 or end == 0 or marks[end - 1].opening == NONE:
        return
    start, child = wide(marks[end - 1].opening), first_node - 1
    while child >= 0 and graph.nodes[child].end >= end - 1:
        node = graph.nodes[child]
        fills = node.label >= 0 and node.start == start + 1 and node.end == end - 1
        if fills and may_enclose(marks, alphabet.roles, node):
            first = graph.sizes[0].targets
            graph.sizes[0].targets = reserve(first, 3, graph.targets)
            graph.targets[first], graph.targets[first + 1] = marks[start].writes, -1
            graph.targets[first + 2] = marks[end - 1].writes
            choice = add_single_choice(graph, scorer, NONE, 0.0, first, 3)
            edge = graph.edges[add_edge(graph, ENCLOSE, carry_cost(scorer.account, 2), choice, 1)]
            graph.children[edge.first_child] = child
            _link_edge(graph, chart, True, False, node.label, (start, end), first_node)
        child -= 1


@inline
def _add_export_edge(
    graph: Graph, tables: Tables, scorer: Scorer, source: Source, number: int
) -> None:
    match = source.exported[number]
    pattern = tables.patterns[match.pattern]
    first_target = copy_targets(graph, source.symbols, match.first_target, match.target_length)
    cost = pattern_cost(scorer.account, pattern)
    choice = add_single_choice(
        graph, scorer, match.pattern, cost, first_target, match.target_length
    )
    cost = export_cost(scorer.account, match) + rule_cost(scorer.account, pattern, match.words)
    graph.edges[add_edge(graph, EXPORT, cost, choice, 0)].source = number


@inline
def _add_match_edge(
    graph: Graph, items: Records, number: int, first_choice: int, choice_count: int, cost: float
) -> None:
    edge = graph.edges[add_edge(graph, MATCH, cost, first_choice, items[number].slots)]
    edge.source, edge.choice_count = number, choice_count
    while items[number].slots > 0:
        item = items[number]
        if item.node != NONE:
            graph.children[edge.first_child + item.slots - 1] = item.node
        number = item.previous


@inline
def _complete_level(
    graph: Graph,
    chart: Chart,
    tables: Tables,
    alphabet: Alphabet,
    scorer: Scorer,
    memory: ChoiceCache,
    source: Source,
    span: tuple[int, int],
    level: int,
) -> None:
    """Make edges of the level's items that have reached the end of a pattern."""
    first_node = graph.sizes[0].nodes
    marks, items, choices = source.marks, chart.items, graph.choices
    number = chart.positions[span[0]].items
    while number != NONE:
        item = items[number]
        if item.level == level and not item.ends_in_insertion:
            arc = wide(tables.states[item.state].first_arc)
            stop = arc + tables.states[item.state].input_epsilons
            while arc < stop:
                group = choose_patterns(
                    graph, tables, alphabet.barred, scorer, memory, arc, stop, chart.limits[0]
                )
                pattern = tables.patterns[tables.arcs[arc].olabel - 1]
                arc = group.stop_arc
                if group.count == 0 or not may_match(
                    source, graph, items, alphabet.roles, number, span[1], pattern
                ):
                    continue
                cost = item.cost + rule_cost(scorer.account, pattern, item.words)
                role, label = alphabet.roles[pattern.label], pattern.label
                stands = may_stand(marks, role, pattern.origin, span)
                # If the constraints may bar some targets, each target gets its own edge.
                is_split = has_ordered_slots(marks, graph, items, number)
                count = 1 if is_split else group.count
                for first in range(group.first_choice, group.first_choice + group.count, count):
                    if not is_split or keeps_order(marks, graph, items, number, choices[first]):
                        _add_match_edge(graph, items, number, first, count, cost)
                        _link_edge(graph, chart, role.fills_slots, stands, label, span, first_node)
        number = item.next


@inline
def _next_level(chart: Chart, start: int, done: int) -> int:
    """Return the lowest level above `done` that has an item on the span, or UNLIMITED."""
    level = UNLIMITED
    number = chart.positions[start].items
    while number != NONE:
        if done < chart.items[number].level < level:
            level = chart.items[number].level
        number = chart.items[number].next
    return level


@inline
def _fill_slots(graph: Graph, chart: Chart, tables: Tables, first_node: int) -> None:
    for node in range(first_node, graph.sizes[0].nodes):
        read_node(chart, tables, graph.nodes, node)


@inline
def _close_span(
    graph: Graph,
    chart: Chart,
    tables: Tables,
    alphabet: Alphabet,
    scorer: Scorer,
    memory: ChoiceCache,
    source: Source,
    span: tuple[int, int],
) -> int:
    """Apply all levels and joins to one span, and return its segment node or NONE."""
    start, end = span
    level, at_end = NONE, end == source.length
    while True:
        close_items(chart, tables, alphabet, scorer.account, at_end)
        level = _next_level(chart, start, level)
        if level == UNLIMITED:
            break
        first_node = graph.sizes[0].nodes
        _complete_level(graph, chart, tables, alphabet, scorer, memory, source, span, level)
        _fill_slots(graph, chart, tables, first_node)
    edges = chart.positions[start].segment_edges
    segment = NONE if edges == NONE else add_node(graph, SEGMENT, start, end, edges)
    run = make_run(graph, chart, start, end, segment)
    join_to_runs(graph, chart, scorer.account, source.marks, span, segment, run)
    if run != NONE and is_whole(source.marks, start, end):
        read_run(chart, graph.nodes, run)
    return segment


@inline
def _has_span(offers: Records, number: int, start: int, end: int) -> bool:
    has: bool = number < len(offers) and offers[number].end == end and offers[number].start == start
    return has


@inline
def _clear_span(position: Records) -> None:
    position.items = position.segment_edges = position.run_edges = NONE
    position.item_count = 0


@compiled
def parse(
    graph: Graph,
    chart: Chart,
    tables: Tables,
    alphabet: Alphabet,
    scorer: Scorer,
    memory: ChoiceCache,
    source: Source,
) -> None:
    """Fill `graph` with all translations of `source`."""
    reserve(0, source.length + 1, chart.positions)
    clear_graph(graph)
    forget_groups(memory)
    chart.progress[0].items = chart.progress[0].closed = 0
    arc = match = offer = 0
    for end in range(source.length + 1):
        here = chart.positions[end]
        here.first_item, here.runs = chart.progress[0].items, NONE
        _clear_span(here)
        while arc < len(source.arcs) and source.arcs[arc].end == end:
            read_word(chart, tables, alphabet, scorer.account, source.arcs, arc)
            _carry_over(graph, chart, scorer, source, arc)
            arc += 1
        first_node = graph.sizes[0].nodes
        _enclose(graph, chart, alphabet, scorer, source, end)
        first_export = graph.sizes[0].nodes
        while match < len(source.exported) and source.exported[match].end == end:
            _add_export_edge(graph, tables, scorer, source, match)
            pattern = tables.patterns[source.exported[match].pattern]
            span, role = (wide(source.exported[match].start), end), alphabet.roles[pattern.label]
            stands = may_stand(source.marks, role, pattern.origin, span)
            _link_edge(graph, chart, role.fills_slots, stands, pattern.label, span, first_export)
            match += 1
        _fill_slots(graph, chart, tables, first_node)

        prefix_edges = add_edge(graph, START, 0.0, NOTHING, 0) if end == 0 else NONE
        for start in range(end - 1, -1, -1):
            while _has_span(source.offers, offer, start, end):
                add_offer(graph, chart, alphabet.roles, scorer, source, offer)
                offer += 1
            there = chart.positions[start]
            if there.items == NONE and there.segment_edges == NONE and there.run_edges == NONE:
                continue
            check_stopped(graph)
            segment = _close_span(
                graph, chart, tables, alphabet, scorer, memory, source, (start, end)
            )
            if segment != NONE:
                prefix_edges = add_join(
                    graph, scorer.account, False, there.prefix, segment, prefix_edges
                )
        here.prefix = add_node(graph, PREFIX, 0, end, prefix_edges)

        start_items(chart, tables, end)
        close_items(chart, tables, alphabet, scorer.account, False)
        find_gaps(chart, tables, end)
        for start in range(end + 1):
            _clear_span(chart.positions[start])
    finish = add_unary(graph, FINISH, chart.positions[source.length].prefix, NONE)
    add_node(graph, PREFIX, 0, source.length, finish)
