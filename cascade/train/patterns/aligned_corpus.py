"""What patterns are extracted from: sentence pairs with their links and labelled spans."""

from typing import NamedTuple

import numpy as np

from cascade.align.words.links import Links
from cascade.support.arrays import Floats, Ints, Longs, Records
from cascade.text.vocabulary import Sentences
from cascade.train.patterns.word_costs import anchors_of, lexical_costs

# A source span and a target span that a slot may replace. `symbol` is a category or WILDCARD.
HOLE = np.dtype(
    [(name, "i4") for name in ("start", "end", "first_target", "target_end", "symbol", "outermost")]
)


class AlignedCorpus(NamedTuple):
    """Linked pairs. Each word has the lexical cost -ln p(word|the words that it is linked to)."""

    source: Sentences
    target: Sentences
    links: Links
    source_costs: Floats
    target_costs: Floats
    anchors: Ints  # the source position that each target word goes with
    labelled: Records  # of HOLE, sorted by start within each pair
    labelled_offsets: Longs
    first_pair: int = 0  # its number in the whole corpus

    def part(self, first: int, stop: int) -> "AlignedCorpus":
        in_source, in_target = self.source.span(first, stop), self.target.span(first, stop)
        holes = self.labelled_offsets[first : stop + 1]
        return AlignedCorpus(
            self.source.part(first, stop),
            self.target.part(first, stop),
            self.links.part(first, stop),
            self.source_costs[in_source],
            self.target_costs[in_target],
            self.anchors[in_target],
            self.labelled[holes[0] : holes[-1]],
            holes - holes[0],
            self.first_pair + first,
        )


def aligned_corpus(source: Sentences, target: Sentences, links: Links) -> AlignedCorpus:
    """Return the corpus of these linked pairs, with no labelled spans."""
    costs, anchors = lexical_costs(source, target, links), anchors_of(source, target, links)
    labelled = np.zeros(0, HOLE), np.zeros(source.size + 1, np.int64)
    return AlignedCorpus(source, target, links, *costs, anchors, *labelled)
