"""Writes `test` lines for induced categories, so that a person who edits them sees what breaks."""

from collections import defaultdict
from collections.abc import Collection

from cascade.grammar.pattern import ANY, Case, Slot, words_in
from cascade.model.model import Model
from cascade.train.mending.trials import lines_of
from cascade.translate.pipeline import Pipeline
from cascade.translate.resources import Setup

_PER_CATEGORY, _MOST_LINES = 3, 3000
_ANY_WORDS = "XYZ"


def cases_for(model: Model, labels: Collection[str]) -> tuple[Case, ...]:
    """Return a few cases for each label: words of the corpus, with what their pair has for them."""
    found: dict[str, dict[Case, None]] = defaultdict(dict)
    for line in lines_of(model.pairs[:_MOST_LINES], Pipeline(Setup(model)), "known"):
        wanted = f" {' '.join(line.wanted)} "
        for label, start, end, outputs in line.categories:
            if label in labels and len(outputs) == 1 and f" {' '.join(outputs[0])} " in wanted:
                found[label][Case(label, line.source[start:end], tuple(outputs[0]))] = None
    for pattern in model.grammar.patterns:  # An `@*` alone in a test copies its words.
        is_open = [slot.label for slot in pattern.slots] == [ANY]
        if pattern.label in labels and is_open:
            source, target = (
                tuple(_ANY_WORDS if isinstance(s, Slot) else next(words_in([s])) for s in side)
                for side in (pattern.source, pattern.target)
            )
            found[pattern.label][Case(pattern.label, source, target)] = None
    return tuple(case for own in found.values() for case in list(own)[:_PER_CATEGORY])
