"""The word aligner that training uses: IBM 1, then the HMM, with both directions in agreement."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cascade.align.cells import Cells, number_cells
from cascade.align.em import SHARD, collect_counts, expect, first_parameters, maximise
from cascade.align.hmm import Parameters
from cascade.align.links import Links
from cascade.support.arrays import Floats
from cascade.support.progress import track
from cascade.support.shards import run_in_order, shards
from cascade.text.vocabulary import Sentences

IBM1_ROUNDS = 4
HMM_ROUNDS = 4
SMOOTHING = 0.1
THRESHOLD = 0.4


@dataclass(frozen=True)
class Aligner:
    cells: Cells
    parameters: Parameters

    def lexicon_grids(self, pair: int) -> Floats:
        """p(target word|source word) and its reverse, by source and target position."""
        cells = self.cells
        entries = cells.entries[cells.offsets[pair] : cells.offsets[pair + 1]]
        shape = 2, len(cells.source.row(pair)), len(cells.target.row(pair))
        return self.parameters.lexicon[:, entries].reshape(shape if entries.size else (2, 0, 0))

    def links(self, threshold: float = THRESHOLD, jobs: int | None = None) -> Links:
        """The links whose posterior, as the mean of both directions, passes the threshold."""
        cells = self.cells

        def passing(shard: tuple[int, int]) -> Any:
            posteriors = expect(cells, self.parameters, shard, True).posteriors
            return np.flatnonzero(posteriors.mean(0) > threshold) + cells.offsets[shard[0]]

        parts = run_in_order(passing, shards(cells.source.size, SHARD), jobs)
        found = np.concatenate([np.zeros(0, np.int64), *parts])
        pairs = np.searchsorted(cells.offsets, found, side="right") - 1
        source, target = np.divmod(
            found - cells.offsets[pairs], np.diff(cells.target.offsets)[pairs]
        )
        return Links.gather(pairs, source, target, cells.source.size)


def train_aligner(
    source: Sentences,
    target: Sentences,
    source_words: Sequence[str],
    target_words: Sequence[str],
    *,
    jobs: int | None = None,
) -> Aligner:
    cells = number_cells(source, target)
    parameters = first_parameters(cells, max(len(source_words), len(target_words), 1))
    for round_ in track(range(IBM1_ROUNDS + HMM_ROUNDS), "aligning"):
        hmm = round_ >= IBM1_ROUNDS
        counts = collect_counts(cells, parameters, hmm=hmm, agree=round_ > 0, jobs=jobs)
        parameters = maximise(cells, parameters, counts, SMOOTHING)
    return Aligner(cells, parameters)
