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
from cascade.support.compiled import compiled, inline, vectorised
from cascade.text.vocabulary import Sentences

COMMON_NEGATIVES, SAMPLED_NEGATIVES = 24, 6
_NEGLIGIBLE = 2e-3
_INPUT_STEP, _OUTPUT_STEP, _DROPOUT = 0.3, 0.5, 0.25


class Examples(NamedTuple):
    traits: Ints
    source: Sentences
    outputs: Sentences
    anchors: Ints
    candidates: Sentences  # the target words that each source word is seen with


class Learner(NamedTuple):
    inputs: Floats
    outputs: Floats
    input_squares: Floats  # the sum of each row's squared gradients so far
    output_squares: Floats
    seed: Longs
    # The rest are scratch arrays, by source position unless noted.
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
    """Return a uniform number in [0, 1), from a linear congruential generator."""
    seed[0] = seed[0] * 6364136223846793005 + 1442695040888963407
    share: float = (seed[0] >> 32 & 0xFFFFFF) / 0x1000000
    return share


@inline
def _embed(learner: Learner, traits: Ints, words: Ints, position: int) -> None:
    """Sum a position's embeddings under inverted dropout, and clear its gradient."""
    rows, count = learner.rows[position], 0
    for index in range(list_rows(traits, words, position, rows)):
        rows[count] = rows[index]
        count += _random(learner.seed) >= _DROPOUT
    learner.row_counts[position] = count
    sum_rows(learner.inputs, rows, count, 1 / (1 - _DROPOUT), learner.hidden[position])
    clear(learner.gradients[position])


@inline
def _adagrad_step(
    row: Floats, squares: Floats, index: int, gradient: Floats, step: float, square: float
) -> None:
    """Take an AdaGrad step with one accumulator for the whole row, to which `square` is added."""
    squares[index] += square
    add_scaled(row, gradient, -step / sqrt(squares[index]))


@inline
def _update_inputs(learner: Learner, position: int) -> None:
    """Apply a position's gradient to the embeddings that survived the dropout."""
    gradient = learner.gradients[position]
    square = dot(gradient, gradient)
    for index in range(learner.row_counts[position] if square > _NEGLIGIBLE**2 else 0):
        row = learner.rows[position, index]
        squares = learner.input_squares
        _adagrad_step(learner.inputs[row], squares, row, gradient, _INPUT_STEP, square)


@inline
def _logistic_step(
    learner: Learner, hidden: Floats, output: int, happened: bool, gradient: Floats
) -> None:
    """Update one output row on the logistic loss, and add to the hidden layer's gradient."""
    row = learner.outputs[output]
    error = 1 / (1 + exp(min(-dot(row, hidden), 30.0))) - happened
    if abs(error) > _NEGLIGIBLE:
        add_scaled(gradient, row, error)
        square = error * error * dot(hidden, hidden)
        _adagrad_step(row, learner.output_squares, output, hidden, _OUTPUT_STEP * error, square)


@vectorised
def _relu_backward(hidden: Floats, gradient: Floats) -> None:
    for index in range(len(hidden)):
        gradient[index] *= np.float32(hidden[index] > 0)
    gradient[0] = 0


@inline
def _learn_word(learner: Learner, examples: Examples, pair: int, position: int, word: int) -> None:
    """Train on the word's translations here, with its other translations as negative samples."""
    hidden, gradient = learner.hidden[position], learner.gradients[position]
    outputs, candidates = examples.outputs, examples.candidates
    activate(hidden)
    for place in range(outputs.offsets[pair], outputs.offsets[pair + 1]):
        if examples.anchors[place] == position:
            learner.marks[outputs.words[place]] = 1
            _logistic_step(learner, hidden, outputs.words[place], True, gradient)
    first = candidates.offsets[word]
    count = candidates.offsets[word + 1] - first
    for rank in range(min(count, COMMON_NEGATIVES + SAMPLED_NEGATIVES)):
        if rank >= COMMON_NEGATIVES and count > COMMON_NEGATIVES + SAMPLED_NEGATIVES:
            rank = COMMON_NEGATIVES + int(_random(learner.seed) * (count - COMMON_NEGATIVES))
        if not learner.marks[candidates.words[first + rank]]:
            _logistic_step(learner, hidden, candidates.words[first + rank], False, gradient)
    for place in range(outputs.offsets[pair], outputs.offsets[pair + 1]):
        learner.marks[outputs.words[place]] = 0
    _relu_backward(hidden, gradient)


@compiled
def learn_words(learner: Learner, examples: Examples, pairs: Longs) -> None:
    """Train the word network for one epoch, over the sentence pairs in the given order."""
    source = examples.source
    for pair in pairs:
        words = source.words[source.offsets[pair] : source.offsets[pair + 1]]
        for position in range(len(words)):
            _embed(learner, examples.traits, words, position)
            _learn_word(learner, examples, pair, position, words[position])
            _update_inputs(learner, position)


@inline
def _learn_pairs(learner: Learner, left: int, length: int) -> None:
    """Train on whether each word after `left` goes before it in the target."""
    pairs, width = learner.pairs, ORDER_WIDTH
    passed, hidden, further = pairs[0], pairs[REACH + 1], pairs[REACH + 2]
    clear(passed)
    add_scaled(passed, learner.hidden[left], 1.0)
    widest = min(REACH, length - 1 - left)
    for distance in range(1, widest + 1):
        right, gradient = left + distance, pairs[distance]
        pair_hidden(passed, learner.hidden[right], learner.outputs[distance], hidden)
        clear(gradient)
        _logistic_step(learner, hidden, 0, learner.ranks[right] < learner.ranks[left], gradient)
        _relu_backward(hidden, gradient)
        add_scaled(passed, learner.hidden[right][2 * width :], 1.0)
    clear(further)
    for distance in range(widest, 0, -1):
        gradient, of_right = pairs[distance], learner.gradients[left + distance]
        add_scaled(of_right[width : 2 * width], gradient, 1.0)
        add_scaled(of_right[2 * width :], further, 1.0)
        add_scaled(further, gradient, 1.0)
        row, square = learner.outputs[distance], dot(gradient, gradient)
        _adagrad_step(row, learner.output_squares, distance, gradient, _INPUT_STEP, square)
    add_scaled(learner.gradients[left][:width], further, 1.0)


@compiled
def learn_orders(learner: Learner, examples: Examples, pairs: Longs) -> None:
    """Train the order network for one epoch. A word's rank is that of its first target word."""
    source, offsets = examples.source, examples.outputs.offsets
    for pair in pairs:
        words = source.words[source.offsets[pair] : source.offsets[pair + 1]]
        for position in range(len(words)):
            learner.ranks[position] = UNPLACED
            _embed(learner, examples.traits, words, position)
        for place in range(offsets[pair + 1] - 1, offsets[pair] - 1, -1):
            if examples.anchors[place] >= 0:
                learner.ranks[examples.anchors[place]] = place - offsets[pair]
        fill_ranks(learner.ranks, len(words))
        for position in range(len(words)):
            _learn_pairs(learner, position, len(words))
            _update_inputs(learner, position)
