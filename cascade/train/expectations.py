"""Learns which target stems to expect for each source word, so that an omission is noticed."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.words.links import Links
from cascade.grammar.symbols import SENTENCE_START
from cascade.settings.training import ExpectationSettings
from cascade.support.arrays import Flags
from cascade.text.known_words import searchable, telling_stem
from cascade.train.patterns.pattern_sets import Extracted
from cascade.train.patterns.word_costs import link_places

_Occurrence = tuple[str, list[int]]  # a sentence's translation, and the words linked to one word


def learn_expectations(
    bitext: Bitext,
    links: Links,
    settings: ExpectationSettings,
) -> dict[str, tuple[str, ...]]:
    source, words = bitext.source, bitext.symbols.words
    counts = np.bincount(source.words, minlength=len(words))
    frequency = np.bincount(bitext.target.words, minlength=len(words)).tolist()
    order = np.argsort(source.words, kind="stable")
    rank = np.arange(len(order)) - np.searchsorted(source.words[order], source.words[order])
    total = counts[source.words[order]]
    sampled = order[
        (total >= settings.least_count) & (rank % -(-total // settings.most_sampled) == 0)
    ]
    places, others = link_places(source, bitext.target, links)
    is_sampled = np.isin(places, sampled)
    linked = defaultdict(list)
    for place, other in zip(
        places[is_sampled].tolist(), bitext.target.words[others[is_sampled]].tolist(), strict=True
    ):
        linked[place].append(other)
    texts = list(map(searchable, bitext.targets))
    pairs = source.offsets.searchsorted(sampled, "right") - 1
    seen: dict[int, list[_Occurrence]] = defaultdict(list)
    for place, word, pair in zip(
        sampled.tolist(), source.words[sampled].tolist(), pairs.tolist(), strict=True
    ):
        seen[word].append((texts[pair], linked[place]))
    found = {}
    for word in (word for word in seen if words[word].isalpha()):
        if chosen := _covering_stems(seen[word], counts[word], frequency, words, settings):
            stems, uncovered = chosen
            # A rare word that stands in the place of the usual stems is a translation too.
            rare = (words[n] for _, row in uncovered for n in row if frequency[n] <= counts[word])
            stems += (telling_stem(each) for each in rare if each[0].isalpha())
            found[words[word]] = tuple(dict.fromkeys(stems))
    return {word: stems for word, stems in found.items() if stems}


def leaves_out(
    patterns: Extracted,
    expected: Mapping[str, Sequence[str]],
    words: Sequence[str],
) -> Flags:
    """Flag the patterns that read a source word and write none of the stems expected for it.

    A frequent and likely pattern is spared, as it is a set phrase such as "good day" for "hello".
    """
    sources, targets, rows = patterns.sources, patterns.targets, patterns.rows
    is_expected = np.array([word in expected for word in words])
    is_word = np.array([word[0].isalnum() for word in words])
    is_silent = ~targets._replace(words=np.maximum(targets.words, 0)).holding(is_word)
    is_bad = sources.holding(is_expected) & is_silent
    # Anchors count the symbols after the start of the sentence.
    first = sources.offsets[:-1] + (sources.words[sources.offsets[:-1]] == SENTENCE_START)
    tied = (np.repeat(first, np.diff(targets.offsets)) + patterns.anchors)[patterns.anchors >= 0]
    is_loose = is_expected[sources.words]
    is_loose[tied[tied < len(is_loose)]] = False
    places = np.flatnonzero(is_loose)
    owners = sources.offsets.searchsorted(places, "right") - 1
    is_rare = ((rows["count"] < 2) | (rows["forward"] > np.log(2)))[owners]
    for row, symbol in zip(
        owners[is_rare].tolist(), sources.words[places[is_rare]].tolist(), strict=True
    ):
        text = searchable([words[each] for each in targets.row(row).tolist() if each >= 0])
        is_bad[row] |= not any(stem in text for stem in expected[words[symbol]])
    return is_bad


def _covering_stems(
    seen: list[_Occurrence],
    count: int,
    frequency: Sequence[int],
    words: Sequence[str],
    settings: ExpectationSettings,
) -> tuple[list[str], list[_Occurrence]] | None:
    """Return a few stems that cover nearly all of a word's translations, and the uncovered rest."""
    together = Counter(other for _, others in seen for other in others if words[other][0].isalpha())
    scale = count / len(seen)
    usual = (
        other
        for other, times in together.most_common()
        if times > 1 and times * scale >= settings.least_dice * (count + frequency[other]) / 2
    )
    candidates = list(dict.fromkeys(telling_stem(words[other]) for other in usual))
    stems, rest, allowed = list[str](), seen, (1 - settings.coverage) * len(seen)
    while candidates and len(rest) > allowed and len(stems) < settings.most_stems:
        lacking = {stem: [each for each in rest if stem not in each[0]] for stem in candidates}
        stems.append(min(candidates, key=lambda stem: len(lacking[stem])))
        candidates.remove(stems[-1])
        rest = lacking[stems[-1]]
    if len(rest) > allowed:
        return None
    if stems and len(stems[0].strip()) < 2:
        return None  # The stem is an article, whose absence misleads nobody.
    return stems, rest
