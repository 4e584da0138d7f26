"""The packed translation graph (§5.2), which parsing builds and every later pass reads.

A node is a category over a span. An edge into it is one match of a source side, with a child
node for each slot and a choice for each pattern that has that source side. Nodes are numbered
children first, and the last one is the goal.
"""

from typing import NamedTuple

import numpy as np

from cascade.support.arrays import Ints, Records
from cascade.support.compiled import inline
from cascade.support.parallel.stopping import StoppedError

NONE = -1

# These labels are not categories: a segment, a run of segments, and a run from the sentence start.
SEGMENT, RUN, PREFIX = -1, -2, -3
# These are the kinds of edge. An EXPORT edge is a Thrax export's match, found before parsing. An
# ENCLOSE edge puts a pair of marks around a category's node and keeps the category.
MATCH, EXPORT, CARRY, JOIN, SWAP, PASS, START, FINISH, ENCLOSE, OFFERED = range(10)

NODE = np.dtype(
    [
        ("inside", "f8"),
        ("outside", "f8"),
        ("label", "i4"),
        ("start", "i4"),
        ("end", "i4"),
        ("first_edge", "i4"),
        ("next_run", "i4"),
        ("best", "i4"),  # the node's best hypothesis
    ]
)
EDGE = np.dtype(
    [
        ("cost", "f8"),
        ("kind", "i4"),
        ("source", "i4"),  # the parser's item, the export's match, the offer or the lattice arc
        ("first_child", "i4"),
        ("child_count", "i4"),
        ("first_choice", "i4"),
        ("choice_count", "i4"),
        ("next", "i4"),
        ("order", "f4"),
    ],
    align=True,
)
# Choices are sorted by `estimate`: the cost, plus a guess at what the language models will add.
CHOICE = np.dtype(
    [
        ("cost", "f8"),
        ("estimate", "f8"),
        ("pattern", "i4"),
        ("first_target", "i4"),
        ("target_length", "i4"),
        ("context", "f4"),
        ("omission", "f4"),
        ("order", "f4"),
    ],
    align=True,
)
SIZES = np.dtype([(name, "i8") for name in ("nodes", "edges", "children", "choices", "targets")])

# Every graph starts with these choices, for the edges that apply no pattern.
IN_ORDER, SWAPPED, ONE_CHILD, NOTHING = range(4)
_FIXED_TARGETS = [-1, -2, -1]
_FIXED_CHOICES = [(0, 0, NONE, *side, 0, 0, 0) for side in ((0, 2), (1, 2), (0, 1), (0, 0))]
_FIXED_TARGET_COUNT, _FIXED_CHOICE_COUNT = len(_FIXED_TARGETS), len(_FIXED_CHOICES)


class OutOfRoomError(Exception):
    """Compiled code has filled its arrays; the caller gives it larger ones and starts again."""


class Graph(NamedTuple):
    sizes: Records
    nodes: Records
    edges: Records
    children: Ints
    choices: Records
    targets: Ints
    is_stopped: Ints  # Another thread sets this one number to end the passes over the graph.


def empty_graph(room: int) -> Graph:
    graph = Graph(
        np.zeros(1, SIZES),
        np.empty(room // 4, NODE),
        np.empty(room, EDGE),
        np.empty(2 * room, np.int32),
        np.empty(room, CHOICE),
        np.empty(4 * room, np.int32),
        np.zeros(1, np.int32),
    )
    graph.choices[:_FIXED_CHOICE_COUNT] = _FIXED_CHOICES
    graph.targets[:_FIXED_TARGET_COUNT] = _FIXED_TARGETS
    return graph


@inline
def clear_graph(graph: Graph) -> None:
    sizes = graph.sizes[0]
    sizes.nodes = sizes.edges = sizes.children = 0
    sizes.choices = _FIXED_CHOICE_COUNT
    sizes.targets = _FIXED_TARGET_COUNT


@inline
def check_stopped(graph: Graph) -> None:
    if graph.is_stopped[0]:
        raise StoppedError


@inline
def reserve(used: int, more: int, array: Records) -> int:
    """Return `used + more`, or raise `OutOfRoomError` if `array` is shorter than that."""
    if used + more > len(array):
        raise OutOfRoomError
    return used + more


@inline
def add_node(graph: Graph, label: int, start: int, end: int, first_edge: int) -> int:
    number: int = graph.sizes[0].nodes
    graph.sizes[0].nodes = reserve(number, 1, graph.nodes)
    node = graph.nodes[number]
    node.label, node.start, node.end = label, start, end
    node.first_edge, node.next_run, node.best = first_edge, NONE, NONE
    return number


@inline
def add_edge(graph: Graph, kind: int, cost: float, first_choice: int, child_count: int) -> int:
    """Add an edge with one choice. The caller fills in its children and links it to a node."""
    sizes = graph.sizes[0]
    number: int = sizes.edges
    sizes.edges = reserve(number, 1, graph.edges)
    edge = graph.edges[number]
    edge.kind, edge.cost, edge.source, edge.next = kind, cost, NONE, NONE
    edge.first_choice, edge.choice_count, edge.order = first_choice, 1, 0.0
    edge.first_child, edge.child_count = sizes.children, child_count
    sizes.children = reserve(sizes.children, child_count, graph.children)
    return number


@inline
def copy_targets(graph: Graph, targets: Ints, first: int, length: int) -> int:
    """Copy target symbols into the graph, and return the index at which they start there."""
    start: int = graph.sizes[0].targets
    graph.sizes[0].targets = reserve(start, length, graph.targets)
    for offset in range(length):
        graph.targets[start + offset] = targets[first + offset]
    return start
