"""The part of a translation graph that is worth drawing: the best path and its closest rivals."""

from collections.abc import Iterator
from itertools import islice
from math import inf

from cascade.explanations.findings import GraphEdge
from cascade.search.decoder import Search
from cascade.search.graph import NONE, PREFIX, RUN
from cascade.search.results.derivation import Derivation, Step, derivation_of, walk
from cascade.support.arrays import Records

_RIVALS_OVER_A_WORD, _TRIED_OF_A_NODE = 3, 12


def graph_edges(search: Search, best: Derivation) -> tuple[GraphEdge, ...]:
    """Return the source's words, the best path, and as many close rivals as stay readable."""
    words = [GraphEdge(a.start, a.end, a.word, "", 0.0 - a.cost, False) for a in search.arcs]
    edges = {edge[:4]: edge for edge in (edge_of(s, True) for s in walk(best.steps))}
    shown = {key[:3] for key in edges}
    crowding = [0] * search.source.length
    for hypothesis, start, end in _rivals(search):
        if max(crowding[start:end]) >= _RIVALS_OVER_A_WORD:
            continue
        for step in derivation_of(search, hypothesis).steps:
            edge = edge_of(step, False)
            if step.pattern and edge[:3] not in shown:
                shown.add(edge[:3])
                edges[edge[:4]] = edge
                crowding[start:end] = [count + 1 for count in crowding[start:end]]
    return (*words, *edges.values())


def _rivals(search: Search) -> list[tuple[int, int, int]]:
    """Return the hypotheses of categories and segments with their spans, the best first."""
    rows, found = search.store.rows, []
    for node in search.graph.nodes[: search.graph.sizes[0]["nodes"]]:
        if node["label"] in (PREFIX, RUN) or node["outside"] == inf:
            continue
        for number in islice(_hypotheses_from(rows, int(node["best"])), _TRIED_OF_A_NODE):
            behind = rows[number]["cost"] - rows[node["best"]]["cost"]
            estimate = node["inside"] + node["outside"] + behind
            found.append((estimate, number, int(node["start"]), int(node["end"])))
    return [each[1:] for each in sorted(found)]


def _hypotheses_from(rows: Records, best: int) -> Iterator[int]:
    """Yield a node's hypotheses, and those that were recombined with them."""
    waiting = [best]
    for number in waiting:
        if number != NONE:
            yield number
            waiting += int(rows[number]["worse"]), int(rows[number]["rival"])


def edge_of(step: Step, is_best: bool) -> GraphEdge:
    category = f"@{step.pattern.label}" if step.pattern else step.kind
    score = sum(each.score for each in walk((step,)))
    return GraphEdge(*step.span, " ".join(step.wrote), category, score, is_best)
