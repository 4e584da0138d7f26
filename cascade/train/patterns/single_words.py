"""Adds patterns for single words that extraction misses, from the aligner and its links."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.words.joint import Aligner
from cascade.grammar.symbols import EPSILON
from cascade.search.features import PHRASE, WORD
from cascade.search.tables.tables import PATTERN
from cascade.support.arrays import Records
from cascade.text.negation import Negation
from cascade.text.vocabulary import Sentences
from cascade.train.patterns.pattern_sets import Extracted, lone_words
from cascade.train.patterns.word_costs import LinkedWords


def word_patterns(
    patterns: Extracted, aligner: Aligner, spellings: Sequence[str], count: int
) -> Extracted:
    """Return the `count` likeliest translations of each word that was seen only inside phrases."""
    cells, (forward, backward) = aligner.cells, aligner.parameters.lexicon
    entries = np.flatnonzero(~np.isin(cells.source_word, [EPSILON, *lone_words(patterns)]))
    entries = entries[np.lexsort((-(forward**2 * backward)[entries], cells.source_word[entries]))]
    words = cells.source_word[entries]
    entries = entries[np.arange(len(words)) - np.searchsorted(words, words) < count]
    words, others = cells.source_word[entries], cells.target_word[entries]
    # A name that only stood in a compound, as HTTP in HTTP-Statuscode, does not bring the rest.
    pairs = zip(words.tolist(), others.tolist(), strict=True)
    others = np.where([spellings[w] in spellings[o].split("-") for w, o in pairs], words, others)
    kept = np.sort(np.unique(words.astype(np.int64) << 32 | others, return_index=True)[1])
    entries, offsets = entries[kept], np.arange(len(kept) + 1)
    return Extracted(
        rows_of(WORD, forward[entries], backward[entries]),
        Sentences(words[kept], offsets),
        Sentences(others[kept], offsets),
        np.zeros(len(entries), np.int8),
    )


def negator_patterns(
    patterns: Extracted, bitext: Bitext, linked: LinkedWords, negation: Negation
) -> Extracted:
    """Give each negator that has no pattern the negator that it is most often linked to.

    If it is mostly linked to another word too, as "cannot" is to "kann", that comes with it.
    """
    words, lone = bitext.symbols.words, set(lone_words(patterns).tolist())
    sources, targets = [], []
    for word in (n for n in np.unique(linked.source).tolist() if n not in lone):
        if negation.source.negates(words[word]):
            own = np.flatnonzero(linked.source == word)
            others = linked.target[own[np.argsort(-linked.counts[own], kind="stable")]].tolist()
            negators = [each for each in others if negation.target.is_negation_word(words[each])]
            plain = [each for each in others[:2] if not negation.target.negates(words[each])]
            for side in permutations(plain[:1] + negators[:1]) if negators else ():
                sources.append([word])
                targets.append(side)
    halves, sides = np.full(len(sources), 0.5), Sentences.of(targets)
    anchors = np.zeros(len(sides.words), np.int8)
    return Extracted(rows_of(PHRASE, halves, halves), Sentences.of(sources), sides, anchors)


def rows_of(origin: int, forward: Records, backward: Records) -> Records:
    rows = np.zeros(len(forward), PATTERN)
    rows["origin"] = origin
    rows["forward"] = rows["lexical_forward"] = -np.log(forward)
    rows["backward"] = rows["lexical_backward"] = -np.log(np.minimum(backward, 1))
    return rows
