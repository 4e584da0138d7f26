"""Learns, for each source word, the stems of which a translation nearly always has one."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.words.links import Links
from cascade.grammar.symbols import SENTENCE_START
from cascade.support.arrays import Flags
from cascade.text.closed_words import ClosedWords
from cascade.text.unknown.known_words import searchable, telling_stem
from cascade.train.patterns.pattern_sets import Extracted
from cascade.train.patterns.word_costs import link_places

LEAST_COUNT, MOST_SAMPLED = 3, 60
PLAINLY_NEGATED = 0.85  # of a negation's translations hold a listed one
COVERAGE, NEGATION_COVERAGE, MOST_STEMS, LEAST_DICE = 0.9, 0.6, 4, 0.02


def learn_expectations(
    bitext: Bitext, links: Links, source_closed: ClosedWords, target_closed: ClosedWords
) -> dict[str, tuple[str, ...]]:
    source, words = bitext.source, bitext.symbols.words
    counts = np.bincount(source.words, minlength=len(words))
    frequency = np.bincount(bitext.target.words, minlength=len(words)).tolist()
    order = np.argsort(source.words, kind="stable")
    rank = np.arange(len(order)) - np.searchsorted(source.words[order], source.words[order])
    total = counts[source.words[order]]
    sampled = order[(total >= LEAST_COUNT) & (rank % -(-total // MOST_SAMPLED) == 0)]
    places, others = link_places(source, bitext.target, links)
    is_sampled = np.isin(places, sampled)
    linked = defaultdict(list)
    for place, other in zip(
        places[is_sampled].tolist(), bitext.target.words[others[is_sampled]].tolist(), strict=True
    ):
        linked[place].append(other)
    texts = list(map(searchable, bitext.targets))
    pairs = source.offsets.searchsorted(sampled, "right") - 1
    seen: dict[int, list[tuple[str, list[int]]]] = defaultdict(list)
    for place, word, pair in zip(
        sampled.tolist(), source.words[sampled].tolist(), pairs.tolist(), strict=True
    ):
        seen[word].append((texts[pair], linked[place]))
    found = {
        words[word]: _stems(
            own,
            counts[word],
            frequency,
            words,
            source_closed.is_negation(words[word]),
            target_closed,
        )
        for word, own in seen.items()
        if words[word].isalpha()
    }
    return {word: stems for word, stems in found.items() if stems}


def leaves_out(
    patterns: Extracted,
    expected: Mapping[str, Sequence[str]],
    words: Sequence[str],
    closed: ClosedWords,
) -> Flags:
    """The patterns that read a word and write nothing for it, where a translation needs something.

    One that the corpus mostly uses for its words is a set phrase, such as "good day" for "hello".
    """
    sources, targets, rows = patterns.sources, patterns.targets, patterns.rows
    is_expected = np.array([word in expected for word in words])
    is_word = np.array([word[0].isalnum() for word in words])
    is_silent = ~targets._replace(words=np.maximum(targets.words, 0)).holding(is_word)
    is_bad = sources.holding(is_expected) & is_silent
    # Anchors count the symbols after the start of the sentence.
    first = sources.offsets[:-1] + (sources.words[sources.offsets[:-1]] == SENTENCE_START)
    tied = (np.repeat(first, np.diff(targets.offsets)) + patterns.anchors)[patterns.anchors >= 0]
    is_negating = np.array([word in expected and closed.is_negation(word) for word in words])
    is_loose = is_expected[sources.words]
    is_loose[tied[tied < len(is_loose)]] = False
    places = np.flatnonzero(is_loose | is_negating[sources.words])
    owners = sources.offsets.searchsorted(places, "right") - 1
    is_rare = ((rows["count"] < 2) | (rows["forward"] > np.log(2)))[owners]
    for row, symbol in zip(
        owners[is_rare].tolist(), sources.words[places[is_rare]].tolist(), strict=True
    ):
        text = searchable([words[each] for each in targets.row(row).tolist() if each >= 0])
        is_bad[row] |= not any(stem in text for stem in expected[words[symbol]])
    return is_bad


def _stems(
    seen: list[tuple[str, list[int]]],
    count: int,
    frequency: Sequence[int],
    words: Sequence[str],
    negates: bool,
    closed: ClosedWords,
) -> tuple[str, ...]:
    """`seen` has some translations of a word's sentences, each with the words linked to it.

    A few stems must cover nearly all of them. What stands in their place in the rest counts too.
    """
    together = Counter(other for _, others in seen for other in others if words[other][0].isalpha())
    scale = count / len(seen)
    usual = (
        other
        for other, times in together.most_common()
        if times > 1 and times * scale >= LEAST_DICE * (count + frequency[other]) / 2
    )
    candidates = list(dict.fromkeys(telling_stem(words[other]) for other in usual))
    # "cannot" is linked to "może" as often as to "nie", but only the latter negates.
    negations = Counter(
        word for text, _ in seen for word in dict.fromkeys(text.split()) if closed.is_negation(word)
    )
    if negates and sum(
        not negations.keys().isdisjoint(t.split()) for t, _ in seen
    ) >= PLAINLY_NEGATED * len(seen):
        stems = [telling_stem(word) for word, _ in negations.most_common()]
        rest = [each for each in seen if not any(stem in each[0] for stem in stems)]
        return _with_rare(stems, rest, count, frequency, words)
    stems, rest, allowed = list[str](), seen, (1 - COVERAGE) * len(seen)
    while candidates and len(rest) > allowed and len(stems) < MOST_STEMS:
        lacking = {stem: [each for each in rest if stem not in each[0]] for stem in candidates}
        stems.append(min(candidates, key=lambda stem: len(lacking[stem])))
        candidates.remove(stems[-1])
        rest = lacking[stems[-1]]
    if len(rest) > ((1 - NEGATION_COVERAGE) * len(seen) if negates else allowed):
        return ()
    if not negates and stems and len(stems[0].strip()) < 2:
        return ()  # an article, whose absence misleads nobody
    return _with_rare(stems, rest, count, frequency, words)


def _with_rare(
    stems: list[str],
    rest: list[tuple[str, list[int]]],
    count: int,
    frequency: Sequence[int],
    words: Sequence[str],
) -> tuple[str, ...]:
    rare = (words[other] for _, others in rest for other in others if frequency[other] <= count)
    return tuple(
        dict.fromkeys([*stems, *(telling_stem(word) for word in rare if word[0].isalpha())])
    )
