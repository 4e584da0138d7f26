"""The compiled networks against a forward pass in numpy, and its finite differences."""

from itertools import combinations

import numpy as np
import pytest

from cascade.context import descent
from cascade.context.network import (
    MOST_ROWS,
    ORDER_WIDTH,
    REACH,
    WORD_WIDTH,
    activate,
    add_halves,
    dot,
    is_sound,
    list_rows,
    sum_rows,
)
from cascade.context.training import learn_context
from cascade.text.vocabulary import Sentences

SYMBOLS, ROWS = 4, 9 + 4 * 20
TRAITS = (9 + 20 * np.arange(SYMBOLS)[:, None] + [0, 9, 16, 19]).astype(np.int32)
WORDS, TARGET, ANCHORS = [0, 1, 2, 3, 1], [1, 2, 3, 4], [3, 0, 0, 2]
RANKS = [1, 3, 3, 0, 0]  # words 1 and 4 have no target word, and go with words 2 and 3
CANDIDATES = [[1, 2, 3], [4], [0, 4], [1, 2]]
KEPT = 0.75  # by the dropout


def features(words, position):
    rows = []
    for role, offset in enumerate([0, -1, 1, -2, 2, -3, 3]):
        if 0 <= position + offset < len(words):
            traits = {0: 4, 1: 3, 2: 2, 3: 2}[abs(offset)]
            rows += list(TRAITS[words[position + offset], :traits] + role)
        else:
            rows.append(role)
    for other, word in enumerate(words):
        if 3 < abs(other - position) <= REACH:
            rows.append(TRAITS[word, 0] + (7 if other < position else 8))
    return rows


def hidden_layer(total):
    return np.append(1, np.maximum(total[1:], 0))


def logistic_loss(odds, happened):
    return np.logaddexp(0, -odds if happened else odds)


def word_loss(sums, outputs):
    loss = 0
    for position, word in enumerate(WORDS):
        wanted = {t for t, anchor in zip(TARGET, ANCHORS, strict=True) if anchor == position}
        for output in wanted | set(CANDIDATES[word]):
            loss += logistic_loss(outputs[output] @ hidden_layer(sums[position]), output in wanted)
    return loss


def order_loss(sums, outputs):
    as_left, as_right, between = np.split(sums, 3, axis=1)
    loss = 0
    for left, right in combinations(range(len(WORDS)), 2):
        total = as_left[left] + as_right[right] + between[left + 1 : right].sum(0)
        odds = outputs[0] @ hidden_layer(total + outputs[right - left])
        loss += logistic_loss(odds, RANKS[right] < RANKS[left])
    return loss


def finite_differences(loss, table):
    gradient = np.zeros_like(table)
    for index in np.ndindex(table.shape):
        moved = table.copy()
        moved[index] += 1e-6
        gradient[index] = loss(moved)
    return (gradient - loss(table)) / 1e-6


def word_odds(traits, inputs, output, words, position):
    rows, hidden = np.empty(MOST_ROWS, np.int32), np.empty(WORD_WIDTH, np.float32)
    sum_rows(inputs, rows, list_rows(traits, words, position, rows), 1.0, hidden)
    activate(hidden)
    return dot(output, hidden)


@pytest.mark.parametrize("length", [1, 2, 6, 45])
def test_the_forward_pass_is_that_of_numpy(length):
    random = np.random.default_rng(length)
    words = random.integers(0, SYMBOLS, length, np.int32)
    output, *_ = inputs = random.standard_normal((ROWS, WORD_WIDTH), np.float32)
    for position in range(length):
        expected = output @ hidden_layer(inputs[features(words, position)].sum(0))
        found = word_odds(TRAITS, inputs, output, words, position)
        assert found == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("learn", "loss", "widths", "output_steps"),
    [
        (descent.learn_words, word_loss, (WORD_WIDTH, WORD_WIDTH), [0.5] * 5),
        (descent.learn_orders, order_loss, (3 * ORDER_WIDTH, ORDER_WIDTH), [0.5] + [0.3] * 4),
    ],
    ids=["words", "order"],
)
def test_a_step_follows_the_gradient_of_the_loss(seed, learn, loss, widths, output_steps):
    shapes = (ROWS, widths[0]), (5, widths[1])
    learner = descent.new_learner(*shapes, len(WORDS), np.random.default_rng(seed))
    # Large accumulators make every step so small that the steps do not disturb each other.
    learner.input_squares[:] = learner.output_squares[:] = 1e8
    inputs, outputs = learner.inputs.astype(float), learner.outputs.astype(float)
    sides = Sentences.of([WORDS]), Sentences.of([TARGET])
    examples = descent.Examples(
        TRAITS, *sides, np.array(ANCHORS, np.int32), Sentences.of(CANDIDATES)
    )
    learn(learner, examples, np.zeros(1, np.int64))

    used = np.zeros((len(WORDS), ROWS))
    for position, count in enumerate(learner.row_counts[: len(WORDS)]):
        assert set(learner.rows[position, :count]) <= set(features(WORDS, position))
        np.add.at(used[position], learner.rows[position, :count], 1)
    sums = used @ inputs / KEPT
    of_inputs = used.T @ finite_differences(lambda moved: loss(moved, outputs), sums)
    of_outputs = finite_differences(lambda moved: loss(sums, moved), outputs)
    assert min(abs(of_inputs).max(), abs(of_outputs).max()) > 0.1
    assert (inputs - learner.inputs) * 1e4 / 0.3 == pytest.approx(of_inputs, abs=2e-3)
    steps = np.array(output_steps)[:, None]
    assert (outputs - learner.outputs) * 1e4 / steps == pytest.approx(of_outputs, abs=2e-3)


def test_training_gives_the_same_sound_tables_on_any_number_of_threads():
    text = Sentences.of(np.random.default_rng(0).integers(0, SYMBOLS, (30, 3)).tolist())
    anchors, classes = np.tile(np.arange(3, dtype=np.int32), 30), np.zeros(SYMBOLS, np.int32)
    one, two = (learn_context(text, text, anchors, "abcd", classes, jobs) for jobs in (1, 2))
    assert all(map(np.array_equal, one, two))
    assert is_sound(one)
    assert not is_sound(one._replace(traits=one.traits + len(one.word_inputs)))
    for bad in np.nan, np.inf, -np.inf:
        table = np.full(one.word_outputs.shape, bad, np.float16).view(np.int16)
        assert not is_sound(one._replace(word_outputs=table))
    assert not is_sound(one._replace(output_of=one.output_of.astype(np.int64)))


def test_every_finite_half_is_widened_as_numpy_does():
    bits = np.arange(1 << 16, dtype=np.uint16).view(np.int16)
    bits = bits[np.isfinite(bits.view(np.float16))]
    total = np.zeros(len(bits), np.float32)
    add_halves(total, bits, len(bits))
    assert np.array_equal(total, bits.view(np.float16))
