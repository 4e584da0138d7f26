"""Adds patterns for single words that extraction misses, from the aligner or a dictionary."""

from collections.abc import Sequence
from itertools import chain, permutations

import numpy as np

from cascade.align.bitext import Bitext, Pairs, fold_like
from cascade.align.words.joint import Aligner
from cascade.grammar.symbols import EPSILON
from cascade.model.model import Model
from cascade.search.features import DICTIONARY, PHRASE, WORD
from cascade.search.tables.tables import PATTERN
from cascade.support.arrays import Records
from cascade.text.negation import Negation
from cascade.text.vocabulary import Sentences
from cascade.train.patterns.pattern_sets import Extracted, lone_words, without
from cascade.train.patterns.word_costs import LinkedWords

Entry = tuple[tuple[str, ...], tuple[str, ...]]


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


def dictionary_entries(dictionary: Pairs, model: Model, bitext: Bitext) -> list[Entry]:
    """Tokenize the short entries. Their sides are swapped if the corpus knows them better so."""
    sides = bitext.sources, bitext.targets
    known = [{word.lower() for word in set(chain.from_iterable(side))} for side in sides]
    fit = sum(
        (s.lower() in known[0])
        + (t.lower() in known[1])
        - (s.lower() in known[1])
        - (t.lower() in known[0])
        for s, t in dictionary
    )
    columns = []
    for side, text in enumerate((model.source_text, model.target_text)):
        fold, column = fold_like(sides[side]), side if fit >= 0 else 1 - side
        texts = [pair[column] for pair in dictionary]
        tokens = {each: tuple(text.split(fold(each))) for each in set(texts)}
        columns.append(map(tokens.__getitem__, texts))
    entries = dict.fromkeys(zip(*columns, strict=True))
    longest = model.settings.training.patterns.longest_entry
    return [entry for entry in entries if all(0 < len(side) <= longest for side in entry)]


def dictionary_patterns(
    entries: Sequence[Entry], bitext: Bitext, patterns: Extracted, count: float
) -> Extracted:
    """Make patterns of the entries that training did not find, weighted by the corpus (§9.4.3).

    A word's entries share `count` occurrences, so they matter less the better the corpus knows the
    word. An entry's share grows with how often the corpus has its other side.
    """
    symbols = bitext.symbols
    sides = [symbols.encode(entry[side] for entry in entries) for side in (0, 1)]
    seen = [
        np.minimum.reduceat(
            np.bincount(text.words, minlength=len(symbols))[side.words], side.offsets[:-1]
        )
        for side, text in zip(sides, (bitext.source, bitext.target), strict=True)
    ]
    probabilities = []
    for given in 0, 1:
        weights = np.sqrt(seen[1 - given] + 0.1)
        numbers: dict[tuple[str, ...], int] = {}
        groups = np.array([numbers.setdefault(entry[given], len(numbers)) for entry in entries])
        shares = weights / np.bincount(groups, weights)[groups]
        probabilities.append(shares * count / (seen[given] + 2 * count))
    anchors = np.zeros(len(sides[1].words), np.int8)
    return without(
        Extracted(rows_of(DICTIONARY, *probabilities), sides[0], sides[1], anchors), patterns
    )


def rows_of(origin: int, forward: Records, backward: Records) -> Records:
    rows = np.zeros(len(forward), PATTERN)
    rows["origin"] = origin
    rows["forward"] = rows["lexical_forward"] = -np.log(forward)
    rows["backward"] = rows["lexical_backward"] = -np.log(np.minimum(backward, 1))
    return rows
