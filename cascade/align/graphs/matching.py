"""Finds the edges of a source and a target graph that have the same derivation (§6.2.2.1).

Both sides are parsed by the one parser, the target with the reversed grammar. Two nodes match if
one pattern built both and all their children match (equation 6.9).
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from math import log
from typing import NamedTuple

import numpy as np

from cascade.align.graphs.graph_hmm import EDGE_PAIR, EdgePairs
from cascade.grammar.features import agreeing_labels
from cascade.grammar.fst.exports import Export
from cascade.grammar.glued_words import GluedWords
from cascade.grammar.grammar import Grammar, Splitter, loosely_glued, reverse_pattern
from cascade.grammar.pattern import ANY, Pattern, Slot, Trait, is_private
from cascade.search.graph import NONE
from cascade.search.lattice import Arc, piece_arcs, sentence_arcs
from cascade.search.parse.uses import Span, Use, UseFinder
from cascade.search.tables.cascade import compile_cascade
from cascade.support.arrays import Doubles
from cascade.support.progress import track

_PART_COST = 100.0  # This outweighs the rewards for labelling the parts one by one.


class Hyperedge(NamedTuple):
    pattern: int
    children: tuple[int, ...]
    cost: float  # of the path through an export


@dataclass
class EdgePair:
    """A category over a source span and a target span, and the hyperedges that derive it."""

    label: str
    source: Span
    target: Span
    hyperedges: list[Hyperedge] = field(default_factory=list)


@dataclass(frozen=True)
class Matches:
    """The matches of a corpus, children first. Pair `n` has `offsets[n]` up to `offsets[n + 1]`."""

    grammar: Grammar
    matches: list[EdgePair]
    offsets: list[int]
    source_uses: Counter[int]  # how often each pattern's source side occurs
    confirmed: Counter[int]  # and how often the target bears it out

    def written_costs(self) -> Doubles:
        """-ln p of each pattern as written. An export's weights lie on its own arcs."""
        costs = [-log(pattern.probability) for pattern in self.grammar.patterns]
        return np.array(costs + [0.0] * len(self.grammar.exports))

    def viterbi(self, pattern_costs: Doubles) -> tuple[list[float], list[int]]:
        """Return the cost of each match's cheapest derivation, and the hyperedge that it takes."""
        own = pattern_costs.tolist()
        costs: list[float] = []
        best: list[int] = []
        for match in self.matches:
            options = [
                own[pattern] + cost + sum(costs[child] for child in children)
                for pattern, children, cost in match.hyperedges
            ]
            costs.append(min(options))
            best.append(options.index(costs[-1]))
        return costs, best

    def edge_pairs(self, costs: Sequence[float]) -> tuple[EdgePairs, list[int]]:
        """The matches that may label a sentence, for the graph HMM, and the number of each."""
        level_of = self.grammar.level_of
        numbers = [n for n, match in enumerate(self.matches) if not is_private(match.label)]
        rows = [
            (*match.source, *match.target, level_of[match.label] + 1, cost)
            for number in numbers
            for match in [self.matches[number]]
            for cost in [costs[number] + _PART_COST * (number in self._parts_of_phrases)]
        ]
        offsets = np.searchsorted(np.array(numbers, np.int64), self.offsets)
        return EdgePairs(np.array(rows, EDGE_PAIR), offsets), numbers

    @cached_property
    def _parts_of_phrases(self) -> set[int]:
        """The matches inside a phrase whose words agree. Its features are those of the whole."""
        labels, parts = agreeing_labels(self.grammar), set[int]()
        for first, stop in pairwise(self.offsets) if labels else ():
            own = self.matches[first:stop]
            wholes = {(m.source, m.target) for m in own if m.label in labels}
            parts.update(
                number
                for number, match in enumerate(own, first)
                for source, target in wholes
                if match.source != source and _holds(source, match.source)
                if _holds(target, match.target)
            )
        return parts


def _holds(outer: Span, inner: Span) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]


class _SideParser:
    """Lists the uses of some patterns and exports in a sentence, under their given numbers."""

    def __init__(
        self,
        patterns: dict[Pattern, list[int]],
        exports: dict[int, Export],
        split: Splitter,
        traits: tuple[Trait, ...],
    ) -> None:
        grammar = Grammar(tuple(patterns), exports=tuple(exports.values()), traits=traits)
        cascade = compile_cascade(grammar, split=split)
        cascade.alphabet.roles["stands_alone"] = False
        self._numbers = [[number] for number in exports]
        self._numbers += [patterns[pattern] for pattern in list(cascade.written)[len(exports) :]]
        self._finder, self._glued = UseFinder(cascade), GluedWords(grammar)

    def uses(self, words: Sequence[str]) -> list[Use]:
        found = self._in_pieces(words) if self._glued else self._finder.uses(sentence_arcs(words))
        return [Use(number, *use[1:]) for use in found for number in self._numbers[use.pattern]]

    def _in_pieces(self, words: Sequence[str]) -> list[Use]:
        """A use of a piece of a word gets the span of the whole word."""
        arcs, starts = list[Arc](), [0]
        for word in words:
            pieces, end = piece_arcs(starts[-1], self._glued.cuts(word))
            arcs += *sorted(pieces, key=lambda arc: arc.end), Arc(starts[-1], end, word)
            starts.append(end)

        def widened(span: Span) -> Span:
            return bisect_right(starts, span[0]) - 1, bisect_left(starts, span[1])

        return [
            use._replace(span=widened(use.span), slots=tuple(map(widened, use.slots)))
            for use in self._finder.uses(arcs)
        ]


