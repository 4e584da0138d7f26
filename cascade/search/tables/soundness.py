"""Checks learned levels that come from a file, so that the search stays within their arrays."""

import numpy as np

from cascade.grammar.symbols import EPSILON, SENTENCE_END, SENTENCE_START, are_categories
from cascade.search.features import LARGEST_NUMBER, ORIGINS, PHRASE
from cascade.search.tables.tables import LEVEL, PATTERN, Tables
from cascade.support.arrays import Flags, Ints, Records
from cascade.support.compiled import compiled, inline
from cascade.support.const_fst import ARC, STATE
from cascade.text.vocabulary import Vocabulary


def is_sound(tables: Tables, symbols: Vocabulary) -> bool:
    """Return whether the tables are safe to search. `map_tree` has checked the arcs' bounds."""
    kinds = LEVEL, STATE, ARC, PATTERN, np.int32, np.int8
    arrays: tuple[Records, ...] = tables
    if any(a.dtype != kind or a.ndim != 1 for a, kind in zip(arrays, kinds, strict=True)):
        return False
    is_slot = are_categories(symbols.words)
    is_slot[[EPSILON, SENTENCE_START, SENTENCE_END]] = False
    slots = np.full(len(tables.states), -1, np.int32)
    roots = tables.levels["root"]
    if tables.states["arc_count"].sum() != len(tables.arcs):
        return False
    has_roots = ((roots > 0) & (roots < len(slots))).all()
    if not has_roots or (tables.levels["has_learned_edits"] >> 1).any():
        return False
    slots[roots] = 0
    return len(tables.anchors) == len(tables.targets) and _is_tree(tables, is_slot, slots)


@inline
def _is_pattern(pattern: Records, targets: Ints, is_slot: Flags, slots: int) -> bool:
    first, length = pattern.first_target, pattern.target_length
    size = abs(pattern.backward) + abs(pattern.forward) + abs(pattern.count)
    size += abs(pattern.lexical_backward) + abs(pattern.lexical_forward)
    if not (
        0 <= pattern.label < len(is_slot)
        and is_slot[pattern.label]
        and PHRASE <= pattern.origin < len(ORIGINS)
        and size < LARGEST_NUMBER
        and not 0 < pattern.count < 1
        and 0 <= first <= first + length <= len(targets)
    ):
        return False
    unfilled = slots * (slots + 1) // 2
    for symbol in targets[first : first + length]:
        if not -slots <= symbol < len(is_slot):
            return False
        unfilled += min(symbol, 0)
    return unfilled == 0


@compiled
def _is_tree(tables: Tables, is_slot: Flags, slots: Ints) -> bool:
    """Check the prefix trees. `slots` counts the slots on the path to each state, or is -1."""
    closed = first_arc = 0
    for number in range(len(slots)):
        state = tables.states[number]
        if state.first_arc != first_arc or not 0 <= state.input_epsilons <= state.arc_count:
            return False
        first_arc += state.arc_count
        for place in range(state.arc_count):
            arc = tables.arcs[state.first_arc + place]
            if not (0 <= arc.ilabel < len(is_slot) and 0 <= arc.olabel <= len(tables.patterns)):
                return False
            if place < state.input_epsilons:
                closed += 1
                if arc.olabel != closed or not _is_pattern(
                    tables.patterns[closed - 1], tables.targets, is_slot, slots[number]
                ):
                    return False
            elif number > 0:
                if arc.nextstate <= number or slots[arc.nextstate] >= 0 or slots[number] < 0:
                    return False
                slots[arc.nextstate] = slots[number] + is_slot[arc.ilabel]
    return closed == len(tables.patterns)
