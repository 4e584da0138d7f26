"""Expectation maximisation for both directions of IBM 1, IBM 2 and the word HMM at once."""

from functools import partial
from typing import NamedTuple

import numpy as np

from cascade.align.words.cells import LONGEST_SIDE, Cells, shape_of
from cascade.align.words.hmm import (
    FORWARD,
    HMM,
    IBM2,
    WIDEST_JUMP,
    Parameters,
    Trellis,
    count_jumps,
    empty_trellis,
    hmm_posteriors,
    ibm1_posteriors,
    ibm2_posteriors,
    load_emissions,
    load_moves,
)
from cascade.align.words.priors import Priors
from cascade.align.words.sharding import Shard, over_shards
from cascade.support.arrays import Doubles, Floats
from cascade.support.compiled import compiled, inline
from cascade.support.progress import log

EMPTY_SHARE = 0.1
_LEAST = 1e-10


class Expectation(NamedTuple):
    """What some pairs are expected to hold. The first index is the direction."""

    posteriors: Floats  # by cell
    jumps_taken: Doubles
    jumps_expected: Doubles
    likelihood: Doubles


class Counts(NamedTuple):
    lexicon: Doubles
    from_empty: Doubles
    jumps_taken: Doubles
    jumps_expected: Doubles
    likelihood: Doubles


def first_parameters(cells: Cells, vocabulary_size: int) -> Parameters:
    """A flat lexicon, and jumps that favour the next position."""
    vocabulary_size = max(vocabulary_size, 1)
    widths = np.arange(-WIDEST_JUMP, WIDEST_JUMP + 1)
    jumps = np.tile(1 / (1 + np.abs(widths - 1)), (2, 1)).astype(np.float32)
    lexicon = np.full((2, len(cells.source_word)), 1 / vocabulary_size, np.float32)
    from_empty = np.full((2, vocabulary_size), 1 / vocabulary_size, np.float32)
    return Parameters(lexicon, from_empty, jumps, EMPTY_SHARE)


def trellis_for(cells: Cells, first: int, stop: int) -> Trellis:
    sides = cells.source, cells.target
    longest = max(np.diff(side.offsets[first : stop + 1]).max(initial=0) for side in sides)
    return empty_trellis(min(longest, LONGEST_SIDE))


def expect(cells: Cells, parameters: Parameters, model: int, shard: Shard) -> Expectation:
    first, stop = shard
    posteriors = np.empty((2, cells.offsets[stop] - cells.offsets[first]), np.float32)
    taken, expected = np.zeros((2, *parameters.jumps.shape))
    result = Expectation(posteriors, taken, expected, np.zeros(2))
    _expect(trellis_for(cells, first, stop), cells, parameters, first, stop, model, result)
    return result


def posteriors_of(cells: Cells, parameters: Parameters, model: int, shard: Shard) -> Floats:
    return expect(cells, parameters, model, shard).posteriors


def no_counts(parameters: Parameters) -> Counts:
    lexicon, from_empty, jumps, _ = parameters
    shapes = lexicon.shape, from_empty.shape, jumps.shape, jumps.shape, 2
    return Counts._make(np.zeros(shape) for shape in shapes)


def collect_counts(
    cells: Cells, parameters: Parameters, *, model: int, agree: bool, jobs: int | None
) -> Counts:
    """With `agree`, a link counts as much as both directions believe in it (Liang et al. 2006)."""
    counts, work = no_counts(parameters), partial(expect, cells, parameters, model)
    for (first, stop), result in over_shards(work, cells, jobs):
        add_links(cells, result.posteriors, first, stop, agree, counts)
        for total, part in zip(counts[2:], result[1:], strict=True):
            total += part
    return counts


def report_perplexity(cells: Cells, model: str, iteration: int, likelihood: Doubles) -> None:
    """For each word of the side that is emitted, as in §9.2.3."""
    has_cells = np.diff(cells.offsets) > 0
    words = [np.diff(side.offsets)[has_cells].sum() for side in (cells.target, cells.source)]
    forward, reverse = np.exp(-likelihood / np.maximum(words, 1))
    log.info(f"{model} iteration {iteration}: perplexity {forward:.2f}, in reverse {reverse:.2f}")