def match_corpus(
    grammar: Grammar,
    sources: Sequence[Sequence[str]],
    targets: Sequence[Sequence[str]],
    split: Splitter = str.split,
) -> Matches:
    """The patterns are numbered as in the grammar, and then the exports. `@*` matches nothing."""
    forward: dict[Pattern, list[int]] = {}
    backward: dict[Pattern, list[int]] = {}
    for number, pattern in enumerate(grammar.patterns):
        turned = reverse_pattern(pattern)
        if turned and all(slot.label != ANY for slot in pattern.slots):
            forward.setdefault(pattern, []).append(number)
            loose = loosely_glued(turned.source)
            backward.setdefault(replace(turned, source=loose, probability=1.0), []).append(number)
    exports = dict(enumerate(grammar.exports, len(grammar.patterns)))
    source_parser = _SideParser(forward, exports, split, grammar.traits)
    inverted = {number: export.inverted() for number, export in exports.items()}
    target_parser = _SideParser(backward, inverted, split, grammar.traits)
    found = Matches(grammar, [], [0], Counter(), Counter())
    pairs = zip(sources, targets, strict=True)
    for source, target in track(pairs, "applying the grammar", len(sources)):
        if source_uses := source_parser.uses(source):
            _PairMatcher(found, source, target).match(source_uses, target_parser.uses(target))
        found.offsets.append(len(found.matches))
    return found


@dataclass
class _PairMatcher:
    """Adds the matches of one sentence pair to those of the corpus."""

    found: Matches
    source: Sequence[str]
    target: Sequence[str]
    numbers: dict[tuple[str, Span, Span], int] = field(default_factory=dict)
    matched: set[tuple[str, Span]] = field(default_factory=set)

    def match(self, source_uses: list[Use], target_uses: list[Use]) -> None:
        by_pattern: dict[int, list[Use]] = {}
        for use in target_uses:
            by_pattern.setdefault(use.pattern, []).append(use)
        patterns = self.found.grammar.patterns
        occurrences: dict[tuple[int, Span], bool] = {}
        for use in source_uses:
            others = by_pattern.get(use.pattern, [])
            if use.pattern >= len(patterns):
                is_confirmed = self._match_export(use, others)
            elif self._slots_matched(patterns[use.pattern], use):
                is_confirmed = self._match_pattern(patterns[use.pattern], use, others)
            else:
                continue  # A pattern is not to blame where a slot's translation is missing.
            key = use.pattern, use.span
            occurrences[key] = is_confirmed or occurrences.get(key, False)
        for (number, _), is_confirmed in occurrences.items():
            self.found.source_uses[number] += 1
            self.found.confirmed[number] += is_confirmed

    def _slots_matched(self, pattern: Pattern, use: Use) -> bool:
        slots = zip(pattern.slots, use.slots, strict=True)
        return all((s.label, span) in self.matched for s, span in slots if s in pattern.target)

    def _match_export(self, use: Use, others: list[Use]) -> bool:
        """Each side lists only its best few outputs, so it is enough that one names the other."""
        grammar, read = self.found.grammar, tuple(self.source[slice(*use.span)])
        label = grammar.exports[use.pattern - len(grammar.patterns)].label
        costs = {other.span: other.cost for other in others if other.output == read}
        for other in others:
            if use.output == tuple(self.target[slice(*other.span)]):
                costs[other.span] = use.cost
        for span, cost in costs.items():
            self._add(label, use.span, span, Hyperedge(use.pattern, (), cost))
        return bool(costs)

    def _match_pattern(self, pattern: Pattern, use: Use, others: list[Use]) -> bool:
        target_slots = [symbol for symbol in pattern.target if isinstance(symbol, Slot)]
        is_confirmed = False
        for other in others:
            children = tuple(
                self.numbers.get((slot.label, use.slots[slot.index], span), NONE)
                for slot, span in zip(target_slots, other.slots, strict=True)
            )
            if NONE not in children:
                hyperedge = Hyperedge(use.pattern, tuple(dict.fromkeys(children)), 0.0)
                self._add(pattern.label, use.span, other.span, hyperedge)
                is_confirmed = True
        return is_confirmed

    def _add(self, label: str, source: Span, target: Span, hyperedge: Hyperedge) -> None:
        matches = self.found.matches
        number = self.numbers.get((label, source, target), NONE)
        # An export and patterns may share a label; a later match keeps the children first.
        if number <= max(hyperedge.children, default=NONE):
            number = self.numbers[label, source, target] = len(matches)
            matches.append(EdgePair(label, source, target))
        matches[number].hyperedges.append(hyperedge)
        self.matched.add((label, source))
