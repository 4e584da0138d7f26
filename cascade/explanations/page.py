"""An explanation as one HTML page, with its drawings laid out here and inlined as SVG."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import accumulate, count
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from rich.cells import cell_len

from cascade.explanations import terminal
from cascade.explanations.findings import GraphEdge, LineFindings

# In pixels. The drawings use a fixed-width font, so the width of a text is known.
_LETTER, _LINE, _MARGIN, _ROW_WIDTH, _NARROWEST = 7.3, 15, 14, 1060, 56


class _Drawn(NamedTuple):
    """An edge in a row. It is open at an end that lies in another row."""

    edge: GraphEdge
    left: float
    right: float
    height: float  # below the source; the best path has negative ones
    lines: list[str]
    is_open: tuple[bool, bool]


class _Row(NamedTuple):
    nodes: list[tuple[int, float]]
    edges: list[_Drawn]
    top: float
    bottom: float


def page(explanation: LineFindings, edges: Sequence[GraphEdge]) -> str:
    environment = Environment(
        loader=PackageLoader("cascade.explanations", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("page.html").render(
        explanation=explanation,
        rows=list(_rows(edges)),
        read=[word for step in explanation.steps for word in step.read],
        wrote=[word for step in explanation.steps for word in step.wrote],
        width_of=_width_of,
        text=terminal,
    )


def _width_of(text: str) -> float:
    return round(cell_len(text) * _LETTER, 1)


def _rows(edges: Sequence[GraphEdge]) -> Iterator[_Row]:
    """The graph in rows that fit the page, broken where no edge of the best path is cut."""
    widths = [float(_NARROWEST)] * max((edge.end for edge in edges), default=0)
    for edge in sorted(edges, key=lambda edge: edge.end - edge.start):
        longest = max(map(_width_of, [*edge.text.split(), edge.category]))
        lack = max(longest, _width_of(edge.text) / 2) + 26 - sum(widths[edge.start : edge.end])
        for column in range(edge.start, edge.end):
            widths[column] += max(0.0, lack) / (edge.end - edge.start)
    places = [round(place) for place in accumulate(widths, initial=0.0)]
    covered = {n for edge in edges if edge.is_best for n in range(edge.start + 1, edge.end)}
    first = 0
    while first < len(widths):
        later = range(first + 1, len(places))
        fitting = [n for n in later if places[n] - places[first] <= _ROW_WIDTH]
        last = max([n for n in fitting if n not in covered] or fitting or [first + 1])
        yield _row(edges, {n: places[n] - places[first] + _MARGIN for n in range(first, last + 1)})
        first = last


def _row(edges: Sequence[GraphEdge], places: dict[int, int]) -> _Row:
    """Each edge takes the nearest free lane: the best path above the source, all else below.

    A rival that the row would cut is left out.
    """
    first, last = min(places), max(places)
    taken: set[tuple[int, int]] = set()
    lanes: dict[int, list[_Drawn]] = {}
    inner_first = edges[::-1]  # of two steps over one span, the child comes later
    for edge in sorted(inner_first, key=lambda edge: (bool(edge.category), edge.end - edge.start)):
        start, end = max(edge.start, first), min(edge.end, last)
        is_open = edge.start < first, edge.end > last
        if start >= end or (any(is_open) and edge.category and not edge.is_best):
            continue
        choices = count(-1, -1) if edge.is_best else count(1 if edge.category or edge.score else 0)
        lane = next(n for n in choices if taken.isdisjoint((n, c) for c in range(start, end)))
        taken.update((lane, column) for column in range(start, end))
        room = int((places[end] - places[start] - 24) / _LETTER)
        lines = textwrap.wrap(edge.text, room, break_on_hyphens=False) or ["ε"]
        placed = _Drawn(edge, places[start], places[end], 0, lines, is_open)
        lanes.setdefault(lane, []).append(placed)
    drawn, top, bottom = lanes.pop(0, []), -18.0, 10.0
    for lane in sorted(lanes, key=abs):
        text = _LINE * max(len(each.lines) for each in lanes[lane])
        if lane < 0:
            height, top = top - 20, top - 24 - text
        else:
            height, bottom = bottom + text + 6, bottom + text + 22
        drawn += (each._replace(height=height) for each in lanes[lane])
    # Far lanes are drawn first, so that their lines pass behind the nearer labels.
    return _Row(list(places.items()), drawn[::-1], top - 4, bottom + 4)
