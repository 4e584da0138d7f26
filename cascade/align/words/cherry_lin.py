"""Trains the model of Cherry and Lin (2003): link probabilities, refined by context features.

It starts from the alignments with the highest sum of φ², and then counts three times over the
completions that the search visits, each by its probability.
"""

from functools import partial
from math import exp
from typing import Any, NamedTuple

import numpy as np

from cascade.align.words.association import association
from cascade.align.words.cells import Cells, shape_of
from cascade.align.words.cherry_lin_search import (
    ADJACENCY_KINDS,
    KINDS,
    NONE,
    WINDOW,
    Agenda,
    Features,
    Grid,
    adjacency_kind,
    dependency_kind,
    empty_agenda,
    feature_key,
    search_links,
)
from cascade.align.words.sharding import Cutting, Shard, over_shards
from cascade.support.arrays import Doubles, Floats, Ints, Longs
from cascade.support.compiled import compiled, inline
from cascade.support.progress import track

ROUNDS = 3
_PHI2_SCALE, LEAST_PHI2 = 100, 0.001  # φ² is small, since each word co-occurs with many
_DISCOUNT = 0.9  # a link that was made once is mostly its own evidence
_LEAST_GAIN = -5.0  # a link that loses so much on its own cannot be saved by its context
_FEATURE_SMOOTHING = 1.0


class Trees(NamedTuple):
    """The head and the relation of each source word of the corpus."""

    heads: Ints
    relations: Ints

    def cut(self, cutting: Cutting) -> "Trees":
        return Trees(self.heads[cutting.source_words], self.relations[cutting.source_words])


class LinkModel(NamedTuple):
    gains: Doubles  # by entry
    probabilities: Doubles
    features: Features

    def cut(self, cutting: Cutting) -> "LinkModel":
        entries = cutting.entries
        return self._replace(gains=self.gains[entries], probabilities=self.probabilities[entries])


class _Sample(NamedTuple):
    """By cell: the best alignment, and the weight of its link over all completions."""

    best: Floats
    links: Floats
    present: Floats  # [cell, kind]: the weight of each feature
    with_link: Floats


def no_trees(cells: Cells) -> Trees:
    return Trees(*np.full((2, len(cells.source.words)), NONE, np.int32))


def phi2_model(cells: Cells) -> LinkModel:
    """Words count as in the paper: x of one and y of the other in a pair co-occur xy times."""
    both = np.bincount(cells.entries, minlength=len(cells.source_word))
    words = cells.source_word, cells.target_word
    first, second = (np.bincount(word, both)[word] for word in words)
    phi2 = _PHI2_SCALE * association("phi2", both, first, second, len(cells.entries))
    nothing = Features(np.zeros(0, np.int64), np.zeros(0, np.float32), np.ones(KINDS, np.float32))
    return LinkModel(np.where(phi2 > LEAST_PHI2, phi2, -np.inf), np.zeros(len(phi2)), nothing)


def _count(cells: Cells, trees: Trees, model: LinkModel, scale: float, shard: Shard) -> Any:
    return _search(cells, trees, model, shard, scale)[1:]


def train_link_model(cells: Cells, trees: Trees, jobs: int | None) -> LinkModel:
    model = phi2_model(cells)
    for round_ in track(range(ROUNDS), "Cherry and Lin"):
        # φ² gives no probabilities to weigh by, so at first the near-best count.
        work = partial(_count, cells, trees, model, 1.0 if round_ else _PHI2_SCALE)
        parts = (
            (links, keys, cells.entries[cells.offsets[first] + places], *weights)
            for (first, _), (links, keys, places, *weights) in over_shards(work, cells, jobs)
        )
        model = _estimate(cells, *map(np.concatenate, zip(*parts, strict=True)))
    return model


def best_links(cells: Cells, trees: Trees, model: LinkModel, shard: Shard) -> Floats:
    """As posteriors of 0 and 1, the same for both directions."""
    return np.tile(_search(cells, trees, model, shard, 0.0)[0], (2, 1))


def _search(
    cells: Cells, trees: Trees, model: LinkModel, shard: Shard, sharpness: float
) -> tuple[Floats, Floats, Longs, Longs, Floats, Floats]:
    first, stop = shard
    entries = cells.entries[cells.offsets[first] : cells.offsets[stop]]
    sizes = np.diff(cells.offsets[first : stop + 1])
    pairs = np.repeat(np.arange(first, stop), sizes)
    within = np.arange(len(entries)) - (cells.offsets[pairs] - cells.offsets[first])
    heights, widths = (np.diff(side.offsets)[pairs] for side in (cells.source, cells.target))
    rows, columns = np.divmod(within, np.maximum(widths, 1))
    # A word that occurs twice ties with itself; the one nearer the diagonal goes first.
    gains = model.gains[entries] - 1e-5 * np.abs((rows + 0.5) / heights - (columns + 0.5) / widths)
    live = np.flatnonzero(gains > _LEAST_GAIN)
    live = live[np.lexsort((-gains[live], pairs[live]))]
    candidates = within[live].astype(np.int32), pairs[live].searchsorted(np.arange(first, stop + 1))
    word_pairs = cells.source_word[entries].astype(np.int64) << 32 | cells.target_word[entries]
    agenda = empty_agenda(max(heights.max(initial=0), widths.max(initial=0)), sizes.max())
    best, links = np.zeros((2, len(entries)), np.float32)
    sample = _Sample(best, links, *np.zeros((2, len(entries), KINDS), np.float32))
    keys = np.zeros(sample.present.shape, np.int64)
    arrays = gains, model.probabilities[entries], word_pairs, *candidates
    _search_pairs(cells, trees, model.features, agenda, first, *arrays, sharpness, sample, keys)
    seen = np.nonzero(sample.present)
    return best, links, keys[seen], seen[0], sample.present[seen], sample.with_link[seen]


