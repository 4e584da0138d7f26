"""Partial matches of patterns (§5.2.2), and the steps that advance them (§5.2.3, §7.2).

An item has read the sentence from `start` to the current position, and is in a state of one level's
prefix tree. Edit arcs are followed on the fly; no transducer stores them.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from cascade.grammar.symbols import EPSILON, SENTENCE_END, SENTENCE_START, WILDCARD
from cascade.search.features import Account, arc_cost, edit_cost
from cascade.search.graph import NONE, reserve
from cascade.search.tables.alphabet import Alphabet
from cascade.search.tables.tables import Tables, follow
from cascade.support.arrays import Doubles, Ints, Records
from cascade.support.compiled import inline, wide

ITEM = np.dtype(
    [
        ("cost", "f8"),
        ("level", "i4"),
        ("state", "i4"),
        ("start", "i4"),
        ("limit", "i4"),  # the last position that a gap (`@*`) may reach
        ("edits", "i4"),
        ("words", "i4"),  # the words read that are not guesses; only these earn the rule reward
        ("slots", "i4"),
        ("next", "i4"),  # the next item over the same span
        ("after_gap", "i4"),  # the state that a gap leads to, once the item's position is closed
        ("next_with_gap", "i4"),  # the next item that ends here and has such a state
        # The item's last step came from `previous`, and read an arc or a node as a pattern's
        # symbol.
        ("previous", "i4"),
        ("arc", "i4"),
        ("node", "i4"),
        ("symbol", "i4"),
        ("edit_cost", "f4"),
        ("ends_in_insertion", "?"),
    ],
    align=True,
)
POSITION = np.dtype(
    [
        ("first_item", "i4"),  # the first of the items that end here
        ("first_with_gap", "i4"),  # the first of those that can read a gap next
        ("prefix", "i4"),  # the node that translates everything up to here
        ("runs", "i4"),  # the nodes for runs of segments that end here
        ("run_limit", "i4"),  # how far a run from here is needed
        # These belong to the open span from here to the current position.
        ("items", "i4"),
        ("item_count", "i4"),
        ("segment_edges", "i4"),
        ("run_edges", "i4"),
    ]
)
PROGRESS = np.dtype([("items", "i8"), ("closed", "i8")])
LIMITS = np.dtype(
    [
        ("edits", "i8"),
        ("choices", "i8"),
        ("choice_width", "f8"),  # how far behind its best rival a learned pattern may lie
        ("items", "i8"),
        ("swap", "i8"),
    ]
)
LATTICE_ARC = np.dtype(
    [
        ("cost", "f8"),
        ("start", "i4"),
        ("end", "i4"),
        ("word", "i4"),
        ("seen_as", "i4"),  # the symbol that the context networks see
        ("is_written", "i4"),
        ("is_glue", "i4"),
    ]
)
EXPORT_MATCH = np.dtype(
    [
        ("cost", "f8"),
        ("lattice_cost", "f8"),
        ("start", "i4"),
        ("end", "i4"),
        ("words", "i4"),
        ("pattern", "i4"),
        ("first_target", "i4"),
        ("target_length", "i4"),
    ]
)
OFFER = np.dtype(
    [
        ("lattice_cost", "f8"),
        *((name, "i4") for name in ("start", "end", "number", "binds")),
        ("first_target", "i4"),  # The target is followed by each slot's start, end and category.
        ("target_length", "i4"),
        ("slots", "i4"),
    ]
)
UNLIMITED = 2**30


class Source(NamedTuple):
    """A lattice in symbol ids. Its arcs, export matches and offers are sorted by end position.

    `symbols` holds the target sides of the export matches and the offers. `marks` holds the
    constraints by position, and is empty if there are none.
    """

    arcs: Records
    exported: Records
    offers: Records
    offer_values: Doubles  # the features of each offer, by its number
    symbols: Ints
    marks: Records
    length: int


class Chart(NamedTuple):
    limits: Records
    progress: Records
    items: Records
    positions: Records


def empty_chart(room: int, limits: Records) -> Chart:
    return Chart(limits, np.zeros(1, PROGRESS), np.empty(room, ITEM), np.empty(room // 4, POSITION))


@inline
def _new_item(chart: Chart) -> int:
    number: int = chart.progress[0].items
    chart.progress[0].items = reserve(number, 1, chart.items)
    return number


@inline
def _advance(chart: Chart, previous: int, state: int, symbol: int) -> Records:
    """Add and return an item that extends the item `previous` by one symbol."""
    number = _new_item(chart)
    chart.items[number] = chart.items[previous]
    item = chart.items[number]
    item.state, item.previous, item.symbol = state, previous, symbol
    item.arc, item.node, item.edit_cost, item.ends_in_insertion = NONE, NONE, 0.0, False
    position = chart.positions[item.start]
    item.next, position.items = position.items, number
    position.item_count += 1
    return item


@inline
def _charge_edit(item: Records, cost: float, account: Account) -> None:
    item.edits += 1
    item.edit_cost = cost
    item.cost += edit_cost(account, cost)


@inline
def _is_crowded(chart: Chart, item: Records) -> bool:
    """Return whether the span has its maximum of items. Ambiguous slots can give very many."""
    crowded: bool = chart.positions[item.start].item_count >= chart.limits[0].items
    return crowded


@inline
def start_items(chart: Chart, tables: Tables, position: int) -> None:
    """Add an empty item at this position for each level, since a match may begin anywhere."""
    for level in range(len(tables.levels)):
        number = _new_item(chart)
        item = chart.items[number]
        item.level, item.state, item.start = level, tables.levels[level].root, position
        item.limit = position + tables.levels[level].reach
        item.cost = item.edit_cost = item.edits = item.words = item.slots = 0
        item.previous = item.arc = item.node = item.next = NONE
        item.symbol, item.ends_in_insertion = EPSILON, False
        if position == 0:
            state = follow(tables.states, tables.arcs, item.state, SENTENCE_START)
            if state != NONE:
                _advance(chart, number, state, SENTENCE_START).limit = UNLIMITED


@inline
def read_word(
    chart: Chart, tables: Tables, alphabet: Alphabet, account: Account, arcs: Records, arc: int
) -> None:
    """Advance the items that end where the arc starts: by a match, substitution or insertion."""
    word, start = arcs[arc].word, arcs[arc].start
    if word >= len(alphabet.roles):
        return
    word_cost = arc_cost(account, arcs[arc])
    for number in range(chart.positions[start].first_item, chart.positions[start + 1].first_item):
        item = chart.items[number]
        if _is_crowded(chart, item):
            continue
        entry = alphabet.edits[word, tables.levels[item.level].has_learned_edits]
        may_edit = item.edits < chart.limits[0].edits
        first = entry.first_substitution
        for option in range(first - 1, entry.last_substitution if may_edit else first):
            expected = word if option < first else alphabet.substitutions[option].word
            state = follow(tables.states, tables.arcs, item.state, expected)
            if state != NONE:
                new = _advance(chart, number, state, expected)
                new.arc, new.cost = arc, new.cost + word_cost
                new.words += arcs[arc].is_written
                if option >= first:
                    _charge_edit(new, alphabet.substitutions[option].cost, account)
        has_begun = item.start < start or item.limit == UNLIMITED
        if may_edit and has_begun and entry.insertion < inf:
            new = _advance(chart, number, item.state, EPSILON)
            new.arc, new.cost, new.ends_in_insertion = arc, new.cost + word_cost, True
            _charge_edit(new, entry.insertion, account)


@inline
def read_node(chart: Chart, tables: Tables, nodes: Records, node: int) -> None:
    """Advance the items that end where the node starts and have a slot for its category next."""
    start, label = nodes[node].start, nodes[node].label
    for number in range(chart.positions[start].first_item, chart.positions[start + 1].first_item):
        item = chart.items[number]
        state = follow(tables.states, tables.arcs, item.state, label)
        if state != NONE and not _is_crowded(chart, item):
            new = _advance(chart, number, state, label)
            new.node, new.slots = node, new.slots + 1


@inline
def read_run(chart: Chart, nodes: Records, run: int) -> None:
    """Advance the items that end where the run starts and have a gap next."""
    number = wide(chart.positions[nodes[run].start].first_with_gap)
    while number != NONE:
        item = chart.items[number]
        if nodes[run].end <= item.limit and not _is_crowded(chart, item):
            new = _advance(chart, number, item.after_gap, WILDCARD)
            new.node, new.slots = run, new.slots + 1
        number = wide(item.next_with_gap)


@inline
def close_items(
    chart: Chart, tables: Tables, alphabet: Alphabet, account: Account, at_end: bool
) -> None:
    """Advance all new items by the steps that read nothing: deletions and the sentence end."""
    progress = chart.progress[0]
    while progress.closed < progress.items:
        number = progress.closed
        progress.closed += 1
        item = chart.items[number]
        if at_end:
            state = follow(tables.states, tables.arcs, item.state, SENTENCE_END)
            if state != NONE:
                _advance(chart, number, state, SENTENCE_END)
        if item.edits >= chart.limits[0].edits:
            continue
        for word in alphabet.deletable:
            cost = alphabet.edits[word, tables.levels[item.level].has_learned_edits].deletion
            state = follow(tables.states, tables.arcs, item.state, word) if cost < inf else NONE
            if state != NONE:
                new = _advance(chart, number, state, word)
                new.ends_in_insertion = item.ends_in_insertion
                _charge_edit(new, cost, account)


@inline
def find_gaps(chart: Chart, tables: Tables, position: int) -> None:
    """List the items that can read a gap from here, and note how far a gap or a swap can reach."""
    here = chart.positions[position]
    here.first_with_gap, here.run_limit = NONE, position + chart.limits[0].swap
    for number in range(chart.progress[0].items - 1, here.first_item - 1, -1):
        item = chart.items[number]
        if item.limit > position:
            item.after_gap = follow(tables.states, tables.arcs, item.state, WILDCARD)
            if item.after_gap != NONE:
                item.next_with_gap, here.first_with_gap = here.first_with_gap, number
                here.run_limit = max(here.run_limit, item.limit)
