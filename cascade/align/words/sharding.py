"""Runs an aligner's work over the shards of a corpus: `over_shards`.

Threads share the cells and the model. The worker of a cluster gets each shard as a small corpus of
its own, with just the entries of the model that it has.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from cascade.align.words.cells import Cells
from cascade.support.arrays import Ints
from cascade.support.memory.spilling import let_go
from cascade.support.parallel.shards import Portable, on_cluster, run_in_order, shards

Result = TypeVar("Result")
Shard = tuple[int, int]

SHARD = 1000  # pairs. Sums are taken shard by shard, so another size rounds them differently.


class Cutting(NamedTuple):
    """A shard's own cells; and what it has of all the entries, and of all the source words.

    An argument of the work that is laid out by those has a method `cut`, which takes this.
    """

    cells: Cells
    entries: Ints
    source_words: slice


def over_shards(
    work: Callable[[Shard], Result], cells: Cells, jobs: int | None
) -> Iterator[tuple[Shard, Result]]:
    """`work` is a `partial`. Its result must not depend on where in the corpus the shard is."""
    pieces = shards(cells.source.size, SHARD)
    if on_cluster.get():
        tasks = ((_cut(work, _cutting(cells, *shard)), shard[1] - shard[0]) for shard in pieces)
        results = run_in_order(Portable(_run_alone), tasks, jobs)
    else:
        results = run_in_order(work, pieces, jobs)
    for shard, result in zip(pieces, results, strict=True):
        yield shard, result
        let_go()


def _run_alone(task: tuple[Callable[[Shard], Any], int]) -> Any:
    work, pairs = task
    return work((0, pairs))


def _cutting(cells: Cells, first: int, stop: int) -> Cutting:
    offsets = cells.offsets[first : stop + 1]
    entries, own = np.unique(cells.entries[offsets[0] : offsets[-1]], return_inverse=True)
    part = Cells(
        cells.source.part(first, stop),
        cells.target.part(first, stop),
        own.astype(np.int32),
        offsets - offsets[0],
        cells.source_word[entries],
        cells.target_word[entries],
    )
    return Cutting(part, entries, cells.source.span(first, stop))


def _cut(argument: Any, cutting: Cutting) -> Any:
    if isinstance(argument, partial):
        arguments = (_cut(each, cutting) for each in argument.args)
        return partial(argument.func, *arguments, **argument.keywords)
    if isinstance(argument, Cells):
        return cutting.cells
    return argument.cut(cutting) if hasattr(argument, "cut") else argument
