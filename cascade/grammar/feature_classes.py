"""Keeps the features of a compiled grammar, so that views can be made of it later.

The private category `@_NOUN.only.gender-f` holds the patterns of `NOUN` that have just those
features. It is an ordinary category, so it is stored, matched and reversed as all others are.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from cascade.grammar.features import CLASS, Bundle, fits, view_name, view_of
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.pattern import Pattern, Value


def feature_classes(labels: Iterable[str]) -> dict[str, tuple[str, Bundle]]:
    """Map each label of such a class to its category and its features."""
    views = ((label, view_of(label)) for label in labels)
    return {
        label: (view[0].removesuffix(CLASS), view[1])
        for label, view in views
        if view and view[0].endswith(CLASS)
    }


def values_by_feature(classes: Mapping[str, tuple[str, Bundle]], label: str) -> dict[str, set[str]]:
    """Return the values that the entries of a category have of each feature."""
    values: dict[str, set[str]] = defaultdict(set)
    for bundle in (bundle for owner, bundle in classes.values() if owner == label):
        for name, own in bundle.items():
            values[name] |= own
    return dict(values)


def with_views(grammar: Grammar, demands: Iterable[tuple[str, Bundle]]) -> Grammar:
    """Return the grammar with a view for each category and demand."""
    classes, bundles = feature_classes(grammar.labels), defaultdict(list)
    for pattern in grammar.patterns:
        if found := classes.get(pattern.label):
            bundles[replace(pattern, label=found[0])].append(found[1])

    def members(label: str, demand: Bundle) -> Iterator[Pattern]:
        for pattern in (each for each in grammar.patterns if each.label == label):
            if any(fits(bundle, demand) for bundle in bundles.get(pattern, [{}])):
                yield replace(pattern, label=view_name(label, demand))

    views = (
        Grammar(
            tuple(members(label, demand)),
            exports=tuple(replace(e, label=name) for e in grammar.exports if e.label == label),
            values=tuple(Value(name, v.place) for v in grammar.values if v.label == label),
        )
        for label, demand in demands
        for name in [view_name(label, demand)]
    )
    return merge([grammar, *views])
