"""A grammar: its levels (§5.1.2), its reverse, its retokenized form, and several as one."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import islice, product

from cascade.grammar.fst.exports import Export
from cascade.grammar.levels import levels_of
from cascade.grammar.packed import (
    changed_by_part,
    derived,
    derived_patterns,
    derived_words,
    distinct,
    joined,
    packed,
)
from cascade.grammar.pattern import (
    LATER_OPTION,
    Assertion,
    Case,
    Edit,
    Either,
    Pattern,
    Slot,
    Symbol,
    Trait,
    Value,
    can_match,
    is_needed,
    is_plain,
    is_private,
    words_in,
)
from cascade.grammar.symbols import category_symbol
from cascade.text.glue import GLUE

Splitter = Callable[[str], list[str]]
MOST_REVERSED = 16


@dataclass(frozen=True)
class Grammar:
    """The statements of some `.grm` files, in the order in which they were written.

    What only the reversed grammar uses stands apart, in the last two fields.
    """

    patterns: Sequence[Pattern] = ()
    edits: tuple[Edit, ...] = ()
    cases: tuple[Case, ...] = ()
    exports: tuple[Export, ...] = ()
    assertions: tuple[Assertion, ...] = ()
    values: tuple[Value, ...] = ()
    traits: tuple[Trait, ...] = ()
    backward_patterns: Sequence[Pattern] = ()
    backward_exports: tuple[Export, ...] = ()

    @cached_property
    def levels(self) -> tuple[tuple[str, ...], ...]:
        """The labels of each level, lowest first. A category stands just above those it uses.

        Slots that no pattern here defines, `@*` among them, have no say in the order. Nor has a
        slot by which a category uses itself, as a list does: it is filled from a shorter span.
        """
        return derived("levels", self._shape, lambda: levels_of(self.outline, self._shape[1]))

    @cached_property
    def outline(self) -> Sequence[Pattern]:
        """The patterns that show how the categories fit together: of a lexicon, only the first."""
        return changed_by_part("outline", self.patterns, None, _outlined)

    @cached_property
    def labels(self) -> set[str]:
        """Those that have patterns."""
        return {pattern.label for pattern in self.outline}

    @cached_property
    def source_words(self) -> frozenset[str]:
        return derived_words(_source_words, self.patterns)

    @cached_property
    def level_of(self) -> dict[str, int]:
        """The level of each label, from 0."""
        return {label: level for level, labels in enumerate(self.levels) for label in labels}

    @cached_property
    def both_ways(self) -> "Grammar":
        """The grammar with its `backward` lines among the others, as it was written."""
        patterns = joined([self.patterns, self.backward_patterns])
        together = replace(self, patterns=patterns, exports=self.exports + self.backward_exports)
        return replace(together, backward_patterns=(), backward_exports=())

    def labels_with(self, kind: str) -> set[str]:
        return {trait.label for trait in self.traits if trait.kind == kind}

    def reversed(self) -> "Grammar":
        """The grammar from target to source, with its `backward` lines and no `forward` ones."""
        whole = self.both_ways
        exports = tuple(each for each in whole.exports if each.direction != "forward")

        def usable() -> Sequence[Pattern]:
            own = (each for each in whole.patterns if each.direction != "forward")
            return whole.keeping_with(own, exports)

        inputs = *whole._shape, [export.label for export in exports]
        patterns = derived_patterns("backward", inputs, usable)
        turned = replace(self, patterns=patterns, exports=exports).swapped()
        return turned._without_lost_values(whole)

    def swapped(self) -> "Grammar":
        """The same patterns and exports with their sides swapped, and no edits, cases or rewrites.

        Patterns of one category that shared a source now share a target, so their probabilities
        are scaled to sum to 1 (Bayes' rule with a flat prior). They are never scaled up: a
        pattern that was marked as unlikely stays so. A `backward` line keeps its probability.
        """
        rewrites = self.labels_with("rewrite")
        return Grammar(
            derived_patterns("reversed", self._shape, self._reversed_patterns),
            exports=tuple(e.inverted() for e in self.exports if e.label not in rewrites),
            values=self.values,
            traits=tuple(trait for trait in self.traits if trait.label not in rewrites),
        )._without_lost_values(self)

    def _reversed_patterns(self) -> list[Pattern]:
        turned = self.keeping(each for p in self.patterns for each in _reverse_variants(p))
        totals: dict[tuple[str, tuple[str, ...]], float] = defaultdict(float)
        for pattern in turned:
            totals[target_key(pattern)] += pattern.probability * (pattern.direction != "backward")

        def scaled(pattern: Pattern) -> Pattern:
            total = 1.0 if pattern.direction == "backward" else totals[target_key(pattern)]
            return replace(pattern, probability=pattern.probability / max(1.0, total), direction="")

        return list(map(scaled, turned))

    @property
    def _shape(self) -> tuple[Sequence[Pattern], list[str]]:
        """All that the levels depend on, and which patterns survive a change."""
        return self.patterns, [export.label for export in self.exports]

    def map_words(self, source: Splitter, target: Splitter, key: object = None) -> "Grammar":
        """Put the tokens that `source` or `target` gives in the place of each word.

        Left out are patterns with nothing left to match, and edits whose words are not single
        tokens any more. With a `key` whose repr tells these splitters from all others, a large
        grammar is mapped only once.
        """

        def mapped_pattern(pattern: Pattern) -> Pattern:
            reads = loosely_glued(_map_side(pattern.source, source))
            return replace(pattern, source=reads, target=_map_side(pattern.target, target))

        def mapped(part: Sequence[Pattern]) -> list[Pattern]:
            return list(dict.fromkeys(p for p in map(mapped_pattern, part) if can_match(p.source)))

        def mapped_case(case: Case) -> Case:
            writes = case.target and _map_words(case.target, target)
            return replace(case, source=_map_words(case.source, source), target=writes)

        if key is None:
            patterns: Sequence[Pattern] = tuple(mapped(self.patterns))
        else:
            patterns = changed_by_part("mapped", self.patterns, key, mapped)
        if Grammar(patterns).labels != self.labels:
            patterns = packed(self.keeping(patterns))
        edits = tuple(filter(None, (_map_edit(edit, source) for edit in self.edits)))
        cases = tuple(map(mapped_case, self.cases))
        changed = replace(self, patterns=patterns, edits=edits, cases=cases)
        return merge([changed])._without_lost_values(self)

    def _without_lost_values(self, original: "Grammar") -> "Grammar":
        is_named = self.values or self.traits
        lost = original.level_of.keys() - self.level_of.keys() if is_named else set()
        kept = tuple(value for value in self.values if value.label not in lost)
        traits = tuple(trait for trait in self.traits if trait.label not in lost)
        return replace(self, values=kept, traits=traits) if lost else self

    def below(self, labels: Iterable[str]) -> "Grammar":
        """The patterns and exports of these categories, and of all that they use."""
        needed = _closure(labels, [(p.label, s.label) for p in self.outline for s in p.slots])

        def kept(part: Sequence[Pattern]) -> list[Pattern]:
            return [pattern for pattern in part if pattern.label in needed]

        return Grammar(
            changed_by_part("below", self.patterns, sorted(needed), kept),
            exports=tuple(export for export in self.exports if export.label in needed),
        )

    def keeping(
        self, survivors: Iterable[Pattern], lost: Iterable[str] = ()
    ) -> tuple[Pattern, ...]:
        """The survivors, less those that need a category which is `lost` or has no pattern left."""
        labels = self.labels - {e.label for e in self.exports}
        labels.update(lost)
        kept = tuple(survivors)
        while gone := labels - {pattern.label for pattern in kept}:
            labels -= gone
            kept = tuple(p for p in kept if all(slot.label not in gone for slot in p.slots))
        return kept

    def keeping_with(
        self, survivors: Iterable[Pattern], exports: tuple[Export, ...]
    ) -> tuple[Pattern, ...]:
        """The same, if only these of the exports survive."""
        lost = {export.label for export in self.exports} - {export.label for export in exports}
        return replace(self, exports=exports).keeping(survivors, lost)


def merge(grammars: Iterable[Grammar]) -> Grammar:
    """One grammar in which equal labels are one category and equal statements stand once."""
    parts = list(grammars)
    kinds = (field.name for field in fields(Grammar) if not field.name.endswith("patterns"))
    others = {k: tuple(dict.fromkeys(s for part in parts for s in getattr(part, k))) for k in kinds}
    backward = distinct(joined(part.backward_patterns for part in parts))
    patterns = distinct(joined(part.patterns for part in parts))
    return Grammar(patterns, backward_patterns=backward, **others)


def _outlined(patterns: Sequence[Pattern]) -> list[Pattern]:
    firsts: dict[tuple[str, str], Pattern] = {}
    return [
        p for p in patterns if firsts.setdefault((p.label, p.direction), p) is p or not is_plain(p)
    ]


def _source_words(patterns: Sequence[Pattern]) -> Iterator[str]:
    return (word for pattern in patterns for word in words_in(pattern.source))


def holding_labels(grammar: Grammar) -> set[str]:
    """The values, and the categories that hold a private one."""
    values = {value.label for value in grammar.values}
    patterns = grammar.outline if any(map(is_private, values)) else ()
    steps = [(s.label, p.label) for p in patterns for s in p.slots if is_private(s.label)]
    return _closure(values, steps)


def _closure(labels: Iterable[str], steps: Iterable[tuple[str, str]]) -> set[str]:
    reached, onward = set(labels), set(steps)
    while more := {end for start, end in onward if start in reached} - reached:
        reached |= more
    return reached


def reverse_pattern(pattern: Pattern) -> Pattern | None:
    """The pattern with its sides swapped, or None if its target gives nothing to match.

    A dropped slot is left out, and of a copied one the first counts. Each group gives its first
    alternative, or nothing if it is optional.
    """
    return next(_reverse_variants(pattern), None)


def _reverse_variants(pattern: Pattern) -> Iterator[Pattern]:
    """The other alternatives follow, each a little less likely."""
    if not can_match(pattern.target):
        return
    source: list[Symbol] = []
    renumbered: dict[Symbol, Slot] = {}
    for symbol in pattern.target:
        if isinstance(symbol, Slot):
            source.append(slot := Slot(symbol.label, sum(isinstance(s, Slot) for s in source)))
            renumbered.setdefault(symbol, slot)
        else:
            source.append(symbol)

    def options(symbol: Symbol) -> Sequence[tuple[Symbol, ...]]:
        if isinstance(symbol, Either):
            return symbol.options if is_needed(symbol) or (GLUE,) in symbol.options else [()]
        if isinstance(symbol, Slot):
            return [(renumbered[symbol],) if symbol in renumbered else ()]
        return [(symbol,)]

    for rank, parts in enumerate(islice(product(*map(options, pattern.source)), MOST_REVERSED)):
        target = tuple(symbol for part in parts for symbol in part)
        probability = pattern.probability * LATER_OPTION**rank
        yield replace(pattern, source=tuple(source), target=target, probability=probability)


def target_key(pattern: Pattern) -> tuple[str, tuple[str, ...]]:
    """The category and the target as it reads, whatever the order of the source's slots."""
    return pattern.label, tuple(
        category_symbol(symbol.label) if isinstance(symbol, Slot) else str(symbol)
        for symbol in pattern.target
    )


def _map_words(words: Iterable[str], split: Splitter) -> tuple[str, ...]:
    return tuple(token for word in words for token in split(word))


def _map_side(side: Sequence[Symbol], split: Splitter) -> tuple[Symbol, ...]:
    """What is glued to a neighbour is only part of a token, and so is not split."""
    mapped: list[Symbol] = []
    for place, symbol in enumerate(side):
        if isinstance(symbol, Either):
            rows = (_map_side(option, split) for option in symbol.options)
            mapped.append(Either(tuple(dict.fromkeys(tuple(map(str, row)) for row in rows))))
        elif isinstance(symbol, Slot) or GLUE in side[max(place - 1, 0) : place + 2]:
            mapped.append(symbol)
        else:
            mapped += split(symbol)
    return tuple(mapped)


def loosely_glued(side: tuple[Symbol, ...]) -> tuple[Symbol, ...]:
    """Beside a mark, as in `l'hôtel` or `5€`, the text may be two tokens already."""

    def is_at_mark(place: int) -> bool:
        before, after = side[place - 1], side[(place + 1) % len(side)]
        last = before[-1] if isinstance(before, str) else "a"
        first = after[0] if isinstance(after, str) else "a"
        return not (last + first).isalnum()

    optional = Either(((GLUE,), ()))
    return tuple(optional if s == GLUE and is_at_mark(n) else s for n, s in enumerate(side))


def _map_edit(edit: Edit, split: Splitter) -> Edit | None:
    words, others = split(edit.word), None if edit.other is None else split(edit.other)
    if len(words) != 1 or (others is not None and len(others) != 1) or others == words:
        return None
    return replace(edit, word=words[0], other=others[0] if others else None)
