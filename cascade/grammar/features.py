"""Agreement, compiled away: a slot that demands features gets a private category of its own.

`@NOUN[gender=f]` becomes `@_NOUN.gender-f`, which holds the patterns of `NOUN` that are feminine or
say nothing of gender. A line in which slots agree becomes one pattern for each value.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import prod
from typing import NamedTuple

from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Pattern, Slot, Symbol, Value
from cascade.grammar.syntax.diagnostics import TokenError, closest
from cascade.support.errors import InputError, Place

MOST_ASSIGNMENTS = 10_000
_FEATURE = re.compile(r"(\w+)(?:=(\w+(?:/\w+)*)|:(\d{1,9}))?")
_VIEW = re.compile(r"_(.+?)((?:\.\w+(?:-\w+)+)+)")


class Feature(NamedTuple):
    """Without `values`, it agrees with the others of its name and `tag` in the line."""

    name: str
    values: frozenset[str] = frozenset()
    tag: str = ""


Features = tuple[Feature, ...]
Bundle = Mapping[str, frozenset[str]]


class Featured(NamedTuple):
    """A pattern, its own features, those that each slot demands, and those on which it applies."""

    pattern: Pattern
    own: Features
    demands: tuple[Features, ...] = ()
    conditions: Features = ()


def parse_features(text: str, place: Place) -> Features:
    features = []
    for item in re.split(r"[\s,]+", re.sub(r"\s*=\s*", "=", text).strip(" ,")):
        if not (found := _FEATURE.fullmatch(item)):
            expected = "expected features such as gender=f, case=nom/acc or number"
            raise TokenError(f"{expected}, but found {item!r}", place, item)
        values = frozenset(found[2].split("/") if found[2] else ())
        features.append(Feature(found[1], values, found[3] or ""))
    return tuple(features)


def is_view(label: str) -> bool:
    return bool(_VIEW.fullmatch(label))


def with_agreement(
    grammar: Grammar, featured: Sequence[Featured], known: Collection[str]
) -> Grammar:
    """The grammar with the featured patterns. They also join the views among the `known` labels."""
    views = _Views(featured, {*(p.label for p in grammar.patterns), *known})
    instances = [each for line in featured for each in views.instances(line)]
    instances += ((pattern, {}) for pattern in grammar.patterns)
    views.made |= {label: view for label in known if (view := _view_of(label))}
    by_label = defaultdict(list)
    for pattern, bundle in instances:
        by_label[pattern.label].append((pattern, bundle))
    patterns = [*grammar.patterns, *(p for p, _ in instances[: -len(grammar.patterns) or None])]
    exports, values = list(grammar.exports), list(grammar.values)
    for name, (label, demand) in views.made.items():
        fitting = (
            p for p, own in by_label[label] if all(own.get(f, v) & v for f, v in demand.items())
        )
        patterns += (replace(pattern, label=name) for pattern in fitting)
        exports += (replace(each, label=name) for each in grammar.exports if each.label == label)
        values += (Value(name, value.place) for value in grammar.values if value.label == label)
    empty = views.made.keys() - {p.label for p in patterns} - {e.label for e in exports} - {*known}
    whole = Grammar(tuple(dict.fromkeys(patterns)), exports=tuple(exports))
    kept = whole.keeping(whole.patterns, lost=empty)
    labels = {*(pattern.label for pattern in kept), *(export.label for export in exports)}
    values = [value for value in values if value.label in labels or value.label not in views.made]
    return replace(grammar, patterns=kept, exports=whole.exports, values=tuple(values))


class _Views:
    def __init__(self, featured: Sequence[Featured], defined: set[str]) -> None:
        self.made: dict[str, tuple[str, Bundle]] = {}
        self._values: dict[str, set[str]] = defaultdict(set)
        self._names_of: dict[str, set[str]] = defaultdict(set, {label: set() for label in defined})
        for pattern, own, _, conditions in featured:
            self._names_of[pattern.label].update(feature.name for feature in own)
            for feature in (*own, *conditions):
                self._values[feature.name] |= feature.values
        for label, demand in filter(None, map(_view_of, defined)):
            self._names_of[label].update(demand)
            for name, values in demand.items():
                self._values[name] |= values

    def instances(self, line: Featured) -> Iterator[tuple[Pattern, Bundle]]:
        """The pattern under each assignment of the features that agree, with its own features."""
        pattern, own, demands, conditions = line
        for slot, demand in zip(pattern.slots, demands, strict=False):
            self._check(slot.label, demand, pattern.place)
        agreeing = [f for f in (*own, *(f for demand in demands for f in demand)) if not f.values]
        domains = {(f.name, f.tag): self._values[f.name] for f in (*agreeing, *conditions)}
        if unknown := next((name for (name, _), values in domains.items() if not values), None):
            cause = f"no entry gives {unknown} a value, as {unknown}=x would"
            raise TokenError(cause, pattern.place, unknown)
        tied = [feature.name for feature in (*own, *conditions, *(f for d in demands for f in d))]
        for name, values, tag in conditions:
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

    def _view(self, label: str, demand: Bundle) -> str:
        if label not in self._names_of:
            return label  # The loader says that there is no such category.
        parts = ("-".join([name, *sorted(values)]) for name, values in sorted(demand.items()))
        name = ".".join([f"_{label}", *parts])
        self.made[name] = label, demand
        return name

    def _check(self, label: str, demand: Features, place: Place | None) -> None:
        for name, values, _ in demand if label in self._names_of else ():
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
    for name, values, tag in features:
        own = values or frozenset([assigned[name, tag]])
        bundle[name] = bundle.get(name, own) & own
    return bundle


def _view_of(label: str) -> tuple[str, Bundle] | None:
    if not (found := _VIEW.fullmatch(label)):
        return None
    parts = (part.split("-") for part in found[2][1:].split("."))
    return found[1], {name: frozenset(values) for name, *values in parts}
