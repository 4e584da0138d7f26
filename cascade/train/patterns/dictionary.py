"""Chooses the entries of a dictionary that are of use, and makes patterns of them (§9.4.3)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, count, product

import numpy as np
from rapidfuzz.distance import Indel

from cascade.align.bitext import Bitext, Pairs, fold_like
from cascade.model.model import Model
from cascade.search.features import DICTIONARY
from cascade.settings.training import DictionarySettings
from cascade.support.progress import log
from cascade.train.patterns.pattern_sets import Extracted, without
from cascade.train.patterns.single_words import rows_of

Entry = tuple[tuple[str, ...], tuple[str, ...]]

_SAMPLE = 50_000  # entries that show which way round a dictionary is
_FEWEST_TO_JUDGE, _LEAST_CONFIRMED = 50, 0.2


def dictionary_entries(dictionary: Pairs, model: Model, bitext: Bitext) -> list[Entry]:
    """Tokenize the short entries. Their sides are swapped if the corpus knows them better so."""
    sides, settings = (bitext.sources, bitext.targets), model.settings.training.dictionary
    known = [Counter(map(str.lower, chain.from_iterable(side))) for side in sides]
    fit = sum(
        (s.lower() in known[0])
        + (t.lower() in known[1])
        - (s.lower() in known[1])
        - (t.lower() in known[0])
        for s, t in dictionary[:: 1 + len(dictionary) // _SAMPLE]
    )
    dictionary = dictionary if fit >= 0 else [(t, s) for s, t in dictionary]
    log.info(f"the dictionary has {len(dictionary):,} entries" + "; turned round" * (fit < 0))
    _warn_if_foreign(dictionary, known[0], known[1])
    if len(dictionary) > settings.largest_whole:
        for corpus, side in product(model.background, (0, 1)):
            for word, times in corpus.text.word_counts(side).items():
                known[side][word.lower()] += times
        dictionary = _abridged(dictionary, known[0], known[1], settings)
    columns = []
    for side, text in enumerate((model.source_text, model.target_text)):
        fold, texts = fold_like(sides[side]), [pair[side] for pair in dictionary]
        tokens = {each: tuple(text.split(fold(each))) for each in set(texts)}
        columns.append(map(tokens.__getitem__, texts))
    entries = dict.fromkeys(zip(*columns, strict=True))
    return [each for each in entries if all(0 < len(side) <= settings.longest for side in each)]


def _warn_if_foreign(dictionary: Pairs, sources: Counter[str], targets: Counter[str]) -> None:
    """Warn if the corpus has many of the headwords, but hardly any of their translations."""
    shared = [(source, target) for source, target in dictionary if source in sources]
    headwords = {source for source, _ in shared}
    confirmed = {s for s, target in shared if target != s and target.lower() in targets}
    if len(headwords) >= _FEWEST_TO_JUDGE and len(confirmed) < _LEAST_CONFIRMED * len(headwords):
        log.warning("the corpus has few of the dictionary's translations; is it in its languages?")


def _abridged(
    dictionary: Pairs, sources: Counter[str], targets: Counter[str], settings: DictionarySettings
) -> Pairs:
    """Keep of a general dictionary the few likeliest translations of each single word."""
    particles = [_particle([pair[side] for pair in dictionary], settings) for side in (0, 1)]
    options: dict[str, dict[str, None]] = defaultdict(dict)
    for source, target in dictionary:
        source, target = source.removeprefix(particles[0]), target.removeprefix(particles[1])
        if " " not in source and target.count(" ") < 2:
            options[source][target] = None
    uses, stems = Counter(chain.from_iterable(options.values())), Counter[str]()
    for word, times in targets.items():
        stems[word[: settings.stem]] += times

    def cost(source: str, target: str) -> float:
        """Prefer one word, which the text has, which translates many others, or which is alike."""
        key = target.lower()
        seen = (1 + targets[key]) ** 2 * (1 + stems[key[: settings.stem]]) * uses[target]
        likeness = Indel.normalized_similarity(source.lower(), key) - settings.least_likeness
        return (
            3 * target.count(" ") - math.log(seen) / 2 - settings.cognate_bonus * max(likeness, 0)
        )

    return [
        (source, target)
        for source, own in options.items()
        if sources[source.lower()] < settings.well_known
        for target in sorted(own, key=partial(cost, source))[: settings.most_targets]
    ]


def _particle(column: Sequence[str], settings: DictionarySettings) -> str:
    """Return the word, with its space, that marks many entries of a column, as "to" marks verbs."""
    sample = column[:: 1 + len(column) // _SAMPLE]
    firsts = Counter(text[: text.find(" ") + 1] for text in sample).most_common(2)
    return next((w for w, n in firsts if w and n > settings.particle_share * len(sample)), "")


def dictionary_patterns(
    entries: Sequence[Entry],
    bitext: Bitext,
    patterns: Extracted,
    settings: DictionarySettings,
    is_general: bool,
) -> Extracted:
    """Make patterns of the entries that training did not find, weighted by the corpus (§9.4.3).

    A word's entries share a part of an occurrence, so they matter less the better the corpus knows
    the word. An entry's share grows with how often the corpus has its other side, and falls with
    its place among the word's entries.
    """
    symbols = bitext.symbols
    sides = [symbols.encode(entry[side] for entry in entries) for side in (0, 1)]
    seen = [
        np.minimum.reduceat(
            np.bincount(text.words, minlength=len(symbols))[side.words], side.offsets[:-1]
        )
        for side, text in zip(sides, (bitext.source, bitext.target), strict=True)
    ]
    earlier: dict[tuple[str, ...], Iterator[int]] = defaultdict(count)
    ranks = np.minimum([next(earlier[source]) for source, _ in entries], settings.most_targets)
    trust = settings.general_trust if is_general else 1.0
    probabilities = []
    for given in 0, 1:
        weights = np.sqrt(seen[1 - given] + 0.1) * settings.later_entry**ranks
        numbers: dict[tuple[str, ...], int] = {}
        groups = np.array([numbers.setdefault(entry[given], len(numbers)) for entry in entries])
        shares = weights / np.bincount(groups, weights)[groups]
        probabilities.append(trust * shares / (seen[given] / settings.entry_count + 2))
    anchors = np.zeros(len(sides[1].words), np.int8)
    return without(
        Extracted(rows_of(DICTIONARY, *probabilities), sides[0], sides[1], anchors), patterns
    )
