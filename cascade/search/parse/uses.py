"""Lists every match of a cascade's patterns in a sentence, without choosing among them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cascade.search.decoder import Decoder, Search, SearchSettings
from cascade.search.encoding import Task
from cascade.search.features import GRAMMAR_WEIGHTS
from cascade.search.graph import MATCH, NONE
from cascade.search.lattice import Arc
from cascade.search.tables.cascade import Cascade

Span = tuple[int, int]


class Use(NamedTuple):
    """One match of a pattern (a row of the cascade) over a span, with the spans of its slots."""

    pattern: int
    span: Span
    slots: tuple[Span, ...]
    output: tuple[str, ...] = ()  # Only the match of an export has an output and a cost.
    cost: float = 0.0


class UseFinder:
    """Finds all matches. It changes the cascade, so that every category gets its own nodes."""

    def __init__(self, cascade: Cascade, most_choices: int = 200) -> None:
        cascade.alphabet.roles["fills_slots"] = True
        settings = SearchSettings(beam=most_choices, edits=0)
        self._decoder = Decoder(cascade, GRAMMAR_WEIGHTS, {}, settings)

    def uses(self, arcs: Sequence[Arc]) -> list[Use]:
        """Return all matches in the lattice, each after the matches that fill its slots."""
        return self._decoder.run(Task(arcs), lambda search: list(_read(search)))


def _read(search: Search) -> Iterator[Use]:
    for start, end, export, _, output, cost, _ in search.encoder.exported:
        yield Use(search.decoder.cascade.first_written + export, (start, end), (), output, cost)
    graph = search.graph
    node_count, edge_count, child_count, choice_count, _ = graph.sizes[0].tolist()
    nodes = graph.nodes[:node_count][["label", "start", "end", "first_edge"]].tolist()
    edges, children = graph.edges[:edge_count].tolist(), graph.children[:child_count].tolist()
    rows = graph.choices["pattern"][:choice_count].tolist()
    for label, start, end, edge in nodes:
        while label >= 0 and edge != NONE:
            _, kind, _, first_child, slot_count, first_choice, choices, edge, _ = edges[edge]
            slots = tuple(nodes[c][1:3] for c in children[first_child : first_child + slot_count])
            for row in rows[first_choice : first_choice + choices] if kind == MATCH else ():
                yield Use(row, (start, end), slots)
