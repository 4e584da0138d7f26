"""Finds the word links from which patterns are extracted. Start at `training_links`.

Where it helps, an expanded text is aligned in the corpus's place: its compounds are split into
their parts, and a dictionary's entries follow as more pairs (§9.4.3.3).
"""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.graphs.reestimating import NO_OWNER, Owners, reestimated
from cascade.align.words.cells import number_cells
from cascade.align.words.joint import Aligner
from cascade.align.words.links import Links
from cascade.settings.training import LinkSettings, TrainingSettings
from cascade.support.arrays import Longs
from cascade.train.patterns.dictionary import Entry
from cascade.train.patterns.word_costs import link_leftovers, link_places

Side = Sequence[Sequence[str]]

LONGEST_COMPOUND = 60  # Splitting takes quadratic time, and a longer word is code.


class ExpandedText(NamedTuple):
    """A corpus with its compounds split, followed by dictionary entries as more pairs."""

    bitext: Bitext
    source_origins: Longs  # for each token, the index of its unsplit word in the whole side
    target_origins: Longs


def training_links(
    bitext: Bitext,
    aligner: Aligner,
    jobs: int | None,
    expanded: ExpandedText | None = None,
    owners: Owners | None = None,
    *,
    settings: LinkSettings,
) -> Links:
    """Return the aligner's links, or those of the expanded text if there is one.

    The expanded text's aligner is re-estimated from `owners`, as `aligner` must already have been.
    """
    links = _links_through(expanded, bitext, owners, jobs) if expanded else aligner.links(jobs)
    return link_leftovers(bitext.source, bitext.target, links, settings)


def _links_through(
    expanded: ExpandedText, bitext: Bitext, owners: Owners | None, jobs: int | None
) -> Links:
    """Align the expanded text, and link the corpus's words whose parts are linked."""
    text, *origins = expanded
    if owners is None:
        aligner = text.aligner(jobs)
    else:
        # The dictionary's words come after those of the corpus, and lie outside all labels.
        padded = (np.append(own, NO_OWNER) for own in owners)
        of_parts = (own.take(at, mode="clip") for own, at in zip(padded, origins, strict=True))
        cells = number_cells(text.source, text.target)
        aligner = reestimated(cells, Owners(*of_parts), text.symbols.words, jobs)
    links = aligner.links(jobs)
    in_corpus = links.pairs() < bitext.source.size
    pairs = links.pairs()[in_corpus]
    places = link_places(text.source, text.target, links)
    source, target = (
        origin[place[in_corpus]] - side.offsets[pairs]
        for origin, place, side in zip(origins, places, (bitext.source, bitext.target), strict=True)
    )
    return Links.gather(pairs, source, target, bitext.source.size)


def expanded_text(
    bitext: Bitext, entries: Sequence[Entry], settings: TrainingSettings
) -> ExpandedText | None:
    """Return the text to align in the corpus's place, or None if the corpus will do."""
    is_large = len(bitext.source.words) >= settings.large_corpus
    if is_large and not entries:
        return None
    sides = [list(bitext.sources), list(bitext.targets)]
    known = [set(chain.from_iterable(side)) for side in sides]
    for entry in entries:
        if all(map(set.issuperset, known, entry)):
            sides[0].append(entry[0])
            sides[1].append(entry[1])
    parts: list[dict[str, list[str]]] = [{}, {}]
    if not is_large:
        parts = [compound_parts(side, settings.links.shortest_part) for side in sides]
    words = [word in own for side, own in zip(sides, parts, strict=True) for word in chain(*side)]
    if not entries and sum(words) < settings.links.least_share_split * len(words):
        return None
    (sources, source_origins), (targets, target_origins) = map(_split, sides, parts)
    return ExpandedText(Bitext(sources, targets), source_origins, target_origins)


def compound_parts(sentences: Side, shortest: int) -> dict[str, list[str]]:
    """Split the words that have hyphens, or parts commoner than the whole (Koehn, Knight 2003)."""
    words = Counter(chain.from_iterable(sentences))
    counts = Counter[str]()
    for word, times in words.items():
        counts.update(dict.fromkeys(word.lower().split("-"), times))

    def parts(word: str) -> list[str]:
        best, most = [word], float(counts[word.lower()])
        for cut in range(shortest, len(word) - shortest + 1):
            head = word[cut:].capitalize() if word[0].isupper() else word[cut:]
            for first in word[:cut], word[: cut - 1]:  # with or without a linking letter
                mean = (counts[first.lower()] * counts[head.lower()]) ** 0.5
                if len(first) >= shortest and mean > most:
                    best, most = [*parts(first), head], mean
        return best

    found = {
        word: [part for piece in word.split("-") if piece for part in parts(piece)]
        for word in words
        if word[0].isalpha() and len(word) <= LONGEST_COMPOUND
    }
    return {word: own for word, own in found.items() if len(own) > 1}


def _split(sentences: Side, parts: dict[str, list[str]]) -> tuple[Side, Longs]:
    """Return the sentences with their compounds split, and the index of each token's word."""
    rows = [[parts.get(word, [word]) for word in words] for words in sentences]
    sizes = [len(own) for row in rows for own in row]
    return [list(chain.from_iterable(row)) for row in rows], np.repeat(np.arange(len(sizes)), sizes)
