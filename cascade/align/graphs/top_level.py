"""Parses each pair again with the top level, whose patterns are the labelled pairs (§6.3).

A pair's own labelling always derives it whole, and the top patterns of other pairs may do so too.
The likeliest derivation wins, by the probabilities of its patterns alone.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from math import log
from typing import Any

from cascade.align.graphs.matching import EdgePair, Matches
from cascade.grammar.grammar import target_key
from cascade.grammar.pattern import Pattern, Slot, Symbol, is_private
from cascade.search.parse.uses import Span

Side = tuple[Symbol, ...]
Words = Sequence[str]

_MOST_STEPS = 2000  # The parse of one pair stops here, with the best derivation found so far.
_TARGETS = None  # the key of a pattern's end in the prefix tree


def best_labellings(
    found: Matches,
    costs: Sequence[float],
    chosen: Mapping[int, Sequence[int]],
    sources: Sequence[Words],
    targets: Sequence[Words],
) -> dict[int, list[int]]:
    """Return the outermost matches of each pair's best derivation (equations 6.9 and 6.10).

    `chosen` has the outermost matches of the present labelling, and `costs` each match's cost.
    """
    own = {
        pair: _top_pattern(sources[pair], targets[pair], [found.matches[n] for n in numbers])
        for pair, numbers in chosen.items()
    }
    top_costs = _top_costs(own.values())
    tree: dict[Any, Any] = {}
    for (source, target), top_cost in top_costs.items():
        node = tree
        for symbol in source:
            node = node.setdefault(symbol, {})
        node.setdefault(_TARGETS, {})[target] = top_cost

    def cost(derivation: tuple[float, Sequence[int]]) -> float:
        return derivation[0] + sum(costs[number] for number in derivation[1])

    return {
        pair: list(min([(top_costs[own[pair]], numbers), *others], key=cost)[1])
        for pair, numbers in chosen.items()
        for others in [_derivations(tree, found, pair, sources[pair], targets[pair])]
    }


def _top_costs(labelled: Collection[tuple[Side, Side]]) -> dict[tuple[Side, Side], float]:
    """Return -ln p(source|target) of each labelled pair, by relative frequency (equation 6.6)."""
    counts = Counter(labelled)
    keys = {sides: target_key(Pattern("", *sides)) for sides in counts}
    totals = Counter(map(keys.__getitem__, labelled))
    return {sides: log(totals[keys[sides]] / count) for sides, count in counts.items()}


def _top_pattern(source: Words, target: Words, matches: Sequence[EdgePair]) -> tuple[Side, Side]:
    ordered = sorted(matches, key=lambda match: match.source)
    sources, targets = [match.source for match in ordered], [match.target for match in ordered]
    return _with_slots(source, ordered, sources), _with_slots(target, ordered, targets)


def _with_slots(words: Words, matches: Sequence[EdgePair], spans: Sequence[Span]) -> Side:
    """Return the words with a slot in place of each span, or () if two spans overlap."""
    symbols, done = list[Symbol](), 0
    for (start, end), number in sorted(zip(spans, range(len(spans)), strict=True)):
        if start < done:
            return ()
        symbols += *words[done:start], Slot(matches[number].label, number)
        done = end
    return *symbols, *words[done:]


def _derivations(
    tree: dict[Any, Any], found: Matches, pair: int, source: Words, target: Words
) -> Iterator[tuple[float, tuple[int, ...]]]:
    """Yield the cost of each top pattern that derives the pair, and the matches in its slots."""
    starting = defaultdict(list)
    for number in range(found.offsets[pair], found.offsets[pair + 1]):
        if not is_private(found.matches[number].label):
            starting[found.matches[number].source[0]].append(number)
    waiting: list[tuple[dict[Any, Any], int, tuple[int, ...]]] = [(tree, 0, ())]
    for _ in range(_MOST_STEPS):
        if not waiting:
            return
        node, position, numbers = waiting.pop()
        if position == len(source):
            matches = [found.matches[number] for number in numbers]
            written = _with_slots(target, matches, [match.target for match in matches])
            if written in node.get(_TARGETS, ()):
                yield node[_TARGETS][written], numbers
            continue
        if source[position] in node:
            waiting.append((node[source[position]], position + 1, numbers))
        for number in starting[position]:
            match = found.matches[number]
            if following := node.get(Slot(match.label, len(numbers))):
                waiting.append((following, match.source[1], (*numbers, number)))
