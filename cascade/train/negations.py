"""Learns by which words and affixes the two languages negate.

One language needs a list of negations. The other's negators are then the few words and affixes that
stand in the translations of negated sentences and hardly anywhere else.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from cascade.align.bitext import Bitext
from cascade.settings.training import NegationSettings
from cascade.text.closed_words import ClosedWords
from cascade.text.negation import (
    LearnedNegation,
    LearnedNegators,
    Negators,
    Words,
    keys_of,
)
from cascade.text.tokenizer import Kind, kind_of


def learn_negators(
    bitext: Bitext, closed: tuple[ClosedWords, ClosedWords], settings: NegationSettings
) -> LearnedNegation:
    """Learn the negators of each side from those that are listed for the other."""
    step = 1 + len(bitext.sources) // settings.most_pairs
    numbers = range(0, len(bitext.sources), step)
    pairs = {(keys_of(bitext.sources[n]), keys_of(bitext.targets[n])): None for n in numbers}
    sources, targets = zip(*pairs, strict=True)
    source = Negators(closed[0], LearnedNegators())
    if not source.are_known:
        listed = Negators(closed[1], LearnedNegators())
        learned = _learn_side(sources, closed[0], targets, listed, settings)
        return LearnedNegation(learned._replace(partial=_partial(sources, closed[0], learned)))
    target = _learn_side(targets, closed[1], sources, source, settings)
    exceptions = _exceptions(sources, source, closed[0], targets, Negators(closed[1], target))
    own = LearnedNegators(exceptions=exceptions)
    return LearnedNegation(own._replace(partial=_partial(sources, closed[0], own)), target)


def _polarity(row: Words, negators: Negators) -> int:
    """Return 1 for a negated sentence, -1 for a plain one, and 0 if it may be either."""
    return 1 if any(map(negators.negates, row)) else any(map(negators.implies, row)) - 1


def _learn_side(
    rows: Sequence[Words],
    closed: ClosedWords,
    others: Sequence[Words],
    theirs: Negators,
    settings: NegationSettings,
) -> LearnedNegators:
    """Choose words and affixes greedily, each to explain the most negated pairs that are left."""
    listed = Negators(closed, LearnedNegators())
    polarities = [_polarity(other, theirs) for other in others]
    signed = list(zip(rows, polarities, strict=True))
    unexplained = [row for row, sign in signed if sign > 0 and not any(map(listed.negates, row))]
    in_plain = Counter(word for row, sign in signed if sign < 0 for word in set(row))
    covers: dict[str, set[int]] = defaultdict(set)
    words_with: dict[str, set[str]] = defaultdict(set)
    for number, row in enumerate(unexplained):
        for word in filter(str.isalpha, row):
            for candidate in _candidates(word, not closed.has_negations):
                covers[candidate].add(number)
                words_with[candidate].add(word)
    against = Counter[str]()
    for word, times in in_plain.items():
        against.update(dict.fromkeys(_candidates(word, not closed.has_negations), times))
    # An affix is shown by several words. A whole word is its own candidate, without any anchor.
    covers = {
        candidate: own
        for candidate, own in sorted(covers.items())
        if candidate[0] == " " or len(words_with[candidate]) >= settings.fewest_affixed_words
    }
    chosen: list[str] = []
    least = max(settings.least_pairs, settings.least_share * polarities.count(1))
    least *= 2 if closed.has_negations else 1  # A list leaves only rare negators to be found.
    while covers := {c: own for c, own in covers.items() if len(own) >= least}:
        best = max(covers, key=lambda c: len(covers[c]) - settings.plain_pair_cost * against[c])
        if len(covers[best]) - settings.plain_pair_cost * against[best] < least:
            break
        chosen.append(best)
        covers = {candidate: own - covers[best] for candidate, own in covers.items()}
    words = tuple(each.strip() for each in chosen if each[0] == " ")
    learned = LearnedNegators(words, tuple(each for each in chosen if each[0] != " "))
    return learned._replace(
        exceptions=_exceptions(rows, Negators(closed, learned), closed, others, theirs)
    )


def _candidates(word: str, with_affixes: bool) -> set[str]:
    """Return the word after a space, and regular expressions for what may be an affix of it."""
    found = {f" {word}"}
    if with_affixes and word.isalpha():
        if kind_of(word) is Kind.UNSPACED:
            return found | {word[n : n + size] for size in (1, 2) for n in range(len(word))}
        found |= {f"^{word[:size]}" for size in (2, 3) if len(word) > size + 2}
        found |= {f"{word[-size:]}$" for size in (2, 3, 4) if len(word) > size + 1}
        found |= {word[n : n + size] for size in (3, 4, 5) for n in range(2, len(word) - size + 1)}
    return found


def _exceptions(
    rows: Sequence[Words],
    ours: Negators,
    closed: ClosedWords,
    others: Sequence[Words],
    theirs: Negators,
) -> Words:
    """Return the words with a negative affix that mostly translate a sentence with no negation."""
    votes = Counter[str]()
    for row, other in zip(rows, others, strict=True):
        if affixed := [w for w in row if ours.negates(w) and not ours.is_negation_word(w)]:
            sign = _polarity(other, theirs)
            is_explained = sign > 0 and any(map(ours.is_negation_word, row))
            votes.update(dict.fromkeys(affixed, 0 if is_explained else sign))
    unsure = (word for word in votes if not any(re.search(each, word) for each in closed.affixes))
    return tuple(sorted(word for word in unsure if votes[word] < 0))


def _partial(rows: Sequence[Words], closed: ClosedWords, learned: LearnedNegators) -> Words:
    """Return the negators that another one mostly follows within a few words."""
    negates, votes = Negators(closed, learned).negates, Counter[str]()
    for row in rows:
        for place in (n for n, word in enumerate(row) if negates(word)):
            votes[row[place]] += 1 if any(map(negates, row[place + 1 : place + 5])) else -1
    return tuple(sorted(word for word, vote in votes.items() if vote > 2))
