"""Makes one set of links of the posteriors of both directions."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import numpy as np

from cascade.align.words.cells import LONGEST_SIDE, Cells, shape_of
from cascade.align.words.links import Links
from cascade.align.words.sharding import Shard, over_shards
from cascade.support.arrays import Flags, Floats, Ints
from cascade.support.compiled import compiled, inline

Symmetrisation = Literal[
    "posterior",
    "forward",
    "reverse",
    "intersection",
    "union",
    "grow-diag",
    "grow-diag-final",
    "grow-diag-final-and",
]
Posteriors = Callable[[Shard], Floats]
_FORWARD, _REVERSE, _KEPT = 1, 2, 4
# For the last step of growing: how many of a link's two words must be without a link so far.
_FINAL = {"grow-diag": 3, "grow-diag-final": 1, "grow-diag-final-and": 2}


def symmetrise(
    cells: Cells, posteriors_of: Posteriors, how: Symmetrisation, threshold: float, jobs: int | None
) -> Links:
    """`posterior` keeps the links whose mean posterior passes the threshold. The others start
    from each word's likeliest link in either direction."""
    work = partial(_kept_cells, cells, posteriors_of, how, threshold)
    parts = (kept + cells.offsets[first] for (first, _), kept in over_shards(work, cells, jobs))
    found = np.concatenate([np.zeros(0, np.int64), *parts])
    offsets = np.searchsorted(found, cells.offsets)
    pairs = np.repeat(np.arange(cells.source.size), np.diff(offsets))
    source, target = np.divmod(found - cells.offsets[pairs], np.diff(cells.target.offsets)[pairs])
    return Links(source.astype(np.int32), target.astype(np.int32), offsets)


def _kept_cells(
    cells: Cells, posteriors_of: Posteriors, how: Symmetrisation, threshold: float, shard: Shard
) -> Any:
    posteriors = posteriors_of(shard)
    if how == "posterior":
        kept = posteriors[0] + posteriors[1] > 2 * threshold
    else:
        marks = np.zeros(posteriors.shape[1], np.int32)
        linked = np.empty((2, LONGEST_SIDE), bool)
        _mark(cells, *shard, posteriors, marks, linked, _FINAL.get(how, 0))
        bits = {"forward": _FORWARD, "reverse": _REVERSE, "union": _FORWARD | _REVERSE}
        kept = marks & bits.get(how, _KEPT) > 0
    return np.flatnonzero(kept)


@inline
def _mark_best(
    posteriors: Floats, marks: Ints, first: int, step: int, count: int, bit: int
) -> None:
    """Mark the likeliest of one word's cells, unless the empty word is likelier."""
    best, rest = first, 1.0
    for cell in range(first, first + step * count, step):
        rest -= posteriors[cell]
        if posteriors[cell] > posteriors[best]:
            best = cell
    if posteriors[best] > rest:
        marks[best] |= bit


@inline
def _touches_kept(marks: Ints, rows: int, columns: int, row: int, column: int) -> bool:
    """Whether a kept link lies in one of the eight cells around this one."""
    for near_row in range(max(row - 1, 0), min(row + 2, rows)):
        for near_column in range(max(column - 1, 0), min(column + 2, columns)):
            if marks[near_row * columns + near_column] & _KEPT:
                return True
    return False


@inline
def _keep(
    marks: Ints, linked: Flags, rows: int, columns: int, bits: int, free: int, must_touch: bool
) -> bool:
    """Keep the links marked with `bits` of whose words at least `free` have no link yet."""
    has_grown = False
    for cell in range(rows * columns):
        row, column = divmod(cell, columns)
        is_open = marks[cell] & bits == bits and not marks[cell] & _KEPT
        is_free = is_open and 2 - linked[0, row] - linked[1, column] >= free
        if is_free and (not must_touch or _touches_kept(marks, rows, columns, row, column)):
            marks[cell] |= _KEPT
            linked[0, row] = linked[1, column] = has_grown = True
    return has_grown


@compiled
def _mark(
    cells: Cells, first: int, stop: int, posteriors: Floats, marks: Ints, linked: Flags, final: int
) -> None:
    """Mark each direction's best links, and keep their intersection, grown as in Moses."""
    for pair in range(first, stop):
        rows, columns = shape_of(cells, pair)
        start = cells.offsets[pair] - cells.offsets[first]
        for column in range(columns):
            _mark_best(posteriors[0], marks, start + column, columns, rows, _FORWARD)
            linked[1, column] = False
        for row in range(rows):
            _mark_best(posteriors[1], marks, start + row * columns, 1, columns, _REVERSE)
            linked[0, row] = False
        own = marks[start:]
        _keep(own, linked, rows, columns, _FORWARD | _REVERSE, 0, False)
        is_growing = final > 0
        while is_growing:
            is_growing = False
            for bit in _FORWARD, _REVERSE:
                is_growing |= _keep(own, linked, rows, columns, bit, 1, True)
        for bit in _FORWARD, _REVERSE:
            _keep(own, linked, rows, columns, bit, final if final else 3, False)
