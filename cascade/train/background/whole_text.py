"""The user's aligned corpus, followed by its background, with one numbering of the words."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.words.links import Links
from cascade.model.aligned_text import AlignedText, Corpus, concatenated
from cascade.text.rows import NumberedRows
from cascade.text.vocabulary import Sentences
from cascade.train.background.patterns import links_of


class WholeText(NamedTuple):
    """`parts` has the first pair and the end of each corpus. The user's own comes first."""

    bitext: Bitext
    links: Links
    parts: Sequence[tuple[int, int]]


def aligned_text(bitext: Bitext, links: Links) -> AlignedText:
    ends = Sentences(links.source, links.offsets), Sentences(links.target, links.offsets)
    return AlignedText(bitext.symbols.words.copy(), bitext.source, bitext.target, *ends)


def whole_text(bitext: Bitext, links: Links, background: Sequence[Corpus]) -> WholeText:
    """Append the background's pairs. The words of `bitext` keep their numbers."""
    texts = [
        each.text.picked(np.flatnonzero(np.diff(each.text.source.offsets))) for each in background
    ]
    sizes = 0, bitext.source.size, *(text.source.size for text in texts)
    if texts:
        whole = concatenated([aligned_text(bitext, links), *texts], bitext.symbols.copy())
        sources, targets = (NumberedRows.of(whole.words, *side) for side in whole.sides[:2])
        bitext, links = Bitext(sources, targets, whole.words), links_of(whole)
    return WholeText(bitext, links, list(pairwise(accumulate(sizes))))
