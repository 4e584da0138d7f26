"""Detects and applies the renaming of a category in a model's editable grammar.

The learned patterns and the standings refer to a category by label, and would otherwise lose it.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Slot, Symbol
from cascade.grammar.symbols import category_symbol, label_of, new_symbols
from cascade.text.vocabulary import Vocabulary

NewNames = Mapping[str, str]


def new_names(before: Iterable[str], after: Iterable[str]) -> NewNames:
    """Map each label that vanished from the lines to a new label that has most of its patterns."""
    old, new = _bodies(before), _bodies(after)
    names: dict[str, str] = {}
    for lost in sorted(old.keys() - new.keys()):
        for label in sorted(new.keys() - old.keys() - set(names.values())):
            if 2 * len(old[lost] & new[label]) > len(old[lost]):
                names.setdefault(lost, label)
    return names


def _bodies(lines: Iterable[str]) -> dict[str, set[str]]:
    """Return each label's lines without the slot names, since those may have been renamed too."""
    bodies = defaultdict(set)
    for line in lines:
        label, _, body = line.removeprefix("forward ").partition(" ")
        bodies[label[1:]].add(re.sub(r" @\S+", " @", body))
    return bodies


def renamed_line(line: str, names: NewNames) -> str:
    return re.sub(r"(?<!\S)(@-?)(\w+)", lambda at: at[1] + names.get(at[2], at[2]), line)


def renamed_symbols(symbols: Vocabulary, names: NewNames) -> Vocabulary:
    labels = ((word, names.get(label_of(word) or "")) for word in symbols.words)
    return new_symbols(category_symbol(label) if label else word for word, label in labels)


def renamed_slots(grammar: Grammar, names: NewNames) -> Grammar:
    """Rename the slots too, so that the user need not edit the levels above a renamed category."""

    def renamed(side: Iterable[Symbol]) -> tuple[Symbol, ...]:
        return tuple(
            replace(each, label=names.get(each.label, each.label))
            if isinstance(each, Slot)
            else each
            for each in side
        )

    patterns, backward = (
        tuple(replace(p, source=renamed(p.source), target=renamed(p.target)) for p in own)
        for own in (grammar.patterns, grammar.backward_patterns)
    )
    return replace(grammar, patterns=patterns, backward_patterns=backward)