def _estimate(
    cells: Cells, links: Floats, keys: Longs, entries: Ints, present: Floats, with_link: Floats
) -> LinkModel:
    """Link probabilities, their log odds against two null links, and the features' odds ratios."""
    size = len(cells.source_word)
    linked = np.bincount(cells.entries, links, size)
    together = np.bincount(cells.entries, None, size)
    probability = np.maximum(linked - _DISCOUNT, 0.1 * linked) / (together + 1.0)
    gains = np.log(np.maximum(probability, 1e-30))
    for side, word in (cells.source, cells.source_word), (cells.target, cells.target_word):
        occurrences = np.bincount(side.words)
        unlinked = occurrences - np.bincount(word, linked, len(occurrences))
        gains -= np.log((np.maximum(unlinked, 0) + 0.5) / (occurrences + 1))[word]

    # Mantel and Haenszel's odds ratio, which is comparable between likely and unlikely links.
    pro = with_link * (1 - probability[entries])
    contra = np.maximum(present - with_link, 0) * probability[entries]
    kinds = keys & 255
    kind_ratios = (np.bincount(kinds, pro, KINDS) + 1) / (np.bincount(kinds, contra, KINDS) + 1)
    keys, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
    prior = np.sqrt(kind_ratios[keys & 255])
    ratios = np.bincount(which, pro) + _FEATURE_SMOOTHING * prior
    ratios /= np.bincount(which, contra) + _FEATURE_SMOOTHING / prior
    often, by_kind = counts > 1, kind_ratios.astype(np.float32)
    features = Features(keys[often], ratios[often].astype(np.float32), by_kind)
    return LinkModel(gains, probability, features)


@inline
def _count_feature(
    sample: _Sample, links: Ints, grid: Grid, cell: int, kind: int, weight: float
) -> None:
    """Add to |ft, e, f|, and to |ft, l| if the cell is linked."""
    sample.present[cell, kind] += weight
    if links[cell // grid.columns] == cell % grid.columns:
        sample.with_link[cell, kind] += weight


@inline
def _count_completion(grid: Grid, links: Ints, sample: _Sample, weight: float) -> None:
    """Count one alignment's links, and the features that are active for each candidate link."""
    rows = len(grid.row_words)
    for cell in grid.candidates:
        row, column = divmod(cell, grid.columns)
        if links[row] == column:
            sample.links[cell] += weight
        for other in range(max(row - WINDOW, 0), min(row + WINDOW + 1, rows)):
            if other != row and links[other] != NONE and 0 < abs(links[other] - column) <= WINDOW:
                kind = adjacency_kind(other - row, links[other] - column)
                _count_feature(sample, links, grid, cell, kind, weight)
        if grid.heads[row] != NONE and links[grid.heads[row]] != NONE:
            kind = dependency_kind(column, links[grid.heads[row]])
            _count_feature(sample, links, grid, cell, kind, weight)


@inline
def _count_completions(
    grid: Grid, agenda: Agenda, count: int, sharpness: float, sample: _Sample, keys: Longs
) -> None:
    """Mark the best completion, and count each by its normalised probability ** `sharpness`."""
    best, total = 0, 0.0
    for state in range(count):
        if agenda.scores[state] > agenda.scores[best]:
            best = state
    for row in range(len(grid.row_words)):
        if agenda.links[best, row] != NONE:
            sample.best[row * grid.columns + agenda.links[best, row]] = 1
    for state in range(count):
        total += exp(sharpness * (agenda.scores[state] - agenda.scores[best]))
    for state in range(count if sharpness > 0 else 0):
        weight = exp(sharpness * (agenda.scores[state] - agenda.scores[best])) / total
        if weight > 0.01:
            _count_completion(grid, agenda.links[state], sample, weight)
    for cell in grid.candidates:
        for kind in range(KINDS if grid.has_tree else ADJACENCY_KINDS):
            if sample.present[cell, kind] > 0:
                keys[cell, kind] = feature_key(grid, cell, kind)


@compiled
def _search_pairs(
    cells: Cells,
    trees: Trees,
    features: Features,
    agenda: Agenda,
    first: int,
    gains: Doubles,
    probabilities: Doubles,
    word_pairs: Longs,
    candidates: Ints,
    candidate_offsets: Longs,
    sharpness: float,
    sample: _Sample,
    keys: Longs,
) -> None:
    """Search each pair of a shard, and count over the alignments that the search visits."""
    for index in range(len(candidate_offsets) - 1):
        rows, columns = shape_of(cells, first + index)
        if rows == 0:
            continue
        cell = cells.offsets[first + index] - cells.offsets[first]
        low = cells.source.offsets[first + index]
        grid = Grid(
            columns,
            gains[cell:],
            probabilities[cell:],
            word_pairs[cell:],
            cells.source.words[low : low + rows],
            trees.heads[low : low + rows],
            trees.relations[low : low + rows],
            candidates[candidate_offsets[index] : candidate_offsets[index + 1]],
            trees.relations[low] != NONE,
        )
        own = _Sample(
            sample.best[cell:], sample.links[cell:], sample.present[cell:], sample.with_link[cell:]
        )
        count = search_links(grid, features, agenda)
        _count_completions(grid, agenda, count, sharpness, own, keys[cell:])
