"""Parses each pair again with the top level, which is made of the labelled pairs (§6.3).

A pair then has at least one derivation that covers it whole: its own labelling. It may have more,
through the top patterns of other pairs. The likeliest wins, by the patterns' probabilities alone.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import log
from typing import Any

from cascade.align.graphs.matching import EdgePair, Matches
from cascade.grammar.pattern import Slot, Symbol, is_private

Side = tuple[Symbol, ...]
Words = Sequence[str]

MOST_STEPS = 2000  # of the parse of one pair; its own labelling stands if nothing beats it by then
_TARGETS = None  # the key of a pattern's end in the prefix tree


def best_labellings(
    found: Matches,
    costs: Sequence[float],
    chosen: Mapping[int, Sequence[int]],
    sources: Sequence[Words],
    targets: Sequence[Words],
) -> dict[int, list[int]]:
    """The outermost matches of each pair's best derivation (equations 6.9 and 6.10).

    `chosen` has those of the present labelling, and `costs` the cost of each match.
    """
    own = {
        pair: _top_pattern(sources[pair], targets[pair], [found.matches[n] for n in numbers])
        for pair, numbers in chosen.items()
    }
    counts = Counter(own.values())
    tree: dict[Any, Any] = {}
    for (source, target), times in counts.items():
        node = tree
        for symbol in source:
            node = node.setdefault(symbol, {})
        node.setdefault(_TARGETS, {})[target] = times

    def cost(option: tuple[int, Sequence[int]]) -> float:
        times, numbers = option
        return sum(costs[n] for n in numbers) - log(times)

    return {
        pair: list(min([(counts[own[pair]], numbers), *others], key=cost)[1])
        for pair, numbers in chosen.items()
        for others in [_derivations(tree, found, pair, sources[pair], targets[pair])]
    }


def _top_pattern(source: Words, target: Words, matches: Sequence[EdgePair]) -> tuple[Side, Side]:
    ordered = sorted(matches, key=lambda match: match.source)
    return (
        _with_slots(source, ordered, [match.source for match in ordered]),
        _with_slots(target, ordered, [match.target for match in ordered]),
    )


def _with_slots(
    words: Words, matches: Sequence[EdgePair], spans: Sequence[tuple[int, int]]
) -> Side:
    """Nothing if the spans overlap."""
    symbols, done = list[Symbol](), 0
    for (start, end), number in sorted(zip(spans, range(len(spans)), strict=True)):
        if start < done:
            return ()
        symbols += *words[done:start], Slot(matches[number].label, number)
        done = end
    return *symbols, *words[done:]


def _derivations(
    tree: dict[Any, Any], found: Matches, pair: int, source: Words, target: Words
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each top pattern that gives the pair: its count, and the matches that fill its slots."""
    starting = defaultdict(list)
    for number in range(found.offsets[pair], found.offsets[pair + 1]):
        if not is_private(found.matches[number].label):
            starting[found.matches[number].source[0]].append(number)
    waiting: list[tuple[dict[Any, Any], int, tuple[int, ...]]] = [(tree, 0, ())]
    for _ in range(MOST_STEPS):
        if not waiting:
            return
        node, position, numbers = waiting.pop()
        if position == len(source):
            matches = [found.matches[number] for number in numbers]
            written = _with_slots(target, matches, [match.target for match in matches])
            if times := node.get(_TARGETS, {}).get(written):
                yield times, numbers
            continue
        if source[position] in node:
            waiting.append((node[source[position]], position + 1, numbers))
        for number in starting[position]:
            match = found.matches[number]
            if following := node.get(Slot(match.label, len(numbers))):
                waiting.append((following, match.source[1], (*numbers, number)))
