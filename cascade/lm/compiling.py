"""Turns n-grams into the automaton that answers queries."""

from collections.abc import Sequence

import numpy as np

from cascade.lm.automaton import ARC, EMPTY_HISTORY, HEAD, STATE, Automata, LanguageModel, home_slot
from cascade.lm.ngrams import END, START, NGrams
from cascade.support.arrays import Records
from cascade.support.compiled import compiled

_LOAD = 0.7


def compile_ngrams(ngrams: NGrams) -> LanguageModel:
    states, arcs = [np.zeros(1, STATE)], []
    lower_states, state_count = np.zeros(1, np.int64), 1
    for length, order in enumerate(ngrams.orders, 1):
        matters = np.zeros(len(order.word), bool)
        if length < len(ngrams.orders):
            matters = order.backoff != 0
            matters[ngrams.orders[length].prefix] = True
        suffix_states = lower_states[order.suffix]
        own_states = np.where(matters, state_count + np.cumsum(matters) - 1, suffix_states)
        state_count += matters.sum()
        rows = order.backoff[matters], suffix_states[matters], np.full(matters.sum(), length)
        states.append(_records(rows, STATE))
        arcs.append(_records((lower_states[order.prefix], order.word, order.cost, own_states), ARC))
        lower_states = own_states
    unigrams = arcs[0]
    table = np.zeros(int(sum(map(len, arcs[1:])) / _LOAD) + 1, ARC)
    for longer in arcs[1:]:
        _fill_table(table, longer)
    head = 0, len(unigrams), len(table), 0, len(arcs), unigrams["next"][START], END
    arrays = np.concatenate([unigrams, table]), np.concatenate(states), np.array([head], HEAD)
    return LanguageModel(ngrams.vocabulary, Automata(*arrays))


def _records(columns: Sequence[Records], dtype: Records) -> Records:
    rows = np.empty(len(columns[0]), dtype)
    for name, column in zip(dtype.names, columns, strict=True):
        rows[name] = column
    return rows


@compiled
def _fill_table(table: Records, arcs: Records) -> None:
    """Hash the arcs by state and word, with linear probing."""
    for number in range(len(arcs)):
        slot = home_slot(arcs[number].state, arcs[number].word, len(table))
        while table[slot].state != EMPTY_HISTORY:
            slot = slot + 1 if slot + 1 < len(table) else 0
        table[slot] = arcs[number]
