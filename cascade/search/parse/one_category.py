"""Narrows a translation graph to the readings of the whole source as one category."""

from cascade.search.graph import IN_ORDER, JOIN, NONE, Graph, add_edge
from cascade.support.compiled import compiled


@compiled
def aim_at_category(graph: Graph, label: int) -> bool:
    """Keep only whole-source derivations of category `label`, and return whether there are any."""
    last = graph.sizes[0].nodes - 2
    whole = graph.nodes[last]
    whole.first_edge = NONE
    for number in range(last):
        node = graph.nodes[number]
        if node.label == label and node.start == 0 and node.end == whole.end:
            added = add_edge(graph, JOIN, 0.0, IN_ORDER, 2)
            edge = graph.edges[added]
            # The first node is the empty prefix, which gives the language models their start.
            graph.children[edge.first_child], graph.children[edge.first_child + 1] = 0, number
            edge.next, whole.first_edge = whole.first_edge, added
    found: bool = whole.first_edge != NONE
    return found
