"""Agreement, compiled away: a slot that demands features gets a private category of its own.

`@NOUN[gender=f]` becomes `@_NOUN.gender-f`, which holds the patterns of `NOUN` that are feminine or
say nothing of gender. A line in which slots agree becomes one pattern for each value.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from math import prod
from typing import NamedTuple

from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Case, Pattern, Slot, Symbol, Value, is_private
from cascade.grammar.syntax.diagnostics import TokenError, closest
from cascade.support.errors import InputError, Place
from cascade.support.expressions import expression

MOST_ASSIGNMENTS = 10_000
CLASS = ".only"  # See `feature_classes.py`.
_FEATURE = expression(r"(\w+)(?:(!?)=(\w+(?:/\w+)*)|:(\d{1,9}))?")
_VIEW = expression(r"_(.+?)((?:\.\w+(?:-\w+)+)+)")


class Feature(NamedTuple):
    """Without `values`, it agrees with the others of its name and `tag` in the line."""

    name: str
    values: frozenset[str] = frozenset()
    tag: str = ""
    is_negated: bool = False  # It stands for all the other values of the feature.


Features = tuple[Feature, ...]
Bundle = Mapping[str, frozenset[str]]


class Featured(NamedTuple):
    """A pattern, its own features, those that each slot demands, and those on which it applies."""

    pattern: Pattern
    own: Features
    demands: tuple[Features, ...] = ()
    conditions: Features = ()


class Default(NamedTuple):
    """`default @LABEL[number=sg]`: the features of the category's entries that say nothing."""

    label: str
    features: Features
    place: Place


@dataclass
class FeatureLines:
    """The statements that have features. They wait until all files are read."""

    patterns: list[Featured] = field(default_factory=list)
    cases: list[tuple[Case, Features]] = field(default_factory=list)
    defaults: list[Default] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.patterns or self.cases or self.defaults)

    def demanded(self, known: Iterable[str]) -> set[str]:
        """Return the categories that get defaults or views, from here or among `known` labels."""
        slots = (zip(line.pattern.slots, line.demands, strict=False) for line in self.patterns)
        return {
            *(slot.label for own in slots for slot, demand in own if demand),
            *(case.label for case, _ in self.cases),
            *(each.label for each in self.defaults),
            *(view[0] for view in map(view_of, known) if view),
        }


def parse_features(text: str, place: Place | None) -> Features:
    features = []
    for item in re.split(r"[\s,]+", re.sub(r"\s*(!?=)\s*", r"\1", text).strip(" ,")):
        if not (found := _FEATURE.fullmatch(item)):
            expected = "expected features such as gender=f, case=nom/acc, case!=nom or number"
            raise TokenError(f"{expected}, but found {item!r}", place, item)
        values = frozenset(found[3].split("/") if found[3] else ())
        features.append(Feature(found[1], values, found[4] or "", bool(found[2])))
    return tuple(features)


def view_name(label: str, demand: Bundle) -> str:
    parts = ("-".join([name, *sorted(values)]) for name, values in sorted(demand.items()))
    return ".".join([f"_{label}", *parts])


def view_of(label: str) -> tuple[str, Bundle] | None:
    """Return the category and the demand of a view, or None for any other label."""
    if not (found := _VIEW.fullmatch(label)):
        return None
    parts = (part.split("-") for part in found[2][1:].split("."))
    return found[1], {name: frozenset(values) for name, *values in parts}


def written_label(label: str) -> str:
    """Return a label as a person writes it, which for a view is like `NOUN[gender=f]`."""
    if not (view := view_of(label)):
        return label
    return f"{view[0]}[{' '.join(n + '=' + '/'.join(sorted(v)) for n, v in view[1].items())}]"


def fits(own: Bundle, demand: Bundle) -> bool:
    return all(own.get(name, values) & values for name, values in demand.items())


def agreeing_labels(grammar: Grammar) -> set[str]:
    """Return the public categories in which some slot demands features, and their views."""
    steps = {(s.label, p.label) for p in grammar.outline for s in p.slots if is_private(s.label)}
    reached = {label for label, _ in steps if view_of(label)}
    while more := {label for slot, label in steps if slot in reached} - reached:
        reached |= more
    public = {label for label in reached if not is_private(label)}
    return public | {each for each in reached if (view := view_of(each)) and view[0] in public}


