"""One epoch of gradient descent for each of the context networks."""

from math import exp, sqrt
from typing import NamedTuple

import numpy as np

from cascade.context.network import (
    MOST_ROWS,
    ORDER_WIDTH,
    REACH,
    UNPLACED,
    activate,
    add_scaled,
    clear,
    dot,
    fill_ranks,
    list_rows,
    pair_hidden,
    sum_rows,
)
from cascade.support.arrays import Floats, Ints, Longs
from cascade.support.compiled import inline, lean, vectorised
from cascade.text.vocabulary import Sentences

COMMON_RIVALS, OTHER_RIVALS = 24, 6
_NEGLIGIBLE = 2e-3
_INPUT_STEP, _OUTPUT_STEP, _DROPOUT = 0.3, 0.5, 0.25


class Examples(NamedTuple):
    traits: Ints
    source: Sentences
    outputs: Sentences
    anchors: Ints
    candidates: Sentences  # of each source word


class Learner(NamedTuple):
    inputs: Floats
    outputs: Floats
    input_squares: Floats  # of each row's gradients so far
    output_squares: Floats
    seed: Longs
    # Scratch, by source position.
    rows: Ints
    row_counts: Ints
    hidden: Floats
    gradients: Floats
    ranks: Ints
    pairs: Floats  # [distance, unit]
    marks: Ints  # by output


def new_learner(
    inputs: tuple[int, int], outputs: tuple[int, int], longest: int, random: np.random.Generator
) -> Learner:
    return Learner(
        random.standard_normal(inputs, np.float32) * np.float32(0.02),
        random.standard_normal(outputs, np.float32) * np.float32(0.1),
        np.ones(inputs[0], np.float32),
        np.ones(outputs[0], np.float32),
        np.ones(1, np.int64),
        np.zeros((longest, MOST_ROWS), np.int32),
        np.zeros(longest, np.int32),
        np.zeros((longest, inputs[1]), np.float32),
        np.zeros((longest, inputs[1]), np.float32),
        np.zeros(longest, np.int32),
        np.zeros((REACH + 3, ORDER_WIDTH), np.float32),
        np.zeros(outputs[0], np.int32),
    )


@inline
def _random(seed: Longs) -> float:
    seed[0] = seed[0] * 6364136223846793005 + 1442695040888963407
    share: float = (seed[0] >> 32 & 0xFFFFFF) / 0x1000000
    return share


@inline
def _read(learner: Learner, traits: Ints, words: Ints, position: int) -> None:
    """Sum the rows that survive the dropout."""
    rows, count = learner.rows[position], 0
    for index in range(list_rows(traits, words, position, rows)):
        rows[count] = rows[index]
        count += _random(learner.seed) >= _DROPOUT
    learner.row_counts[position] = count
    sum_rows(learner.inputs, rows, count, 1 / (1 - _DROPOUT), learner.hidden[position])
    clear(learner.gradients[position])


@inline
def _descend(
    row: Floats, squares: Floats, index: int, gradient: Floats, step: float, square: float
) -> None:
    squares[index] += square
    add_scaled(row, gradient, -step / sqrt(squares[index]))


@inline
def _update_inputs(learner: Learner, position: int) -> None:
    gradient = learner.gradients[position]
    square = dot(gradient, gradient)
    for index in range(learner.row_counts[position] if square > _NEGLIGIBLE**2 else 0):
        row = learner.rows[position, index]
        _descend(learner.inputs[row], learner.input_squares, row, gradient, _INPUT_STEP, square)


@inline
def _predict(
    learner: Learner, hidden: Floats, output: int, happened: bool, gradient: Floats
) -> None:
    """Learn one output from one event, and add to the gradient of the hidden units."""
    row = learner.outputs[output]
    error = 1 / (1 + exp(min(-dot(row, hidden), 30.0))) - happened
    if abs(error) > _NEGLIGIBLE:
        add_scaled(gradient, row, error)
        square = error * error * dot(hidden, hidden)
        _descend(row, learner.output_squares, output, hidden, _OUTPUT_STEP * error, square)


