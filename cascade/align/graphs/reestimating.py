"""Re-estimates the lexicon and the jumps from labelled pairs (§6.2.5, §6.3.3).

A word that a pattern reads may be linked only to the words that this pattern writes, and a word
outside all labels only to another such word. EM starts afresh over these links, because the old
lexicon would rather leave a word unlinked than accept a link that only the grammar shows.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cascade.align.words.cells import Cells
from cascade.align.words.em import collect_counts, first_parameters, maximise
from cascade.align.words.joint import SCHEDULE, Aligner
from cascade.align.words.priors import Priors
from cascade.grammar.symbols import EPSILON
from cascade.support.arrays import Ints, ranges_of
from cascade.support.memory.limit import piece_length
from cascade.support.memory.spilling import Spool, weighed_pieces

NO_OWNER = -1
_BARRED = 1e-10


class Owners(NamedTuple):
    """For each word of the corpus, the number of the innermost match around it, or NO_OWNER."""

    source: Ints
    target: Ints


def reestimated(cells: Cells, owners: Owners, words: Sequence[str], jobs: int | None) -> Aligner:
    """Train an aligner that links only words with the same owner.

    All other cells share an added entry, between two EPSILONs, which has next to no probability.
    """
    barred = np.int32(len(cells.source_word))
    cells = cells._replace(
        entries=_entries_of_one_owner(cells, owners, barred),
        source_word=np.append(cells.source_word, np.int32(EPSILON)),
        target_word=np.append(cells.target_word, np.int32(EPSILON)),
    )
    parameters, priors = first_parameters(cells, len(words)), Priors.of(cells, words)
    for round_, model in enumerate(SCHEDULE):
        parameters.lexicon[:, barred] = _BARRED
        counts = collect_counts(cells, parameters, model=model, agree=round_ > 0, jobs=jobs)
        parameters = maximise(cells, parameters, counts, priors)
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
