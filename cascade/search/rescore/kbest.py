"""Lists the k best distinct translations in a rescored graph.

This is the lazy algorithm of Huang and Chiang. A vertex is a hypothesis with the rivals that were
recombined with it. Each vertex lists derivations with distinct words, and finds its next one only
on demand. A derivation is stored as one more hypothesis.
"""

import numpy as np

from cascade.search.graph import NONE, Graph, check_stopped
from cascade.search.rescore.hypotheses import Hypotheses, vary
from cascade.support.arrays import Ints, Records
from cascade.support.compiled import compiled, inline
from cascade.support.hashing import UNSIGNED_HASH_FACTOR

RANKING = np.dtype(
    [
        ("words", "u8"),  # a polynomial hash of the translation
        ("shift", "u8"),  # the hash factor to the power of its length
        ("vertex", "i4"),
        ("next", "i4"),  # the next derivation of the same vertex
        # A vertex records its last listed derivation, and the last tried one, which is varied next.
        ("last", "i4"),
        ("tried", "i4"),
    ]
)
NOT_ASKED = -2


@inline
def _hash_words(store: Hypotheses, graph: Graph, ranking: Records, number: int) -> None:
    row = store.rows[number]
    choice = graph.choices[row.choice]
    words, shift = np.uint64(0), np.uint64(1)
    for symbol in graph.targets[choice.first_target : choice.first_target + choice.target_length]:
        if symbol >= 0:
            words = words * UNSIGNED_HASH_FACTOR + np.uint64(symbol + 1)
            shift = shift * UNSIGNED_HASH_FACTOR
        else:
            child = ranking[store.children[row.first_child - 1 - symbol]]
            words, shift = words * child.shift + child.words, shift * child.shift
    entry = ranking[number]
    entry.words, entry.shift, entry.next = words, shift, NOT_ASKED
    entry.vertex = entry.last = entry.tried = number


@inline
def _child_to_ask(store: Hypotheses, graph: Graph, ranking: Records, number: int) -> int:
    """Return a child vertex that must find its next derivation before this one varies, or NONE."""
    row = store.rows[number]
    for axis in range(max(row.axis, 0), graph.edges[row.edge].child_count):
        child = ranking[store.children[row.first_child + axis]]
        if child.next == NOT_ASKED:
            return int(child.vertex)
    return NONE


@inline
def _add_variations(
    store: Hypotheses, graph: Graph, ranking: Records, vertex: int, number: int
) -> None:
    row = store.rows[number]
    child_count = graph.edges[row.edge].child_count
    for axis in range(max(row.axis, 0), child_count):
        child = store.children[row.first_child + axis]
        other = ranking[child].next
        if other != NONE:
            new = vary(store, number, child_count, axis, other)
            store.rows[new].cost = row.cost + store.rows[other].cost - store.rows[child].cost
            store.rows[new].rival, store.rows[vertex].rival = store.rows[vertex].rival, new
            _hash_words(store, graph, ranking, new)


@inline
def _take_best_rival(rows: Records, vertex: int) -> int:
    before, best = vertex, rows[vertex].rival
    rival = best
    while rival != NONE:
        following = rows[rival].rival
        if following != NONE and rows[following].cost < rows[best].cost:
            before, best = rival, following
        rival = following
    if best != NONE:
        rows[before].rival = rows[best].rival
    return int(best)


@inline
def _is_listed(ranking: Records, vertex: int, number: int) -> bool:
    listed = vertex
    while listed >= 0 and ranking[listed].words != ranking[number].words:
        listed = ranking[listed].next
    return listed >= 0


@inline
def _find_next(store: Hypotheses, graph: Graph, ranking: Records, goal: int) -> None:
    """Extend the goal's list by one, or mark it as complete."""
    stack, size = store.queue, 1
    stack[0] = goal
    while size > 0:
        check_stopped(graph)
        vertex = stack[size - 1]
        entry = ranking[vertex]
        child = _child_to_ask(store, graph, ranking, entry.tried)
        if child != NONE:
            stack[size] = child
            size += 1
            continue
        _add_variations(store, graph, ranking, vertex, entry.tried)
        entry.tried = _take_best_rival(store.rows, vertex)
        if entry.tried == NONE or not _is_listed(ranking, vertex, entry.tried):
            ranking[entry.last].next = entry.tried
            if entry.tried != NONE:
                ranking[entry.tried].vertex, entry.last = vertex, entry.tried
            size -= 1


@compiled
def list_best(store: Hypotheses, graph: Graph, ranking: Records, goal: int, best: Ints) -> int:
    """Fill `best` with derivations and return their count. This consumes the lists of rivals."""
    for number in range(store.counts[0].hypotheses):
        store.rows[number].axis = 0
        _hash_words(store, graph, ranking, number)
    best[0] = goal
    for count in range(1, len(best)):
        _find_next(store, graph, ranking, goal)
        best[count] = ranking[best[count - 1]].next
        if best[count] == NONE:
            return count
    return len(best)