@vectorised
def _through_activation(hidden: Floats, gradient: Floats) -> None:
    for index in range(len(hidden)):
        gradient[index] *= np.float32(hidden[index] > 0)
    gradient[0] = 0


@inline
def _learn_word(learner: Learner, examples: Examples, pair: int, position: int, word: int) -> None:
    """The words that it was translated with, against those that it is translated with elsewhere."""
    hidden, gradient = learner.hidden[position], learner.gradients[position]
    outputs, candidates = examples.outputs, examples.candidates
    activate(hidden)
    for place in range(outputs.offsets[pair], outputs.offsets[pair + 1]):
        if examples.anchors[place] == position:
            learner.marks[outputs.words[place]] = 1
            _predict(learner, hidden, outputs.words[place], True, gradient)
    first = candidates.offsets[word]
    count = candidates.offsets[word + 1] - first
    for rank in range(min(count, COMMON_RIVALS + OTHER_RIVALS)):
        if rank >= COMMON_RIVALS and count > COMMON_RIVALS + OTHER_RIVALS:
            rank = COMMON_RIVALS + int(_random(learner.seed) * (count - COMMON_RIVALS))
        if not learner.marks[candidates.words[first + rank]]:
            _predict(learner, hidden, candidates.words[first + rank], False, gradient)
    for place in range(outputs.offsets[pair], outputs.offsets[pair + 1]):
        learner.marks[outputs.words[place]] = 0
    _through_activation(hidden, gradient)


@lean
def learn_words(learner: Learner, examples: Examples, pairs: Longs) -> None:
    source = examples.source
    for pair in pairs:
        words = source.words[source.offsets[pair] : source.offsets[pair + 1]]
        for position in range(len(words)):
            _read(learner, examples.traits, words, position)
            _learn_word(learner, examples, pair, position, words[position])
            _update_inputs(learner, position)


@inline
def _learn_pairs(learner: Learner, left: int, length: int) -> None:
    """Learn whether each of the words after `left` goes before it."""
    pairs, width = learner.pairs, ORDER_WIDTH
    passed, hidden, further = pairs[0], pairs[REACH + 1], pairs[REACH + 2]
    clear(passed)
    add_scaled(passed, learner.hidden[left], 1.0)
    widest = min(REACH, length - 1 - left)
    for distance in range(1, widest + 1):
        right, gradient = left + distance, pairs[distance]
        pair_hidden(passed, learner.hidden[right], learner.outputs[distance], hidden)
        clear(gradient)
        _predict(learner, hidden, 0, learner.ranks[right] < learner.ranks[left], gradient)
        _through_activation(hidden, gradient)
        add_scaled(passed, learner.hidden[right][2 * width :], 1.0)
    clear(further)
    for distance in range(widest, 0, -1):
        gradient, of_right = pairs[distance], learner.gradients[left + distance]
        add_scaled(of_right[width : 2 * width], gradient, 1.0)
        add_scaled(of_right[2 * width :], further, 1.0)
        add_scaled(further, gradient, 1.0)
        row, square = learner.outputs[distance], dot(gradient, gradient)
        _descend(row, learner.output_squares, distance, gradient, _INPUT_STEP, square)
    add_scaled(learner.gradients[left][:width], further, 1.0)


@lean
def learn_orders(learner: Learner, examples: Examples, pairs: Longs) -> None:
    source, offsets = examples.source, examples.outputs.offsets
    for pair in pairs:
        words = source.words[source.offsets[pair] : source.offsets[pair + 1]]
        for position in range(len(words)):
            learner.ranks[position] = UNPLACED
            _read(learner, examples.traits, words, position)
        for place in range(offsets[pair + 1] - 1, offsets[pair] - 1, -1):
            if examples.anchors[place] >= 0:
                learner.ranks[examples.anchors[place]] = place - offsets[pair]
        fill_ranks(learner.ranks, len(words))
        for position in range(len(words)):
            _learn_pairs(learner, position, len(words))
            _update_inputs(learner, position)