def with_agreement(
    grammar: Grammar, lines: FeatureLines, known: Collection[str], with_classes: bool
) -> Grammar:
    """The grammar with the featured lines. They also join the views among the `known` labels.

    `with_classes` also gives the public categories their feature classes.
    """
    plain, featured = grammar.patterns, lines.patterns
    views = _Views(featured, {*(p.label for p in plain), *known})
    instances = [each for line in featured for each in views.instances(line)]
    patterns = [*plain, *(pattern for pattern, _ in instances)]
    cases = [replace(case, label=views.of(case.label, f, case.place)) for case, f in lines.cases]
    views.made |= {label: view for label in known if (view := view_of(label))}
    by_label = defaultdict(list)
    for pattern, bundle in (*instances, *((pattern, {}) for pattern in plain)):
        by_label[pattern.label].append((pattern, bundle))
        if with_classes and bundle and all(bundle.values()) and not is_private(pattern.label):
            patterns.append(replace(pattern, label=view_name(pattern.label + CLASS, bundle)))
    exports, values = list(grammar.exports), list(grammar.values)
    for name, (label, demand) in views.made.items():
        patterns += (replace(p, label=name) for p, own in by_label[label] if fits(own, demand))
        exports += (replace(each, label=name) for each in grammar.exports if each.label == label)
        values += (Value(name, value.place) for value in grammar.values if value.label == label)
    empty = views.made.keys() - {p.label for p in patterns} - {e.label for e in exports} - {*known}
    whole = Grammar(tuple(dict.fromkeys(patterns)), exports=tuple(exports))
    kept = whole.keeping(whole.patterns, lost=empty)
    labels = {*(pattern.label for pattern in kept), *(export.label for export in exports)}
    for case in (each for each in cases if each.label in views.made.keys() - labels - {*known}):
        raise InputError(f"no entry fits @{written_label(case.label)}", case.place)
    values = [value for value in values if value.label in labels or value.label not in views.made]
    changed = replace(grammar, patterns=kept, exports=whole.exports, values=tuple(values))
    return replace(changed, cases=(*grammar.cases, *cases))


def with_defaults(
    plain: Sequence[Pattern], lines: Sequence[Featured], given: Sequence[Default]
) -> tuple[Sequence[Pattern], list[Featured]]:
    """Return the patterns that still have no features, and the lines with their defaults."""
    defaults: dict[str, dict[str, Feature]] = defaultdict(dict)
    labels = {*(pattern.label for pattern in plain), *(line[0].label for line in lines)}
    for label, features, place in given:
        if label not in labels:
            raise TokenError(f"no category @{label} has entries", place, f"@{label}")
        for feature in features:
            if not feature.values or defaults[label].setdefault(feature.name, feature) != feature:
                cause = f"{feature.name} needs one default, such as {feature.name}=x"
                raise TokenError(cause, place, feature.name)

    def completed(line: Featured) -> Featured:
        own, usual = {each.name for each in line.own}, defaults.get(line.pattern.label, {})
        return line._replace(own=(*line.own, *(f for f in usual.values() if f.name not in own)))

    bare = (Featured(pattern, ()) for pattern in plain if pattern.label in defaults)
    featured = list(map(completed, [*bare, *lines]))
    return [pattern for pattern in plain if pattern.label not in defaults], featured


