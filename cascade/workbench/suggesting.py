"""Proposes patterns over the categories that a grammar already has (§8.2)."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from cascade.align.graphs.matching import EdgePair
from cascade.grammar.pattern import Pattern
from cascade.grammar.syntax.writing import format_pattern
from cascade.train.induce.level_steps import with_slots
from cascade.train.patterns.spans import consistency_test
from cascade.workbench.aligned_trees import LabelledPair

LONGEST = 7
WIDEST_TARGET_GAP = 2


@dataclass(frozen=True)
class Suggestion:
    """A `.grm` line, how often it applies, and how many source words it covers in all."""

    pattern: str
    count: int
    coverage: int


def suggest_patterns(
    pairs: Iterable[LabelledPair], *, label: str = "NEW", label_share: float = 0.5
) -> list[Suggestion]:
    """Candidates by falling coverage. At least `label_share` of their source symbols are slots."""
    counts: Counter[Pattern] = Counter()
    coverage: Counter[Pattern] = Counter()
    for pair in pairs:
        for candidate, words in _candidates(pair, label_share):
            counts[candidate] += 1
            coverage[candidate] += words
    return [
        Suggestion(format_pattern(replace(pattern, label=label)), counts[pattern], words)
        for pattern, words in coverage.most_common()
    ]


def _candidates(pair: LabelledPair, label_share: float) -> Iterator[tuple[Pattern, int]]:
    inner = {n for span in pair.spans for n in range(span.source[0] + 1, span.source[1])}
    borders = [position for position in range(len(pair.source) + 1) if position not in inner]
    is_consistent = consistency_test(pair.links, len(pair.source), len(pair.target))
    for index, start in enumerate(borders if pair.spans else ()):
        for length, end in enumerate(borders[index + 2 : index + LONGEST + 1], 2):
            slots = [span for span in pair.spans if start <= span.source[0] < end]
            if not slots or len(slots) < label_share * length:
                continue
            linked = {target for source, target in pair.links if start <= source < end}
            linked.update(position for span in slots for position in range(*span.target))
            first, last = min(linked), max(linked) + 1
            is_dense = last - first - len(linked) <= WIDEST_TARGET_GAP
            is_new = ((start, end), (first, last)) not in pair.matched
            if is_new and is_dense and is_consistent(start, end, first, last):
                matches = [
                    EdgePair(span.label, _moved(span.source, start), _moved(span.target, first))
                    for span in slots
                ]
                words = Pattern("", pair.source[start:end], pair.target[first:last])
                yield with_slots(words, matches), end - start


def _moved(span: tuple[int, int], origin: int) -> tuple[int, int]:
    return span[0] - origin, span[1] - origin
