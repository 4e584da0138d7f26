"""Selects the best few patterns of a final state as the choices of an edge (§5.2.4)."""

from math import inf
from typing import NamedTuple

import numpy as np

from cascade.search.features import PHRASE, pattern_cost, target_cost
from cascade.search.graph import NONE, Graph, copy_targets, reserve
from cascade.search.scorer import Scorer, cost_out_of_context
from cascade.search.tables.tables import Tables
from cascade.support.arrays import Doubles, Flags, Records
from cascade.support.compiled import inline

GROUP = np.dtype([(name, "i4") for name in ("first_arc", "stop_arc", "first_choice", "count")])
_GROUPS = 1024


class ChoiceCache(NamedTuple):
    """Caches the work of selecting choices.

    `groups` holds the recent selections for this sentence. `estimates` holds each pattern's
    estimate, or 0. Threads share it, since they would all write the same values.
    """

    groups: Records
    estimates: Doubles


def empty_choice_cache(estimates: Doubles) -> ChoiceCache:
    return ChoiceCache(np.empty(_GROUPS, GROUP), estimates)


@inline
def forget_groups(memory: ChoiceCache) -> None:
    for number in range(len(memory.groups)):
        memory.groups[number].first_arc = NONE


@inline
def add_single_choice(
    graph: Graph, scorer: Scorer, pattern: int, cost: float, first_target: int, length: int
) -> int:
    """Add a choice whose target side is in the graph already, and return its number."""
    number: int = graph.sizes[0].choices
    graph.sizes[0].choices = reserve(number, 1, graph.choices)
    targets = graph.targets[first_target : first_target + length]
    choice = graph.choices[number]
    choice.pattern, choice.first_target, choice.target_length = pattern, first_target, length
    choice.context = choice.omission = choice.order = 0.0
    choice.cost = cost + target_cost(scorer.account, targets)
    choice.estimate = choice.cost + cost_out_of_context(targets, scorer)
    return number


@inline
def _insert_sorted(choices: Records, count: int, pattern: int, estimate: float) -> int:
    """Insert a pattern into the `count` sorted choices, and return their new, limited count."""
    place = count
    while place > 0 and choices[place - 1].estimate > estimate:
        if place < len(choices):
            choices[place] = choices[place - 1]
        place -= 1
    if place < len(choices):
        choices[place].pattern, choices[place].estimate = pattern, estimate
    return min(count + 1, len(choices))


@inline
def choose_patterns(
    graph: Graph,
    tables: Tables,
    barred: Flags,
    scorer: Scorer,
    memory: ChoiceCache,
    first: int,
    stop: int,
    limits: Records,
) -> Records:
    """Add the best patterns that share arc `first`'s label and origin; return the group."""
    group = memory.groups[first & (_GROUPS - 1)]
    if group.first_arc == first:
        return group
    sizes = graph.sizes[0]
    stop_choice = reserve(sizes.choices, min(limits.choices, stop - first), graph.choices)
    choices = graph.choices[sizes.choices : stop_choice]
    leader = tables.patterns[tables.arcs[first].olabel - 1]
    width = limits.choice_width if leader.origin >= PHRASE else inf
    arc, count, worst = first, 0, inf
    while arc < stop:
        number = tables.arcs[arc].olabel - 1
        pattern = tables.patterns[number]
        if pattern.label != leader.label or pattern.origin != leader.origin:
            break
        arc += 1
        if barred[number]:
            continue
        if memory.estimates[number] == 0:
            targets = tables.targets[pattern.first_target :][: pattern.target_length]
            cost = pattern_cost(scorer.account, pattern) + target_cost(scorer.account, targets)
            memory.estimates[number] = cost + cost_out_of_context(targets, scorer)
        if memory.estimates[number] <= worst:
            count = _insert_sorted(choices, count, number, memory.estimates[number])
            worst = choices[0].estimate + width
    while count > 0 and choices[count - 1].estimate > worst:
        count -= 1
    for rank in range(count):
        pattern = tables.patterns[choices[rank].pattern]
        targets = tables.targets[pattern.first_target :][: pattern.target_length]
        choices[rank].cost = pattern_cost(scorer.account, pattern)
        choices[rank].cost += target_cost(scorer.account, targets)
        choices[rank].context = choices[rank].omission = choices[rank].order = 0.0
        choices[rank].target_length = pattern.target_length
        choices[rank].first_target = copy_targets(
            graph, tables.targets, pattern.first_target, pattern.target_length
        )
    group.first_arc, group.stop_arc = first, arc
    group.first_choice, group.count = sizes.choices, count
    sizes.choices += count
    return group
