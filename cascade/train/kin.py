"""Target words of one category share a class, so that what is seen of Monday holds for Tuesday."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from cascade.grammar.grammar import Grammar

MOST_MEMBERS = 1000  # A larger lexicon holds words of many kinds.
LARGEST_SHARE = 0.02  # of the text. Articles and prepositions stand in company of their own.


def kin_of(grammar: Grammar, text: Iterable[str]) -> dict[str, str]:
    """For each word that a category writes alone, the commonest of its smallest such category."""
    counts, members = Counter(text), defaultdict(set)
    for pattern in grammar.patterns:
        if len(pattern.target) == 1 and isinstance(word := pattern.target[0], str):
            members[pattern.label].add(word)
    heads: dict[str, str] = {}
    most_times = LARGEST_SHARE * counts.total()
    for words in sorted(map(sorted, members.values()), key=len, reverse=True):
        head = max(words, key=counts.__getitem__)
        if len(words) <= MOST_MEMBERS and 0 < counts[head] <= most_times:
            heads |= dict.fromkeys(words, head)
    return {word: head for word, head in heads.items() if heads[head] == head}
