"""Computes the inside and outside costs of the nodes, with the language models only estimated.

Their sum says how far the best translation through a node lies behind the best of all, so rescoring
can skip the nodes that have no chance.
"""

from math import inf

from cascade.search.graph import NONE, Graph
from cascade.support.arrays import Records
from cascade.support.compiled import compiled, inline


@inline
def inside_of(graph: Graph, edge: Records) -> float:
    cost: float = edge.cost + graph.choices[edge.first_choice].estimate
    for child in range(edge.first_child, edge.first_child + edge.child_count):
        cost += graph.nodes[graph.children[child]].inside
    return cost


@compiled
def estimate_nodes(graph: Graph, width: float) -> None:
    """Set each node's inside and outside cost. Their sum is 0 along the best translation.

    Where the sum is above `width`, the outside cost may be too high.
    """
    for number in range(graph.sizes[0].nodes):
        node = graph.nodes[number]
        node.inside = node.outside = inf
        edge = node.first_edge
        while edge != NONE:
            node.inside = min(node.inside, inside_of(graph, graph.edges[edge]))
            edge = graph.edges[edge].next
    goal = graph.sizes[0].nodes - 1
    graph.nodes[goal].outside = -graph.nodes[goal].inside
    for number in range(goal, -1, -1):
        node = graph.nodes[number]
        is_near = node.outside < inf and node.inside + node.outside <= width
        next_edge = node.first_edge if is_near else NONE
        while next_edge != NONE:
            edge = graph.edges[next_edge]
            behind = node.outside + inside_of(graph, edge)
            for place in range(edge.first_child, edge.first_child + edge.child_count):
                child = graph.nodes[graph.children[place]]
                child.outside = min(child.outside, behind - child.inside)
            next_edge = edge.next