def maximise(
    cells: Cells, parameters: Parameters, counts: Counts, priors: Priors | None = None
) -> Parameters:
    lexicon = np.empty_like(parameters.lexicon)
    for direction, given in enumerate((cells.source_word, cells.target_word)):
        own = counts.lexicon[direction]
        if priors:
            lexicon[direction] = priors.lexicon(own, direction)
        else:
            lexicon[direction] = own / (np.bincount(given, own) + _LEAST)[given]
    from_empty = counts.from_empty / np.maximum(counts.from_empty.sum(1, keepdims=True), _LEAST)
    # Widths compete only where they fit, so their plain relative frequency is not the maximum.
    jumps = parameters.jumps * (counts.jumps_taken + 0.01) / (counts.jumps_expected + 0.01)
    jumps = np.maximum(jumps / jumps.sum(1, keepdims=True), 1e-6)
    tables = lexicon, from_empty.astype(np.float32), jumps.astype(np.float32)
    floored = (np.maximum(table, _LEAST, out=table) for table in tables)
    return Parameters._make([*floored, parameters.empty_share])


@inline
def store_links(
    trellis: Trellis, direction: int, rows: int, columns: int, posteriors: Floats
) -> None:
    """Copy the trellis's posteriors into the pair's cells, source word by source word."""
    for row in range(rows):
        for column in range(columns):
            posteriors[row * columns + column] = (
                trellis.links[column, row] if direction == FORWARD else trellis.links[row, column]
            )


@compiled
def _expect(
    trellis: Trellis,
    cells: Cells,
    parameters: Parameters,
    first: int,
    stop: int,
    model: int,
    result: Expectation,
) -> None:
    """The E-step for the pairs from `first` up to `stop`, in both directions."""
    for pair in range(first, stop):
        rows, columns = shape_of(cells, pair)
        for direction in range(2 if rows else 0):
            emitted, given = load_emissions(trellis, cells, parameters, direction, pair)
            taken, expected = result.jumps_taken[direction], result.jumps_expected[direction]
            if model == IBM2:
                weights = parameters.jumps[direction]
                likelihood = ibm2_posteriors(trellis, weights, emitted, given, taken, expected)
                result.likelihood[direction] += likelihood
            elif model == HMM:
                load_moves(trellis, parameters.jumps[direction], given)
                result.likelihood[direction] += hmm_posteriors(trellis, emitted, given)
                count_jumps(trellis, given, taken, expected)
            else:
                result.likelihood[direction] += ibm1_posteriors(trellis, emitted, given)
            place = cells.offsets[pair] - cells.offsets[first]
            store_links(trellis, direction, rows, columns, result.posteriors[direction][place:])


@compiled
def add_links(
    cells: Cells, posteriors: Floats, first: int, stop: int, agree: bool, counts: Counts
) -> None:
    """Add the link posteriors to the expected counts of the lexicon.

    Each word is emitted once, so what its links leave over goes to the empty word.
    """
    cell = 0
    for pair in range(first, stop):
        rows, columns = shape_of(cells, pair)
        source = cells.source.words[cells.source.offsets[pair] :]
        target = cells.target.words[cells.target.offsets[pair] :]
        for column in range(columns):
            counts.from_empty[0, target[column]] += 1
        for row in range(rows):
            counts.from_empty[1, source[row]] += 1
            for column in range(columns):
                forward, backward = posteriors[0, cell], posteriors[1, cell]
                counts.from_empty[0, target[column]] -= forward
                counts.from_empty[1, source[row]] -= backward
                entry = cells.entries[cells.offsets[first] + cell]
                counts.lexicon[0, entry] += forward * backward if agree else forward
                counts.lexicon[1, entry] += forward * backward if agree else backward
                cell += 1
