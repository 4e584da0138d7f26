"""Finds the edges of a source and a target graph that have the same derivation (§6.2.2.1).

Both sides are parsed by the one parser, the target with the reversed grammar. Two nodes match if
one pattern built both and all their children match (equation 6.9).
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

import numpy as np

from cascade.align.graph_hmm import EDGE_PAIR, EdgePairs
from cascade.grammar.grammar import Grammar, reverse_pattern
from cascade.grammar.pattern import ANY, Pattern, Slot, is_private
from cascade.search.cascade import compile_cascade
from cascade.search.decoder import Decoder, Search, SearchSettings
from cascade.search.features import GRAMMAR_WEIGHTS
from cascade.search.graph import MATCH, NONE
from cascade.search.lattice import sentence_arcs
from cascade.support.arrays import Doubles, offsets_of
from cascade.support.progress import track

Span = tuple[int, int]


class Use(NamedTuple):
    """A pattern applied to a span of one side, with the spans of its slots."""

    pattern: int
    span: Span
    slots: tuple[Span, ...]


@dataclass
class Match:
    """A category over a source span and a target span, with each (pattern, children) behind it."""

    label: str
    source: Span
    target: Span
    ways: list[tuple[int, tuple[int, ...]]] = field(default_factory=list)


@dataclass(frozen=True)
class Matches:
    """The matches of a corpus, children first. Pair `n` has `offsets[n]` up to `offsets[n + 1]`."""

    grammar: Grammar
    matches: list[Match]
    offsets: list[int]
    source_uses: Counter[int]  # how often each pattern's source side occurs
    confirmed: Counter[int]  # and how often the target bears it out

    def best_ways(self, pattern_costs: Doubles) -> tuple[list[float], list[int]]:
        """The cost of each match's cheapest derivation, and which of its ways that takes."""
        own = pattern_costs.tolist()
        costs: list[float] = []
        ways: list[int] = []
        for match in self.matches:
            options = [own[row] + sum(costs[c] for c in children) for row, children in match.ways]
            costs.append(min(options))
            ways.append(options.index(costs[-1]))
        return costs, ways

    def edge_pairs(self, costs: Sequence[float]) -> tuple[EdgePairs, list[int]]:
        """The matches that may label a sentence, for the graph HMM, and the number of each."""
        level_of = self.grammar.level_of
        numbers = [n for n, match in enumerate(self.matches) if not is_private(match.label)]
        rows = [
            (*match.source, *match.target, level_of[match.label] + 1, costs[number])
            for number in numbers
            for match in [self.matches[number]]
        ]
        offsets = np.searchsorted(np.array(numbers, np.int64), self.offsets)
        return EdgePairs(np.array(rows, EDGE_PAIR), offsets), numbers


class _SideParser:
    """Lists every use of some patterns in a sentence."""

    def __init__(self, patterns: dict[Pattern, list[int]]) -> None:
        cascade = compile_cascade(Grammar(tuple(patterns)))
        cascade.alphabet.roles["fills_slots"] = True
        cascade.alphabet.roles["stands_alone"] = False
        self._numbers = [patterns[pattern] for pattern in cascade.written]
        self._decoder = Decoder(cascade, GRAMMAR_WEIGHTS, {}, SearchSettings(beam=200, edits=0))

    def uses(self, words: Sequence[str]) -> list[Use]:
        """Children come before the uses that they fill."""
        return self._decoder.run(sentence_arcs(words), lambda search: list(self._read(search)))

    def _read(self, search: Search) -> Iterator[Use]:
        graph = search.graph
        node_count, edge_count, child_count, choice_count, _ = graph.sizes[0].tolist()
        nodes = graph.nodes[:node_count][["label", "start", "end", "first_edge"]].tolist()
        edges, children = graph.edges[:edge_count].tolist(), graph.children[:child_count].tolist()
        rows = graph.choices["pattern"][:choice_count].tolist()
        for label, start, end, edge in nodes:
            while label >= 0 and edge != NONE:
                _, kind, _, first_child, slot_count, first_choice, choices, edge = edges[edge]
                slots = tuple(nodes[c][1:3] for c in children[first_child:][:slot_count])
                for row in rows[first_choice : first_choice + choices] if kind == MATCH else ():
                    for number in self._numbers[row]:
                        yield Use(number, (start, end), slots)


def match_corpus(
    grammar: Grammar, sources: Sequence[Sequence[str]], targets: Sequence[Sequence[str]]
) -> Matches:
    """Patterns are numbered as in `grammar.patterns`. Those with `@*` take no part."""
    forward: dict[Pattern, list[int]] = {}
    backward: dict[Pattern, list[int]] = {}
    for number, pattern in enumerate(grammar.patterns):
        turned = reverse_pattern(pattern)
        if turned and all(slot.label != ANY for slot in pattern.slots):
            forward.setdefault(pattern, []).append(number)
            backward.setdefault(replace(turned, probability=1.0), []).append(number)
    source_parser, target_parser = _SideParser(forward), _SideParser(backward)
    found = Matches(grammar, [], [], Counter(), Counter())
    sizes = []
    pairs = zip(sources, targets, strict=True)
    for source, target in track(pairs, "applying the grammar", len(sources)):
        before = len(found.matches)
        if source_uses := source_parser.uses(source):
            _match_pair(found, source_uses, target_parser.uses(target))
        sizes.append(len(found.matches) - before)
    found.offsets.extend(offsets_of(sizes).tolist())
    return found


def _match_pair(found: Matches, source_uses: list[Use], target_uses: list[Use]) -> None:
    by_pattern: dict[int, list[Use]] = {}
    for use in target_uses:
        by_pattern.setdefault(use.pattern, []).append(use)
    numbers: dict[tuple[str, Span, Span], int] = {}
    for use in source_uses:
        pattern = found.grammar.patterns[use.pattern]
        target_slots = [symbol for symbol in pattern.target if isinstance(symbol, Slot)]
        is_confirmed = False
        for other in by_pattern.get(use.pattern, ()):
            children = tuple(
                numbers.get((slot.label, use.slots[slot.index], span), NONE)
                for slot, span in zip(target_slots, other.slots, strict=True)
            )
            key = pattern.label, use.span, other.span
            if NONE in children or max(children, default=NONE) >= numbers.get(key, inf):
                continue
            if numbers.setdefault(key, len(found.matches)) == len(found.matches):
                found.matches.append(Match(*key))
            found.matches[numbers[key]].ways.append((use.pattern, children))
            is_confirmed = True
        # A pattern is not to blame where it is a slot's translation that is missing.
        if is_confirmed or _slots_match(numbers, pattern, use):
            found.source_uses[use.pattern] += 1
            found.confirmed[use.pattern] += is_confirmed


def _slots_match(numbers: dict[tuple[str, Span, Span], int], pattern: Pattern, use: Use) -> bool:
    return all(
        any(key[:2] == (slot.label, span) for key in numbers)
        for slot, span in zip(pattern.slots, use.slots, strict=True)
    )
