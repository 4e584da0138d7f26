"""The posteriors of one sentence pair's links under IBM 1, IBM 2 and the word HMM (§6.2.1).

The words of one side are emitted in turn, each by a position of the given side or by the empty
word. The HMM remembers the last position, starts before the first and ends with a jump past the
last. Both directions run the same loops, and differ in how they step through the pair's cells.
"""

from math import log
from typing import NamedTuple

import numpy as np

from cascade.align.words.cells import Cells, shape_of
from cascade.align.words.sharding import Cutting
from cascade.support.arrays import Doubles, Floats
from cascade.support.compiled import inline

FORWARD, BACKWARD = 0, 1  # the source emits the target; the target emits the source
IBM1, IBM2, HMM = range(3)
WIDEST_JUMP = 12  # wider ones share its weight
_TINY = np.float32(1e-20)  # keeps the numbers normal, since denormal ones are very slow


class Parameters(NamedTuple):
    """The first index is the direction."""

    lexicon: Floats  # by entry of the cells
    from_empty: Floats  # by word
    jumps: Floats  # by width + WIDEST_JUMP; for IBM 2, by the distance from the diagonal
    empty_share: float

    def cut(self, cutting: Cutting) -> "Parameters":
        return self._replace(lexicon=self.lexicon.take(cutting.entries, 1))


class Trellis(NamedTuple):
    """Rows are emitted words and columns given ones, but `memory` has a first one for the start."""

    emissions: Floats
    from_empty: Floats
    moves: Floats  # [remembered, next]
    move_counts: Floats
    links: Floats  # forward probabilities at first, and posteriors in the end
    memory: Floats
    scales: Floats
    future: Floats
    arriving: Floats


def empty_trellis(longest: int) -> Trellis:
    square = np.empty((5, longest + 1, longest + 1), np.float32)
    line = np.empty((4, longest + 1), np.float32)
    return Trellis(square[0], line[0], square[1], square[2], square[3], square[4], *line[1:])


@inline
def jump_index(remembered: int, position: int) -> int:
    """`remembered` is 0 at the start, and else one more than the last position."""
    return min(max(position + 1 - remembered, -WIDEST_JUMP), WIDEST_JUMP) + WIDEST_JUMP


@inline
def load_emissions(
    trellis: Trellis, cells: Cells, parameters: Parameters, direction: int, pair: int
) -> tuple[int, int]:
    """Fill in the pair's emission probabilities. Returns the emitted and the given length."""
    rows, columns = shape_of(cells, pair)
    is_forward = direction == FORWARD
    emitted, given = (columns, rows) if is_forward else (rows, columns)
    word_step, position_step = (1, columns) if is_forward else (columns, 1)
    side = cells.target if is_forward else cells.source
    share = np.float32(parameters.empty_share)
    for word in range(emitted):
        first = cells.offsets[pair] + word * word_step
        for position in range(given):
            entry = cells.entries[first + position * position_step]
            trellis.emissions[word, position] = (1 - share) * parameters.lexicon[direction, entry]
        word_id = side.words[side.offsets[pair] + word]
        trellis.from_empty[word] = share * parameters.from_empty[direction, word_id]
    return emitted, given


@inline
def load_moves(trellis: Trellis, jumps: Floats, given: int) -> None:
    """Fill in the transition probabilities: equation 6.2, with one more column for the end."""
    for remembered in range(given + 1):
        total = np.float32(0)
        for position in range(given + 1):
            trellis.moves[remembered, position] = jumps[jump_index(remembered, position)]
            total += trellis.moves[remembered, position]
        for position in range(given + 1):
            trellis.moves[remembered, position] /= total
            trellis.move_counts[remembered, position] = 0


@inline
def ibm1_posteriors(trellis: Trellis, emitted: int, given: int) -> float:
    """Fill `links` and return the log likelihood."""
    likelihood = 0.0
    for word in range(emitted):
        total = trellis.from_empty[word] * np.float32(given)
        for position in range(given):
            total += trellis.emissions[word, position]
        for position in range(given):
            trellis.links[word, position] = trellis.emissions[word, position] / total
        likelihood += log(total / given)
    return likelihood


