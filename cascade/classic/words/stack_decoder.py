"""Finds the target sentence and alignment with the highest P(target) P(source, alignment | target).

Hypotheses grow from left to right in the target. There is a stack for each number of source words
covered, and within it one for each number of silent words at the end.
"""

from typing import NamedTuple

import numpy as np

from cascade.align.words.hmm import jump_index
from cascade.classic.words.options import NO_WORD, Limits, Options
from cascade.lm.automaton import Automata, step
from cascade.lm.ngrams import END
from cascade.support.arrays import Doubles, Records
from cascade.support.compiled import compiled, inline
from cascade.support.errors import InputError

SILENT_IN_A_ROW = 3
_MOST_HYPOTHESES = 1 << 21  # made from one stack
_MARGIN = 12.0  # a hypothesis that is so much worse than the best of its stack is not made
# All source words before `open` are covered, and `covered` has a bit for each from there on.
_STATE = "open", "covered", "centre", "spurious", "history"
# `rank` is the cost plus what the open words are expected to cost, less a constant.
_HYPOTHESIS = np.dtype(
    [(name, "i8") for name in (*_STATE, "parent", "step", "size")]
    + [(name, "f8") for name in ("cost", "saved", "rank")]
)


class _Search(NamedTuple):
    options: Options
    lm: Automata
    lm_scale: float
    window: int
    margin: float
    best: Doubles  # the best rank so far, by the number of words covered


def decode(
    options: Options, lm: Automata, lm_scale: float, limits: Limits
) -> tuple[list[int], float]:
    """The numbers of the best steps, and their cost."""
    length = len(options.head_costs)
    margin = _MARGIN * max(lm_scale, 1) if limits.beam else np.inf
    search = _Search(options, lm, lm_scale, limits.window, margin, np.full(length + 1, np.inf))
    start = np.zeros(1, _HYPOTHESIS)
    start["centre"], start["history"], start["parent"] = -1, lm.heads[0]["start"], -1
    start["cost"] = options.spurious_costs[0]
    waiting: list[list[Records]] = [[start], *([] for _ in range(length))]
    made, count, room = [], 0, [np.empty(1 << 14, _HYPOTHESIS)]
    for covered in range(length + 1):
        first, stacks = count, [_pruned(np.concatenate(waiting[covered]), limits.beam)]
        waiting[covered].clear()
        for _ in range(SILENT_IN_A_ROW):
            longer = _extended(search, stacks[-1], count, covered, True, room)
            count += len(stacks[-1])
            stacks.append(_pruned(longer, limits.beam))
        count += len(stacks[-1])
        made.append(np.concatenate(stacks))
        longer = _extended(search, made[-1], first, covered, False, room)
        for size in np.unique(longer["size"]).tolist():
            waiting[covered + size].append(longer[longer["size"] == size])
    costs = np.empty(len(made[-1]))
    _finish(search, made[-1], costs)
    return _steps_to(np.concatenate(made), first + int(costs.argmin())), float(costs.min())


def _pruned(stack: Records, beam: int) -> Records:
    """Of the hypotheses with one state, only the cheapest can win."""
    if 0 < 4 * beam < len(stack):
        stack = stack[np.argpartition(stack["rank"], 4 * beam)[: 4 * beam]]
    state = np.stack([stack[name] for name in _STATE])
    order = np.lexsort((stack["cost"], *state))
    order = order[np.diff(state[:, order], prepend=-2).any(0)]
    return stack[order[np.argsort(stack["rank"][order], kind="stable")[: beam or None]]]


def _extended(
    search: _Search, stack: Records, first: int, covered: int, silently: bool, room: list[Records]
) -> Records:
    """A view into `room`, which grows as needed. `first` is the number of the first hypothesis."""
    while (count := _extend(search, stack, first, covered, silently, room[0])) < 0:
        if len(room[0]) >= _MOST_HYPOTHESES:
            raise InputError("this line has too many hypotheses; give a beam such as 50")
        room[0] = np.empty(2 * len(room[0]), _HYPOTHESIS)
    return room[0][:count]


def _steps_to(made: Records, last: int) -> list[int]:
    steps = []
    while made[last]["parent"] >= 0:
        steps.append(int(made[last]["step"]))
        last = made[last]["parent"]
    return steps[::-1]


@inline
def _head_cost(options: Options, centre: int, head: int) -> float:
    """Of placing the first word of a cept, after a cept with this centre. 0 past the end."""
    if head == len(options.head_costs):
        return 0.0
    cost: float = options.head_costs[head, jump_index(centre + 1, head)]
    return cost


@compiled
def _extend(
    search: _Search, stack: Records, first: int, covered: int, silently: bool, longer: Records
) -> int:
    """Take each step from each hypothesis. Returns how many were made, or -1 for lack of room."""
    options, count = search.options, 0
    for parent in range(len(stack)):
        old = stack[parent]
        reach = min(old.open + search.window, len(options.head_costs))
        low = 0 if silently else options.starts[old.open]
        high = options.starts[0 if silently else reach]
        for number in range(low, high):
            option = options.steps[number]
            shift = max(option.head - old.open, 0)
            is_spurious = option.word == NO_WORD
            # The empty word takes the first open word only, so each alignment is made once.
            is_taken = option.cept >> search.window - shift or option.cept << shift & old.covered
            if is_taken or (is_spurious and shift):
                continue
            if count == len(longer):
                return -1
            longer[count] = old
            new = longer[count]
            new.cost += option.cost
            if is_spurious:
                new.spurious += 1
                new.cost += (
                    options.spurious_costs[new.spurious] - options.spurious_costs[old.spurious]
                )
            elif not silently:
                new.cost += _head_cost(options, old.centre, option.head)
                new.centre = option.centre
            new.covered |= option.cept << shift
            while new.covered & 1:
                new.open, new.covered = new.open + 1, new.covered >> 1
            new.saved += option.saves
            ahead = _head_cost(options, new.centre, new.open) - new.saved
            bound = search.best[covered + option.size] + search.margin
            if new.cost + ahead < bound and not is_spurious:
                cost, new.history = step(search.lm, 0, old.history, option.word)
                new.cost += search.lm_scale * cost
            new.rank = new.cost + ahead
            if new.rank < bound:
                stack_size = covered + option.size
                search.best[stack_size] = min(search.best[stack_size], new.rank)
                new.parent, new.step, new.size = first + parent, number, option.size
                count += 1
    return count


@compiled
def _finish(search: _Search, stack: Records, costs: Doubles) -> None:
    for number in range(len(stack)):
        ending = step(search.lm, 0, stack[number].history, END)[0]
        costs[number] = stack[number].cost + search.lm_scale * ending
