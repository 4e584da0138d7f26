"""The word aligner that training uses: IBM 1, then the HMM, with both directions in agreement."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from cascade.align.words.cells import Cells
from cascade.align.words.em import (
    collect_counts,
    first_parameters,
    maximise,
    posteriors_of,
    report_perplexity,
)
from cascade.align.words.hmm import HMM, IBM1, IBM2, Parameters
from cascade.align.words.links import Links
from cascade.align.words.priors import Priors
from cascade.align.words.symmetrising import symmetrise
from cascade.support.arrays import Floats
from cascade.support.progress import track

SCHEDULE = (IBM1,) * 3 + (HMM,) * 3
TRAINING_THRESHOLD = 0.4
_NAMES = {IBM1: "IBM 1", IBM2: "IBM 2", HMM: "HMM"}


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

    def links(self, jobs: int | None = None) -> Links:
        """The links at the balance of precision and recall that translates best."""
        posteriors = partial(posteriors_of, self.cells, self.parameters, HMM)
        return symmetrise(self.cells, posteriors, "posterior", TRAINING_THRESHOLD, jobs)


def run_em(
    cells: Cells,
    parameters: Parameters,
    schedule: Sequence[int],
    priors: Priors | None,
    jobs: int | None,
    reports: bool = False,
) -> Parameters:
    """With `priors`, the directions are also trained to agree; without, it is plain EM."""
    for round_, model in enumerate(track(schedule, "aligning")):
        agree = priors is not None and round_ > 0
        counts = collect_counts(cells, parameters, model=model, agree=agree, jobs=jobs)
        if reports:
            iteration = schedule[: round_ + 1].count(model)
            report_perplexity(cells, _NAMES[model], iteration, counts.likelihood)
        parameters = maximise(cells, parameters, counts, priors)
        del counts  # before the next are made
    return parameters


def train_aligner(
    cells: Cells, words: Sequence[str], jobs: int | None, reports: bool = False
) -> Aligner:
    """`words` spells the ids of both sides. With `reports`, each iteration logs its perplexity."""
    start = first_parameters(cells, len(words))
    return Aligner(cells, run_em(cells, start, SCHEDULE, Priors.of(cells, words), jobs, reports))
