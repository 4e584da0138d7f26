"""Hypotheses: translations of a node, scored by the language models as far as context allows.

A hypothesis keeps its first words with their provisional costs, and each model's state after its
last word. A larger hypothesis needs nothing more to correct the score.
"""

from typing import NamedTuple

import numpy as np

from cascade.lm.automaton import EMPTY_HISTORY, SKIPPED, depth, step
from cascade.search.features import FIRST_LANGUAGE_MODEL
from cascade.search.graph import FINISH, NONE, START, Graph, reserve
from cascade.search.scorer import Scorer
from cascade.support.arrays import Doubles, Floats, Ints, Records
from cascade.support.compiled import inline
from cascade.support.hashing import UNSIGNED_HASH_FACTOR

HYPOTHESIS = np.dtype(
    [
        ("cost", "f8"),
        ("language", "f8"),  # the language models' share of the cost
        ("key", "u8"),  # a hash of the boundary words and states, for recombination
        ("edge", "i4"),
        ("choice", "i4"),
        ("first_child", "i4"),
        ("left_length", "i4"),
        ("axis", "i4"),  # the last thing varied: a child's index, or NONE for the choice
        ("worse", "i4"),  # the node's next best hypothesis with another key
        ("rival", "i4"),  # the next hypothesis that was recombined with this one
    ],
    align=True,
)
COUNTS = np.dtype([("hypotheses", "i8"), ("children", "i8"), ("queue", "i8")])


class Hypotheses(NamedTuple):
    counts: Records
    rows: Records
    children: Ints
    left_words: Ints  # [hypothesis, position]
    left_costs: Floats  # [hypothesis, model, position]
    states: Ints  # [hypothesis, model]
    queue: Ints
    queue_costs: Doubles


def empty_hypotheses(room: int, models: int, history: int) -> Hypotheses:
    return Hypotheses(
        np.zeros(1, COUNTS),
        np.empty(room, HYPOTHESIS),
        np.empty(2 * room, np.int32),
        np.zeros((room, history), np.int32),
        np.zeros((room, models, history), np.float32),
        np.empty((room, models), np.int32),
        np.empty(room, np.int32),
        np.empty(room, np.float64),
    )


@inline
def add_hypothesis(store: Hypotheses, edge: int, choice: int, child_count: int, axis: int) -> int:
    """Add an unscored hypothesis and return its number. The caller fills in its children."""
    counts = store.counts[0]
    number: int = counts.hypotheses
    counts.hypotheses = reserve(number, 1, store.rows)
    row = store.rows[number]
    row.edge, row.choice, row.axis, row.first_child = edge, choice, axis, counts.children
    row.worse = row.rival = NONE
    counts.children = reserve(counts.children, child_count, store.children)
    return number


@inline
def vary(store: Hypotheses, number: int, child_count: int, axis: int, other: int) -> int:
    """Add a copy of a hypothesis with `other` as its choice or as the child at `axis`."""
    row = store.rows[number]
    new = add_hypothesis(store, row.edge, other if axis == NONE else row.choice, child_count, axis)
    first = store.rows[new].first_child
    for index in range(child_count):
        child = other if index == axis else store.children[row.first_child + index]
        store.children[first + index] = child
    return new


@inline
def _gather_left_words(store: Hypotheses, scorer: Scorer, number: int, targets: Ints) -> None:
    row, history = store.rows[number], store.left_words.shape[1]
    length = 0
    for symbol in targets:
        if length == history:
            break
        if symbol >= 0:
            store.left_words[number, length] = symbol
            length += scorer.word_ids[symbol, 0] != SKIPPED
        else:
            child = store.children[row.first_child - 1 - symbol]
            for position in range(min(store.rows[child].left_length, history - length)):
                store.left_words[number, length] = store.left_words[child, position]
                length += 1
    row.left_length = length


