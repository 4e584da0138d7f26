"""Forced decoding: the best derivation in a translation graph that writes a given sentence.

Each node is matched against every span of the target. The language models play no part, since
they charge all derivations of one sentence alike.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cascade.search.decoder import Search
from cascade.search.graph import NONE, PREFIX, Graph, OutOfRoomError
from cascade.support.parallel.stopping import check_stop


class Forced(NamedTuple):
    hypothesis: int | None  # in the search's store
    missing: tuple[int, ...]  # the target positions whose word no edge writes
    reached: int  # the longest prefix of the target that some prefix of the source can write


class _Tree(NamedTuple):
    """A derivation by which a node writes one span of the target."""

    cost: float
    edge: int
    choice: int
    children: tuple[tuple[int, "_Tree"], ...]  # each with the index of its slot


# A node's best derivations, by the start and then the end of the target span.
_TreesBySpan = dict[int, dict[int, _Tree]]


def force(search: Search, wanted: Sequence[Mapping[str, float]]) -> Forced:
    """Find the best derivation that writes the target. This overwrites the search's hypotheses.

    `wanted` gives, for each target position, the words that may stand there and their costs.
    """
    graph = search.graph
    edges_of = _useful_edges(graph)
    sides = _WantedSides(search, wanted)
    trees: dict[int, _TreesBySpan] = {}
    free: dict[int, _Tree] = {}  # each node's best derivation, for dropped slots
    reached = 0
    for node in sorted(edges_of):
        is_prefix = graph.nodes[node]["label"] == PREFIX
        found = trees[node] = {}
        for edge in edges_of[node]:
            check_stop()
            row = graph.edges[edge]
            below = _children(graph, edge)
            children, choice = [trees[child] for child in below], int(row["first_choice"])
            cost = float(row["cost"] + graph.choices[choice]["cost"])
            if all(child in free for child in below):
                filled = tuple((n, free[child]) for n, child in enumerate(below))
                cost += sum(tree.cost for _, tree in filled)
                _keep(free, node, _Tree(cost, edge, choice, filled))
            choices = sides.of(int(row["first_choice"]), int(row["choice_count"]))
            for choice, cost, side in choices:
                dropped = [(n, free[c]) for n, c in enumerate(below) if n not in side]
                cost += float(row["cost"]) + sum(tree.cost for _, tree in dropped)
                first = _Tree(cost, edge, choice, tuple(dropped))
                is_open = all(children[part] for part in side if isinstance(part, int))
                for start in range(is_open and (1 if is_prefix else len(wanted) + 1)):
                    for end, tree in _match(side, children, wanted, start, first).items():
                        _keep(found.setdefault(start, {}), end, tree)
        if is_prefix:
            reached = max([reached, *found.get(0, ())])
    best = trees[max(trees)].get(0, {}).get(len(wanted))
    missing = tuple(n for n, words in enumerate(wanted) if sides.written.isdisjoint(words))
    return Forced(None if best is None else _store(search, best), missing, reached)


def _children(graph: Graph, edge: int) -> list[int]:
    row = graph.edges[edge]
    children: list[int] = graph.children[row["first_child"] :][: row["child_count"]].tolist()
    return children


def _useful_edges(graph: Graph) -> dict[int, list[int]]:
    """Return the edges of each node that can be reached from the goal."""
    edges_of: dict[int, list[int]] = {}
    waiting = [int(graph.sizes[0]["nodes"]) - 1]
    while waiting:
        node = waiting.pop()
        if node not in edges_of:
            edges_of[node], edge = [], int(graph.nodes[node]["first_edge"])
            while edge != NONE:
                edges_of[node].append(edge)
                waiting += _children(graph, edge)
                edge = int(graph.edges[edge]["next"])
    return edges_of


class _WantedSides:
    """Caches each edge's target sides, as words and slot indices, that write only wanted words."""

    def __init__(self, search: Search, wanted: Sequence[Mapping[str, float]]) -> None:
        self.written: set[str] = set()
        self._search = search
        self._wanted = {word for words in wanted for word in words}
        self._known: dict[int, list[tuple[int, float, list[str | int]]]] = {}

    def of(self, first: int, count: int) -> list[tuple[int, float, list[str | int]]]:
        if first not in self._known:
            self._known[first] = list(self._read(first, count))
        return self._known[first]

    def _read(self, first: int, count: int) -> Iterator[tuple[int, float, list[str | int]]]:
        graph = self._search.graph
        for number in range(first, first + count):
            choice = graph.choices[number]
            symbols = graph.targets[choice["first_target"] :][: choice["target_length"]]
            words = self._search.spell(symbols[symbols >= 0])
            self.written.update(words)
            if self._wanted.issuperset(words):
                side = [words.pop(0) if each >= 0 else -1 - each for each in symbols.tolist()]
                yield number, float(choice["cost"]), side


def _match(
    side: Sequence[str | int],
    children: Sequence[_TreesBySpan],
    wanted: Sequence[Mapping[str, float]],
    start: int,
    first: _Tree,
) -> dict[int, _Tree]:
    """Match a target side from position `start`, and return the best derivation for each end."""
    ends = {start: first}
    for part in side:
        further: dict[int, _Tree] = {}
        for position, (cost, edge, choice, filled) in ends.items():
            if isinstance(part, int):
                for end, child in children[part].get(position, {}).items():
                    if (copied := dict(filled).get(part)) is None:
                        tree = _Tree(cost + child.cost, edge, choice, (*filled, (part, child)))
                        _keep(further, end, tree)
                    elif copied == child:
                        _keep(further, end, _Tree(cost, edge, choice, filled))
            elif position < len(wanted) and part in wanted[position]:
                further[position + 1] = _Tree(cost + wanted[position][part], edge, choice, filled)
        if not (ends := further):
            break
    return ends


def _keep(ends: dict[int, _Tree], end: int, tree: _Tree) -> None:
    if end not in ends or tree.cost < ends[end].cost:
        ends[end] = tree


def _store(search: Search, best: _Tree) -> int:
    """Write a derivation as hypotheses, breadth first, and return its root."""
    store, trees = search.store, [best]
    for number, tree in enumerate(trees):
        if len(trees) + len(tree.children) > len(store.rows):
            raise OutOfRoomError
        row = store.rows[number]
        row["edge"], row["choice"], row["first_child"] = tree.edge, tree.choice, len(trees)
        trees += (child for _, child in sorted(tree.children))
    store.children[: len(trees)] = np.arange(len(trees))
    return 0
