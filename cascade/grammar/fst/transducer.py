"""The patterns of one level as a weighted prefix tree over their source sides (§3.3, §5.1.1).

Alternatives and optional words make branches that meet again.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from cascade.grammar.pattern import Pattern
from cascade.grammar.symbols import EPSILON, encode_source
from cascade.support.arrays import Ints, Records, offsets_of
from cascade.support.const_fst import ARC, STATE, Tree, to_fst
from cascade.support.errors import InputError
from cascade.text.vocabulary import Vocabulary

if TYPE_CHECKING:
    import pynini

START_STATE, FINAL_STATE = 0, 1
MOST_EXTRA_STATES = 200_000

_Way = list[list[tuple[int, ...]]]
_Position = tuple[int, int, tuple[int, ...]]
# The state that each label leads to from a state; each state that ends a pattern; all the states.
_Shape = tuple[dict[tuple[int, int], int], list[tuple[int, int]], int]


def level_transducer(
    patterns: Sequence[Pattern], symbols: Vocabulary, first_id: int = 0
) -> "pynini.Fst":
    """A transducer from source sides to pattern ids. New words are added to `symbols`.

    Inner arcs write nothing and weigh nothing. The last arc of `patterns[index]` reads nothing,
    writes `first_id + index + 1`, weighs -ln p and enters the one final state. Arcs are sorted
    by input label, then by output label.
    """
    return to_fst(level_tree(patterns, symbols, first_id))


def level_tree(patterns: Sequence[Pattern], symbols: Vocabulary, first_id: int = 0) -> Tree:
    """The records of `level_transducer`. Arrays fill far faster than pynini adds single arcs."""
    ways = [encode_source(pattern, symbols) for pattern in patterns]
    has_groups = any(len(step) > 1 for way in ways for step in way)
    children, leaves, count = _determinised(ways, patterns) if has_groups else _prefix_tree(ways)
    arcs = np.zeros(len(children) + len(leaves), ARC)
    inner, last = arcs[: len(children)], arcs[len(children) :]
    inner["ilabel"] = [label for _, label in children]
    inner["nextstate"] = list(children.values())
    last["olabel"] = [first_id + 1 + number for _, number in leaves]
    last["weight"] = [0.0 - math.log(patterns[number].probability) for _, number in leaves]
    last["nextstate"] = FINAL_STATE
    origins = np.array([state for state, _ in (*children, *leaves)], np.int32)
    states = _states(origins, arcs, count)
    return Tree(states, arcs[np.lexsort((arcs["olabel"], arcs["ilabel"], origins))])


def _prefix_tree(ways: Sequence[_Way]) -> _Shape:
    children: dict[tuple[int, int], int] = {}
    leaves = []
    for number, way in enumerate(ways):
        state = START_STATE
        for (labels,) in way:
            for label in labels:
                state = children.setdefault((state, label), FINAL_STATE + 1 + len(children))
        leaves.append((state, number))
    return children, leaves, FINAL_STATE + 1 + len(children)


def _determinised(ways: Sequence[_Way], patterns: Sequence[Pattern]) -> _Shape:
    """The subset construction. A position is a pattern, its next step, and the labels still due."""

    def closed(number: int, step: int, due: tuple[int, ...]) -> Iterator[_Position]:
        while not due and step < len(ways[number]):
            options, step = ways[number][step], step + 1
            yield from ((number, step, option) for option in options if option)
            if () not in options:
                return
        yield number, step, due

    start = frozenset(each for number in range(len(ways)) for each in closed(number, 0, ()))
    numbers, waiting = {start: START_STATE}, [start]
    children, leaves = dict[tuple[int, int], int](), list[tuple[int, int]]()
    most = MOST_EXTRA_STATES + sum(len(option) for way in ways for s in way for option in s)
    for subset in waiting:
        onward: dict[int, set[_Position]] = defaultdict(set)
        for number, step, due in sorted(subset):
            if due:
                onward[due[0]].update(closed(number, step, due[1:]))
            elif subset is not start:
                leaves.append((numbers[subset], number))
        for label, positions in onward.items():
            if (following := frozenset(positions)) not in numbers:
                numbers[following] = FINAL_STATE + len(numbers)
                waiting.append(following)
            children[numbers[subset], label] = numbers[following]
        if len(numbers) > most:
            cause = "the groups of this and like patterns overlap in too many ways; simplify them"
            raise InputError(cause, patterns[min(subset)[0]].place)
    return children, leaves, FINAL_STATE + len(numbers)


def _states(origins: Ints, arcs: Records, count: int) -> Records:
    states = np.zeros(count, STATE)
    states["final"] = np.inf
    states["final"][FINAL_STATE] = 0
    states["arc_count"] = np.bincount(origins, minlength=count)
    states["first_arc"] = offsets_of(states["arc_count"])[:-1]
    states["input_epsilons"] = np.bincount(origins[arcs["ilabel"] == EPSILON], minlength=count)
    states["output_epsilons"] = np.bincount(origins[arcs["olabel"] == EPSILON], minlength=count)
    return states