@inline
def _apply_model(
    store: Hypotheses, scorer: Scorer, model: int, number: int, targets: Ints
) -> float:
    """Return the cost that one model adds to the children's costs, and store its final state."""
    automata, history = scorer.automata, store.left_words.shape[1]
    state, length, added = EMPTY_HISTORY, 0, 0.0
    for symbol in targets:
        if symbol >= 0:
            if scorer.word_ids[symbol, model] == SKIPPED:
                continue
            cost, state = step(automata, model, state, scorer.word_ids[symbol, model])
            added += cost
            if length < history:
                store.left_costs[number, model, length] = cost
            length += 1
            continue
        child = store.children[store.rows[number].first_child - 1 - symbol]
        left_length = store.rows[child].left_length
        # Once the state remembers nothing from before the child, the child's own scores stand.
        position = 0
        while position < left_length and depth(automata, model, state) > position:
            word = scorer.word_ids[store.left_words[child, position], model]
            cost, state = step(automata, model, state, word)
            added += cost - store.left_costs[child, model, position]
            if length + position < history:
                store.left_costs[number, model, length + position] = cost
            position += 1
        if position < left_length or left_length == history:
            state = store.states[child, model]
        for rest in range(position, min(left_length, history - length)):
            store.left_costs[number, model, length + rest] = store.left_costs[child, model, rest]
        length += left_length
    store.states[number, model] = state
    return added


@inline
def _key(store: Hypotheses, number: int) -> np.uint64:
    key = np.uint64(store.rows[number].left_length)
    for position in range(store.rows[number].left_length):
        key = (key + np.uint64(store.left_words[number, position])) * UNSIGNED_HASH_FACTOR
    for model in range(store.states.shape[1]):
        key = (key + np.uint64(store.states[number, model])) * UNSIGNED_HASH_FACTOR
    return key


@inline
def score_hypothesis(store: Hypotheses, graph: Graph, scorer: Scorer, number: int) -> None:
    """Work out the cost and the key of a hypothesis whose children are set."""
    row = store.rows[number]
    edge, choice = graph.edges[row.edge], graph.choices[row.choice]
    targets = graph.targets[choice.first_target : choice.first_target + choice.target_length]
    cost, language = edge.cost + choice.cost, 0.0
    for place in range(row.first_child, row.first_child + edge.child_count):
        child = store.rows[store.children[place]]
        cost += child.cost - child.language
    for symbol in targets:  # A slot's words count as often as they are written.
        if symbol < 0:
            language += store.rows[store.children[row.first_child - 1 - symbol]].language
    _gather_left_words(store, scorer, number, targets)
    if edge.kind == START:
        # Nothing precedes the start, so constant left words let all its hypotheses recombine.
        row.left_length = store.left_words.shape[1]
        for position in range(row.left_length):
            store.left_words[number, position] = 0
    for model in range(store.states.shape[1]):
        added = _apply_model(store, scorer, model, number, targets)
        head = scorer.automata.heads[model]
        if edge.kind == START:
            store.states[number, model] = head.start
        elif edge.kind == FINISH:
            added += step(scorer.automata, model, store.states[number, model], head.end)[0]
            store.states[number, model] = EMPTY_HISTORY
        language += scorer.account.weights[FIRST_LANGUAGE_MODEL + model] * added
    row.cost, row.language, row.key = cost + language, language, _key(store, number)


@inline
def push(store: Hypotheses, number: int, cost: float) -> None:
    """Put a number on the queue, a binary heap."""
    place = store.counts[0].queue
    store.counts[0].queue += 1
    while place > 0 and store.queue_costs[(place - 1) >> 1] > cost:
        parent = (place - 1) >> 1
        store.queue[place] = store.queue[parent]
        store.queue_costs[place] = store.queue_costs[parent]
        place = parent
    store.queue[place], store.queue_costs[place] = number, cost


@inline
def pop(store: Hypotheses) -> int:
    """Take the number with the lowest cost off the queue."""
    best: int = store.queue[0]
    store.counts[0].queue -= 1
    size = store.counts[0].queue
    last, cost = store.queue[size], store.queue_costs[size]
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and store.queue_costs[child + 1] < store.queue_costs[child]:
            child += 1
        if store.queue_costs[child] >= cost:
            break
        store.queue[place], store.queue_costs[place] = store.queue[child], store.queue_costs[child]
        place = child
    store.queue[place], store.queue_costs[place] = last, cost
    return best
