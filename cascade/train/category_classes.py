"""Target words of one category share a class, so that what is seen of Monday holds for Tuesday."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from cascade.grammar.grammar import Grammar
from cascade.settings.training import TrainingSettings


def category_heads(
    grammar: Grammar, text: Iterable[str], settings: TrainingSettings
) -> dict[str, str]:
    """Map each one-word target of a category to the commonest word of its smallest category."""
    counts, members = Counter(text), defaultdict(set)
    for pattern in grammar.patterns:
        if len(pattern.target) == 1 and isinstance(word := pattern.target[0], str):
            members[pattern.label].add(word)
    heads: dict[str, str] = {}
    most_times = settings.commonest_class_share * counts.total()
    for words in sorted(map(sorted, members.values()), key=len, reverse=True):
        head = max(words, key=counts.__getitem__)
        if len(words) <= settings.largest_class and 0 < counts[head] <= most_times:
            heads |= dict.fromkeys(words, head)
    return {word: head for word, head in heads.items() if heads[head] == head}
