"""Lists the source words of a derivation that may be in doubt, and why."""

from typing import NamedTuple

import numpy as np

from cascade.search.features import INDUCED, WORD
from cascade.search.graph import CARRY, MATCH, NONE, OFFERED, Graph, reserve
from cascade.search.parse.chart import Source
from cascade.search.rescore.hypotheses import Hypotheses
from cascade.search.tables.tables import Tables
from cascade.support.arrays import Longs, Records
from cascade.support.compiled import compiled, inline, wide

# GUESSED: the word was read as another, or was never seen alone and got the aligner's best link.
# LEARNED: a learned pattern read the word, and may have left it untranslated.
# TAKEN: an offer was used, and the note holds its number in place of an arc.
CARRIED, GUESSED, EDITED, LEARNED, TAKEN = range(5)
NOTE = np.dtype([("kind", "i4"), ("arc", "i4"), ("expected", "i4")])
_LIKELY = 0.7  # -ln p(target|source)


class Note(NamedTuple):
    """A note on an arc. An edit's note has the `expected` symbol, and a deletion's has no arc."""

    kind: int
    arc: int
    expected: int


class Notes(NamedTuple):
    """The notes of a batch. Those of sentence n are `rows[offsets[n]:offsets[n + 1]]`."""

    rows: Records
    offsets: Longs


@inline
def _add(notes: Notes, sentence: int, kind: int, arc: int, expected: int) -> None:
    place = notes.offsets[sentence + 1]
    notes.offsets[sentence + 1] = reserve(place, 1, notes.rows)
    row = notes.rows[place]
    row.kind, row.arc, row.expected = kind, arc, expected


@inline
def _is_fixed_phrase(pattern: Records, item: Records) -> bool:
    """Return whether this is a fixed phrase, which the corpus often translates in just this way."""
    is_often: bool = pattern.count >= 2 and pattern.forward < _LIKELY
    is_set: bool = is_often and item.words > 1 and item.slots == 0
    return is_set


@compiled
def note_steps(
    store: Hypotheses,
    graph: Graph,
    items: Records,
    tables: Tables,
    source: Source,
    best: int,
    notes: Notes,
    sentence: int,
) -> None:
    """Walk the derivation `best`, and add a note for each word that it did not plainly match."""
    notes.offsets[sentence + 1] = notes.offsets[sentence]
    stack, size = store.queue, 1
    stack[0] = best
    while size > 0:
        row = store.rows[stack[size - 1]]
        edge = graph.edges[row.edge]
        size = reserve(size - 1, edge.child_count, stack)
        for child in range(edge.child_count):
            stack[size - 1 - child] = store.children[row.first_child + child]
        if edge.kind == CARRY:
            _add(notes, sentence, CARRIED, edge.source, NONE)
        elif edge.kind == OFFERED:
            _add(notes, sentence, TAKEN, source.offers[edge.source].number, NONE)
        elif edge.kind == MATCH:
            pattern = tables.patterns[graph.choices[row.choice].pattern]
            number = wide(edge.source)
            is_loose = pattern.origin >= INDUCED and not _is_fixed_phrase(pattern, items[number])
            while items[number].previous != NONE:
                item = items[number]
                if item.edits > items[item.previous].edits:
                    _add(notes, sentence, EDITED, item.arc, item.symbol)
                elif item.arc == NONE:
                    pass
                elif pattern.origin == WORD or not source.arcs[item.arc].is_written:
                    _add(notes, sentence, GUESSED, item.arc, NONE)
                elif is_loose:
                    _add(notes, sentence, LEARNED, item.arc, NONE)
                number = item.previous
