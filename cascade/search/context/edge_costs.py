"""Adds to each edge the cost of how well its words and their order fit the source context.

A learned pattern anchors each target word to a source symbol. A grammar's pattern has no anchors,
so it gets the benefit of the doubt: its words are free, and its order counts as the likeliest.
"""

from typing import NamedTuple

import numpy as np

from cascade.context.network import UNPLACED, Context, fill_ranks
from cascade.grammar.symbols import SENTENCE_END, WILDCARD
from cascade.search.context.sentence_cache import SentenceCache, crossing, fill_cache, word_odds
from cascade.search.features import PHRASE, Account, context_cost, order_cost
from cascade.search.graph import EXPORT, MATCH, NONE, OFFERED, SWAP, Graph, check_stopped, reserve
from cascade.search.parse.chart import Source
from cascade.search.tables.tables import Tables
from cascade.support.arrays import Ints, Records
from cascade.support.compiled import compiled, inline

MOST_SYMBOLS = 2048


class SymbolSpans(NamedTuple):
    """Scratch arrays that describe each source symbol of the match that is being scored."""

    starts: Ints
    ends: Ints
    ranks: Ints  # the symbol's position in the target side
    slots: Ints


def empty_symbol_spans() -> SymbolSpans:
    return SymbolSpans(*np.empty((4, MOST_SYMBOLS + 1), np.int32))


@inline
def _is_symbol(item: Records) -> bool:
    is_symbol: bool = item.symbol == WILDCARD or item.symbol > SENTENCE_END
    return is_symbol


@inline
def _locate(
    spans: SymbolSpans, cache: SentenceCache, graph: Graph, items: Records, arcs: Records, last: int
) -> tuple[int, float]:
    """Fill `spans` for item `last`. Return the number of symbols and the cost of omitting them."""
    count, number = 0, last
    while number != NONE:
        count += _is_symbol(items[number])
        number = items[number].previous
    index, number, omission_cost = count if count < MOST_SYMBOLS else 0, last, 0.0
    while index > 0:
        item = items[number]
        start = end = 0  # A deleted word keeps this empty span.
        if item.arc != NONE:
            start, end = arcs[item.arc].start, arcs[item.arc].end
            omission_cost += cache.omission_cost[start]
        elif item.node != NONE:
            start, end = graph.nodes[item.node].start, graph.nodes[item.node].end
            spans.slots[item.slots - 1] = index - 1
        if _is_symbol(item):
            index -= 1
            spans.starts[index], spans.ends[index] = start, end
        number = item.previous
    return count if count < MOST_SYMBOLS else 0, omission_cost


@inline
def _inversion_cost(spans: SymbolSpans, cache: SentenceCache, count: int) -> float:
    """Sum the log odds against each pair of source symbols whose order the target inverts."""
    fill_ranks(spans.ranks, count)
    starts, ends, cost = spans.starts, spans.ends, 0.0
    for right in range(1, count):
        for left in range(right):
            if spans.ranks[right] < spans.ranks[left] and ends[right] > 0:
                spans_of_pair = starts[left], ends[left], starts[right], ends[right]
                cost += crossing(cache.crossings, *spans_of_pair)
    return cost


@inline
def _score_choice(
    choice: Records,
    spans: SymbolSpans,
    cache: SentenceCache,
    context: Context,
    tables: Tables,
    count: int,
    length: int,
) -> None:
    """Set the choice's `context`, `omission` and `order` values from the two networks."""
    pattern = tables.patterns[choice.pattern]
    for index in range(count):
        spans.ranks[index] = UNPLACED
    for offset in range(pattern.target_length - 1, -1, -1):
        symbol = tables.targets[pattern.first_target + offset]
        anchor = tables.anchors[pattern.first_target + offset]
        if symbol < 0:
            spans.ranks[spans.slots[-1 - symbol]] = offset
            continue
        if anchor < 0:
            continue
        position = min(spans.ends[count - 1], length - 1)  # the word after the match
        if anchor < count:
            spans.ranks[anchor], position = offset, spans.starts[anchor]
        if spans.ends[min(anchor, count - 1)] > 0:
            output = context.output_of[min(symbol, len(context.output_of) - 1)]
            entry = word_odds(cache, context, position, output)
            choice.context += entry.if_absent - entry.odds
            choice.omission -= entry.if_absent
    choice.order = _inversion_cost(spans, cache, count)


@inline
def _score_choices(
    graph: Graph,
    edge: Records,
    spans: SymbolSpans,
    cache: SentenceCache,
    context: Context,
    tables: Tables,
    account: Account,
    count: int,
    omission_cost: float,
    length: int,
) -> None:
    """Give the edge its own copy of its choices, with context costs added, and sort them again."""
    first = graph.sizes[0].choices
    graph.sizes[0].choices = reserve(first, edge.choice_count + 1, graph.choices) - 1
    spare = first + edge.choice_count
    for rank in range(edge.choice_count):
        graph.choices[spare] = graph.choices[edge.first_choice + rank]
        choice = graph.choices[spare]
        choice.omission = omission_cost
        _score_choice(choice, spans, cache, context, tables, count, length)
        cost = context_cost(account, choice)
        choice.cost += cost
        choice.estimate += cost
        place = first + rank
        while place > first and graph.choices[place - 1].estimate > choice.estimate:
            graph.choices[place] = graph.choices[place - 1]
            place -= 1
        graph.choices[place] = choice
    edge.first_choice = first


@inline
def _best_order(spans: SymbolSpans, cache: SentenceCache, count: int) -> float:
    """Return the lowest order cost that any permutation of the match's symbols could have."""
    starts, ends, cost = spans.starts, spans.ends, 0.0
    end = 0
    for index in range(count - 1, -1, -1):
        if end > 0 and ends[index] > 0:
            cost += crossing(cache.best_crossings, starts[index], ends[index], ends[index], end)
        end = max(end, ends[index])
    return cost


@inline
def _best_within(cache: SentenceCache, span: Records) -> float:
    return crossing(cache.best_crossings, span.start, span.end, span.start, span.end)


@compiled
def add_context_costs(
    graph: Graph,
    items: Records,
    tables: Tables,
    context: Context,
    cache: SentenceCache,
    spans: SymbolSpans,
    account: Account,
    source: Source,
) -> None:
    """Add the features `context`, `omission` and `order` to every edge of a parsed graph."""
    fill_cache(cache, context, source)
    for number in range(graph.sizes[0].edges):
        check_stopped(graph)
        edge = graph.edges[number]
        if edge.kind == SWAP:
            left = graph.nodes[graph.children[edge.first_child]]
            right = graph.nodes[graph.children[edge.first_child + 1]]
            edge.order = crossing(cache.crossings, left.start, left.end, right.start, right.end)
        elif edge.kind == EXPORT:
            match = source.exported[edge.source]
            edge.order = _best_within(cache, match)
        elif edge.kind == OFFERED:
            edge.order = _best_within(cache, source.offers[edge.source])
            for child in graph.children[edge.first_child :][: edge.child_count]:
                edge.order -= _best_within(cache, graph.nodes[child])
        elif edge.kind == MATCH:
            count, omission_cost = _locate(spans, cache, graph, items, source.arcs, edge.source)
            if tables.patterns[graph.choices[edge.first_choice].pattern].origin < PHRASE:
                edge.order = _best_order(spans, cache, count)
            elif count > 0:
                _score_choices(
                    graph,
                    edge,
                    spans,
                    cache,
                    context,
                    tables,
                    account,
                    count,
                    omission_cost,
                    source.length,
                )
        edge.cost += order_cost(account, edge)