class _Views:
    def __init__(self, featured: Sequence[Featured], defined: set[str]) -> None:
        self.made: dict[str, tuple[str, Bundle]] = {}
        self._values: dict[str, set[str]] = defaultdict(set)
        self._names_of: dict[str, set[str]] = defaultdict(set, {label: set() for label in defined})
        for pattern, own, _, conditions in featured:
            self._names_of[pattern.label].update(feature.name for feature in own)
            for feature in (*own, *conditions):
                self._values[feature.name] |= feature.values
        for label, demand in filter(None, map(view_of, defined)):
            self._names_of[label.removesuffix(CLASS)].update(demand)
            for name, values in demand.items():
                self._values[name] |= values

    def of(self, label: str, demand: Features, place: Place | None) -> str:
        """Return the label of the view for a demand in which every feature has values."""
        for name in (feature.name for feature in demand if not feature.values):
            raise TokenError(f"{name} needs a value here, as in {name}=x", place, name)
        self._check(label, demand, place)
        return self._view(label, _bundle(self._positive(demand, place), {}))

    def instances(self, line: Featured) -> Iterator[tuple[Pattern, Bundle]]:
        """The pattern under each assignment of the features that agree, with its own features."""
        pattern = line.pattern
        for slot, demand in zip(pattern.slots, line.demands, strict=False):
            self._check(slot.label, demand, pattern.place)
        written = line.own, line.conditions, *line.demands
        own, conditions, *demands = (self._positive(each, pattern.place) for each in written)
        agreeing = [f for f in (*own, *(f for demand in demands for f in demand)) if not f.values]
        domains = {(f.name, f.tag): self._values[f.name] for f in (*agreeing, *conditions)}
        if unknown := next((name for (name, _), values in domains.items() if not values), None):
            cause = f"no entry gives {unknown} a value, as {unknown}=x would"
            raise TokenError(cause, pattern.place, unknown)
        tied = [feature.name for feature in (*own, *conditions, *(f for d in demands for f in d))]
        for name, values, tag, _ in conditions:
            if tied.count(name) == 1:
                cause = f"nothing in this line has a {name} to choose by"
                raise TokenError(f"{cause}; write [{name}] after a slot", pattern.place, name)
            domains[name, tag] = domains[name, tag] & values
        if prod(map(len, domains.values())) > MOST_ASSIGNMENTS:
            cause = f"its features agree in over {MOST_ASSIGNMENTS:,} ways; split the line"
            raise InputError(cause, pattern.place)
        for chosen in product(*map(sorted, domains.values())):
            assigned = dict(zip(domains, chosen, strict=True))
            renamed: dict[Symbol, Symbol] = {
                slot: Slot(self._view(slot.label, _bundle(demand, assigned)), slot.index)
                for slot, demand in zip(pattern.slots, demands, strict=False)
                if demand
            }
            source = tuple(renamed.get(symbol, symbol) for symbol in pattern.source)
            target = tuple(renamed.get(symbol, symbol) for symbol in pattern.target)
            yield replace(pattern, source=source, target=target), _bundle(own, assigned)

    def _positive(self, features: Features, place: Place | None) -> Features:
        """Return the features with the other values in the place of each negated one."""

        def positive(feature: Feature) -> Feature:
            if not (others := self._values[feature.name] - feature.values):
                advice = f"give the others one, as `default @LABEL[{feature.name}=x]` does"
                cause = f"no entry has another {feature.name}; {advice}"
                raise TokenError(cause, place, feature.name)
            return Feature(feature.name, frozenset(others))

        return tuple(positive(each) if each.is_negated else each for each in features)

    def _view(self, label: str, demand: Bundle) -> str:
        if label not in self._names_of:
            return label  # The loader says that there is no such category.
        name = view_name(label, demand)
        self.made[name] = label, demand
        return name

    def _check(self, label: str, demand: Features, place: Place | None) -> None:
        for name, values, *_ in demand if label in self._names_of else ():
            if name not in self._names_of[label]:
                owner = next((f for f, own in self._values.items() if name in own), "")
                close = f"{owner}={name}" if owner else closest(name, self._names_of[label])
                hint = f"; did you mean {close}?" if close else ""
                raise TokenError(f"no entry of @{label} has the feature {name}{hint}", place, name)
            for value in sorted(values - self._values[name]):
                listed = ", ".join(sorted(self._values[name]))
                cause = f"no entry has {name}={value}; the values are {listed}"
                raise TokenError(cause, place, value)


def _bundle(features: Features, assigned: Mapping[tuple[str, str], str]) -> Bundle:
    bundle: dict[str, frozenset[str]] = {}
    for name, values, tag, _ in features:
        own = values or frozenset([assigned[name, tag]])
        bundle[name] = bundle.get(name, own) & own
    return bundle
