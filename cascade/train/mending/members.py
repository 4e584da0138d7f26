"""Finds the category of a grammar that a word should join."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from cascade.grammar.pattern import is_plain, is_private
from cascade.search.constraints import Span
from cascade.train.mending.proposals import Words
from cascade.train.mending.trials import Line

_MOST_LINES = 1000  # So many lines show where the categories stand.
_LEAST_SHARE = 0.25  # A neighbour points to a category that stands beside it this often.


class ListedCategories:
    """The categories that list their members, with their targets and their usual neighbours."""

    def __init__(self, lines: Sequence[Line]) -> None:
        grammar = lines[0].pipeline.resources.grammar
        listed = [p for p in grammar.patterns if is_plain(p) and not is_private(p.label)]
        self._writing: dict[object, set[str]] = defaultdict(set)
        for pattern in listed:
            self._writing[pattern.target].add(pattern.label)
        self._values = {value.label for value in grammar.values}
        self._seen = Counter[str]()
        self._beside: dict[tuple[int, str], Counter[str]] = defaultdict(Counter)
        labels = {pattern.label for pattern in listed}
        for line in lines[: _MOST_LINES * bool(labels)]:
            words = ("", *line.source, "")
            self._seen.update(words[1:])
            for label, start, end, _ in (each for each in line.categories if each.label in labels):
                self._beside[0, words[start]][label] += 1
                self._beside[1, words[end + 1]][label] += 1

    def for_words(self, source: Words, span: Span, target: Words) -> dict[str, bool]:
        """Return the labels that the span could have, and whether all the signs point to each."""
        words = ("", *source, "")
        sides = [
            {
                label
                for label, times in self._beside[side, word].most_common(2)
                if times >= max(2, _LEAST_SHARE * self._seen[word])
            }
            for side, word in enumerate((words[span[0]], words[span[1] + 1]))
        ]
        writing = self._writing.get(target, set())
        # A wrong member of a value would be promised to the user as a number or a date.
        sure = writing | (sides[0] & sides[1]) - self._values
        return {label: label in sure for label in sorted(writing | sides[0] | sides[1])}
