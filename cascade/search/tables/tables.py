"""The levels of a cascade as the flat arrays that the parser walks.

`states` and `arcs` are the records of OpenFst const transducers, one prefix tree for each level.
A pattern's last arc reads nothing and writes the pattern's row in `patterns`, counted from 1.
"""

from collections.abc import Sequence
from math import log
from typing import NamedTuple

import numpy as np

from cascade.grammar.pattern import Pattern
from cascade.grammar.symbols import category_symbol, encode_target
from cascade.search.features import GRAMMAR
from cascade.support.arrays import Bytes, Ints, Records
from cascade.support.compiled import inline, wide
from cascade.support.const_fst import ARC, STATE, Tree, view
from cascade.support.memory.mapping import joined
from cascade.text.vocabulary import Sentences, Vocabulary

PATTERN = np.dtype(
    [
        ("label", "i4"),
        ("first_target", "i4"),
        ("target_length", "i2"),
        ("origin", "i2"),
        ("count", "f4"),
        ("backward", "f4"),
        ("forward", "f4"),
        ("lexical_backward", "f4"),
        ("lexical_forward", "f4"),
    ]
)
# `reach` is the most words that a pattern with `@*` may span, unless it is tied to the start.
LEVEL = np.dtype([("root", "i4"), ("reach", "i4"), ("has_learned_edits", "i4")])
GRAMMAR_REACH = 50


class Tables(NamedTuple):
    levels: Records
    states: Records
    arcs: Records
    patterns: Records
    targets: Ints
    anchors: Bytes  # for each target word, the source symbol that it translates, or -1


def pattern_rows(patterns: Sequence[Pattern], symbols: Vocabulary) -> tuple[Records, Ints]:
    """Return the `PATTERN` rows and the target symbols of a grammar's patterns."""
    targets = Sentences.of([encode_target(pattern, symbols) for pattern in patterns])
    rows = np.zeros(len(patterns), PATTERN)
    rows["label"] = [symbols.add(category_symbol(pattern.label)) for pattern in patterns]
    rows["first_target"] = targets.offsets[:-1]
    rows["target_length"] = np.diff(targets.offsets)
    rows["origin"] = GRAMMAR
    rows["backward"] = [-log(pattern.probability) for pattern in patterns]
    return rows, targets.words


def level_tables(patterns: Sequence[Pattern], symbols: Vocabulary) -> Tables:
    """Compile one level of a grammar with pynini, and return its tables."""
    from cascade.grammar.fst.transducer import level_transducer

    tree = view(level_transducer(patterns, symbols))
    tables = without_levels(*pattern_rows(patterns, symbols))
    return tables._replace(levels=np.array([(0, GRAMMAR_REACH, False)], LEVEL), **tree._asdict())


def without_levels(patterns: Records, targets: Ints) -> Tables:
    """Return tables that hold these patterns, but no transducer that leads to them."""
    tree = Tree(np.zeros(0, STATE), np.zeros(0, ARC))
    return Tables(np.zeros(0, LEVEL), *tree, patterns, targets, np.full(len(targets), -1, np.int8))


def stack_tables(written: Sequence[Tables], learned: Tables | None = None) -> Tables:
    """Concatenate the tables, with the `written` levels in order below the `learned` ones.

    In every array but `levels`, the learned rows come first, to keep their numbers and stay mapped.
    """
    first = learned or without_levels(np.zeros(0, PATTERN), np.zeros(0, np.int32))
    if not written:
        return first
    columns = [joined(arrays)[0] for arrays in zip(first, *written, strict=True)]
    starts = np.array([len(array) for array in first], np.int32)
    for part in written:
        stops = starts + np.array([len(array) for array in part], np.int32)
        moved = Tables._make(array[a:b] for array, a, b in zip(columns, starts, stops, strict=True))
        _, first_state, first_arc, first_pattern, first_target, _ = starts
        moved.levels["root"] += first_state
        moved.states["first_arc"] += first_arc
        moved.arcs["nextstate"] += first_state
        moved.arcs["olabel"] += first_pattern * (moved.arcs["olabel"] > 0)
        moved.patterns["first_target"] += first_target
        starts = stops
    return Tables(np.roll(columns[0], -len(first.levels)), *columns[1:])


@inline
def follow(states: Records, arcs: Records, state: int, symbol: int) -> int:
    """Return the state that `symbol` leads to from `state`, or -1."""
    low = wide(states[state].first_arc + states[state].input_epsilons)
    count = wide(states[state].arc_count - states[state].input_epsilons)
    if count == 0 or symbol < arcs[low].ilabel:
        return -1
    # This binary search has no branches, since the processor would often mispredict them.
    while count > 1:
        half = count >> 1
        low += half * (arcs[low + half].ilabel <= symbol)
        count -= half
    return wide(arcs[low].nextstate) if arcs[low].ilabel == symbol else -1