@inline
def ibm2_posteriors(
    trellis: Trellis, weights: Floats, emitted: int, given: int, taken: Doubles, expected: Doubles
) -> float:
    """Like IBM 1, but a position weighs by how far it lies from the diagonal."""
    likelihood = 0.0
    for word in range(emitted):
        diagonal = (2 * word + 1) * given // (2 * emitted) + 1
        norm = linked = 0.0
        for position in range(given):
            weight = weights[jump_index(diagonal, position)]
            norm += weight
            linked += weight * trellis.emissions[word, position]
        total = linked + norm * trellis.from_empty[word]
        for position in range(given):
            distance = jump_index(diagonal, position)
            joint = weights[distance] * trellis.emissions[word, position]
            trellis.links[word, position] = joint / total
            taken[distance] += trellis.links[word, position]
            expected[distance] += linked / total * weights[distance] / norm
        likelihood += log(total / norm)
    return likelihood


@inline
def _forward(trellis: Trellis, emitted: int, given: int) -> float:
    """The scaled forward pass. Returns the log likelihood, without the jump to the end."""
    memory, likelihood = trellis.memory, 0.0
    for remembered in range(given + 1):
        memory[0, remembered] = remembered == 0
    for word in range(emitted):
        links, empty = trellis.links[word], trellis.from_empty[word]
        for position in range(given):
            links[position] = 0
        for remembered in range(given + 1):
            weight, moves = memory[word, remembered], trellis.moves[remembered]
            for position in range(given):
                links[position] += weight * moves[position]
        total = empty
        for position in range(given):
            links[position] *= trellis.emissions[word, position]
            total += links[position]
        scale = trellis.scales[word] = np.float32(1) / total
        memory[word + 1, 0] = memory[word, 0] * empty * scale + _TINY
        for position in range(given):
            links[position] *= scale
            stayed = memory[word, position + 1] * empty * scale
            memory[word + 1, position + 1] = links[position] + stayed + _TINY
        likelihood += log(total)
    return likelihood


@inline
def hmm_posteriors(trellis: Trellis, emitted: int, given: int) -> float:
    """Fill `links` and `move_counts` by forward-backward, and return the log likelihood."""
    likelihood = _forward(trellis, emitted, given)
    future, arriving = trellis.future, trellis.arriving
    ending = np.float32(0)
    for remembered in range(given + 1):
        ending += trellis.memory[emitted, remembered] * trellis.moves[remembered, given]
    for remembered in range(given + 1):
        future[remembered] = trellis.moves[remembered, given] / ending
        trellis.move_counts[remembered, given] = (
            trellis.memory[emitted, remembered] * future[remembered]
        )
    for word in range(emitted - 1, -1, -1):
        scale = trellis.scales[word]
        for position in range(given):
            trellis.links[word, position] *= future[position + 1]
            arriving[position] = future[position + 1] * trellis.emissions[word, position] * scale
        for remembered in range(given + 1):
            weight, moves = trellis.memory[word, remembered], trellis.moves[remembered]
            counts, total = trellis.move_counts[remembered], np.float32(0)
            for position in range(given):
                moved = moves[position] * arriving[position]
                total += moved
                counts[position] += weight * moved
            future[remembered] = total + future[remembered] * trellis.from_empty[word] * scale
    return likelihood + log(ending)


@inline
def count_jumps(trellis: Trellis, given: int, taken: Doubles, expected: Doubles) -> None:
    """How often each width was taken, and how often the present weights would have it taken."""
    for remembered in range(given + 1):
        leaving = 0.0
        for position in range(given + 1):
            leaving += trellis.move_counts[remembered, position]
        for position in range(given + 1):
            width = jump_index(remembered, position)
            taken[width] += trellis.move_counts[remembered, position]
            expected[width] += leaving * trellis.moves[remembered, position]
