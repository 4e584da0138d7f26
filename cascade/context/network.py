"""Two feed-forward networks over a window of the source, and the steps of their forward pass.

A position's input is a bag of sparse features: each trait of each word near it, together with that
word's relative position, or role. `list_rows` finds their embeddings, `sum_rows` adds them up, and
`activate` gives the one hidden layer. An output is a log odds: the `dot` of that layer and a row.

The word network is a discriminative lexicon: is this position translated with that target word?
The order network is a pairwise reordering model: do these two positions change places?
"""

from math import exp, log1p
from typing import NamedTuple

import numpy as np

from cascade.support.arrays import Floats, Halves, Ints
from cascade.support.compiled import inline, vectorised

# A trait has a row for each role: the word itself, its neighbours 1 to 3 away on either side, and
# any word further left or right. The traits are the word, its class, its ending and its stem.
ROLES = (9, 7, 3, 1)
WINDOW, FAR_LEFT, FAR_RIGHT = 3, 7, 8
REACH = 20  # Two words influence each other only up to this distance.
MOST_ROWS = sum(ROLES) + 2 * REACH
WORD_WIDTH, ORDER_WIDTH = 64, 24
USUAL_TARGETS = 8
BORDER_ROW = 0  # the first row of the padding beyond a sentence's ends
UNPLACED = 1 << 30  # the rank of a source word that no target word is anchored to


class Context(NamedTuple):
    """Both networks' parameters. Tables by symbol have an extra row for all unseen symbols."""

    traits: Ints  # [symbol, trait]: the first of its rows in both input tables
    word_inputs: Halves
    word_outputs: Halves
    output_of: Ints  # by target symbol
    usual_outputs: Ints  # [source symbol, rank], padded with -1
    order_inputs: Halves  # thirds: as the left word of a pair, as the right one, and between
    order_outputs: Halves  # one row for each distance, and row 0 for the odds
    familiar_length: Ints  # one number: the order network extrapolates in longer sentences


def no_context() -> Context:
    table, halves = np.zeros((0, 0), np.int32), np.zeros((0, 0), np.int16)
    numbers = np.zeros(0, np.int32)
    return Context(table, halves, halves, numbers, table, halves, halves, numbers)


def is_sound(context: Context) -> bool:
    """Return whether every index that compiled code follows stays within its table."""
    if [(a.dtype, a.ndim) for a in context] != [(a.dtype, a.ndim) for a in no_context()]:
        return False
    traits, words, outputs, output_of, usual, order, pairs, length = context
    symbols, rows = len(traits), len(words)
    return bool(
        symbols > 0
        and len(length) == 1
        and (traits.shape[1], len(output_of)) == (len(ROLES), symbols)
        and usual.shape == (symbols, USUAL_TARGETS)
        and words.shape[1] == outputs.shape[1] == WORD_WIDTH
        and (order.shape, pairs.shape) == ((rows, 3 * ORDER_WIDTH), (REACH + 1, ORDER_WIDTH))
        and ((traits >= 0) & (traits <= rows - np.array(ROLES))).all()
        and ((output_of >= 0) & (output_of < len(outputs))).all()
        and (usual < len(outputs)).all()
        and all(map(_is_finite, (words, outputs, order, pairs)))
    )


def _is_finite(table: Halves) -> bool:
    """Return whether no 16-bit float has an exponent of all ones, as infinities and NaNs do."""
    return not table.size or (table.max() < 0x7C00 and table.view(np.uint16).max() < 0xFC00)


@inline
def unhalved(bits: int) -> float:
    """Convert the bits of a finite 16-bit float exactly, by shifting its fields and rebiasing."""
    moved = np.uint32(np.int64(bits) << 13 & 0x8FFFE000).view(np.float32)
    return moved * np.float32(2.0**112)  # type: ignore[return-value]


@vectorised
def dot_halves(first: Halves, second: Floats) -> float:
    total = np.float32(0)
    for index in range(len(first)):
        total += unhalved(first[index]) * second[index]
    return float(total)


@inline
def add_halves(total: Floats, values: Halves, width: int) -> None:
    """Add 16-bit floats to `total`. A constant `width` lets the compiler specialise the loop."""
    for index in range(width):
        total[index] += unhalved(values[index])


@vectorised
def dot(first: Floats, second: Floats) -> float:
    total = np.float32(0)
    for index in range(len(first)):
        total += first[index] * second[index]
    return float(total)


@vectorised
def add_scaled(total: Floats, values: Floats, factor: float) -> None:
    scale = np.float32(factor)
    for index in range(len(total)):
        total[index] += scale * values[index]


@inline
def clear(values: Floats) -> None:
    for index in range(len(values)):
        values[index] = 0


@inline
def softplus(odds: float) -> float:
    """Return -ln of the probability that an event with these log odds does not happen."""
    return max(odds, 0.0) + (log1p(exp(-abs(odds))) if abs(odds) < 8 else 0.0)


@inline
def list_rows(traits: Ints, words: Ints, position: int, rows: Ints) -> int:
    """Write the embedding rows of a position's features into `rows`, and return their count."""
    count = 0
    for other in range(position - REACH, position + REACH + 1):
        distance, is_inside = abs(other - position), 0 <= other < len(words)
        role = 2 * distance - (other < position)  # 0, -1, +1, -2, ... as 0, 1, 2, 3, ...
        if distance > WINDOW:
            role = FAR_LEFT if other < position else FAR_RIGHT
        # Padding has one trait, and only within the window.
        for trait in range(len(ROLES) if is_inside else distance <= WINDOW):
            if role < ROLES[trait]:
                rows[count] = role + (traits[words[other], trait] if is_inside else BORDER_ROW)
                count += 1
    return count


@inline
def sum_rows(table: Floats, rows: Ints, count: int, factor: float, hidden: Floats) -> None:
    """Set `hidden` to `factor` times the sum of the table rows that `rows[:count]` lists."""
    clear(hidden)
    for index in range(count):
        add_scaled(hidden, table[rows[index]], factor)


@vectorised
def activate(hidden: Floats) -> None:
    """Apply ReLU in place. The first unit is always 1, which gives each output its bias."""
    for index in range(len(hidden)):
        hidden[index] = max(hidden[index], np.float32(0))
    hidden[0] = 1


@vectorised
def pair_hidden(left: Floats, right: Floats, distance: Floats, hidden: Floats) -> None:
    """Compute the order network's hidden layer for two positions: ReLU(left + right + distance).

    `left` is the vector of the left word, plus the vectors of the words between the two.
    """
    for index in range(ORDER_WIDTH):
        hidden[index] = left[index] + right[ORDER_WIDTH + index] + distance[index]
    activate(hidden)


@inline
def fill_ranks(ranks: Ints, length: int) -> None:
    """Give each UNPLACED source word the next word's rank, or at the end the previous word's."""
    for position in range(length - 2, -1, -1):
        if ranks[position] == UNPLACED:
            ranks[position] = ranks[position + 1]
    for position in range(1, length):
        if ranks[position] == UNPLACED:
            ranks[position] = ranks[position - 1]
