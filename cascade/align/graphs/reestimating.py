"""Re-estimates the lexicon and the jumps from labelled pairs (§6.2.5, §6.3.3).

A word that a pattern reads may go only with the words that this pattern writes, and a word outside
all labels only with another such. One round of EM over what is left gives the new parameters.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cascade.align.words.cells import Cells
from cascade.align.words.em import collect_counts, maximise
from cascade.align.words.hmm import HMM
from cascade.align.words.joint import Aligner
from cascade.align.words.priors import Priors
from cascade.support.arrays import Ints, ranges_of
from cascade.support.memory.limit import piece_length
from cascade.support.memory.spilling import Spool, weighed_pieces

_BARRED = 1e-10


class Owners(NamedTuple):
    """For each word of the corpus, the number of the innermost match that holds it, or -1."""

    source: Ints
    target: Ints


def reestimated(
    aligner: Aligner, owners: Owners, words: Sequence[str], jobs: int | None
) -> Aligner:
    """An aligner that links only words of one owner. `words` spells the ids of both sides.

    The other cells share one more entry, which has next to no probability.
    """
    cells, parameters = aligner.cells, aligner.parameters
    barred = np.int32(len(cells.source_word))
    cells = cells._replace(
        entries=_entries_of_one_owner(cells, owners, barred),
        source_word=np.append(cells.source_word, np.int32(0)),
        target_word=np.append(cells.target_word, np.int32(0)),
    )
    lexicon = np.pad(parameters.lexicon, ((0, 0), (0, 1)), constant_values=_BARRED)
    parameters = parameters._replace(lexicon=lexicon)
    counts = collect_counts(cells, parameters, model=HMM, agree=True, jobs=jobs)
    parameters = maximise(cells, parameters, counts, Priors.of(cells, words))
    parameters.lexicon[:, barred] = _BARRED
    return Aligner(cells, parameters)


def _entries_of_one_owner(cells: Cells, owners: Owners, barred: np.int32) -> Ints:
    entries, sizes = Spool(np.int32), np.diff(cells.offsets)
    for first, stop in weighed_pieces(sizes, piece_length(64)):
        source, target = (side.offsets[first : stop + 1] for side in (cells.source, cells.target))
        widths = np.repeat(np.diff(target) * (sizes[first:stop] > 0), np.diff(source))
        columns = ranges_of(np.repeat(target[:-1], np.diff(source)), widths)
        is_same = np.repeat(owners.source[source[0] : source[-1]], widths) == owners.target[columns]
        own = cells.entries[cells.offsets[first] : cells.offsets[stop]]
        entries.append(np.where(is_same, own, barred))
    all_entries: Ints = entries.array()
    return all_entries
