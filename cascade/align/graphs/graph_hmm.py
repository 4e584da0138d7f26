"""The HMM over two category graphs (§6.2.2, §6.2.3), and the choice of labels (§6.2.4).

A path runs through the source. A step is one word, emitted as in the word HMM, or a pair of edges
with the same derivation, which jumps to the start of its target span and goes on from its end.
"""

from math import inf, log
from typing import NamedTuple

import numpy as np

from cascade.align.words.cells import Cells
from cascade.align.words.em import trellis_for
from cascade.align.words.hmm import BACKWARD, Parameters, Trellis, load_emissions, load_moves
from cascade.align.words.joint import Aligner
from cascade.align.words.links import Links
from cascade.align.words.sharding import SHARD
from cascade.support.arrays import Flags, Longs, Records
from cascade.support.compiled import compiled, inline
from cascade.support.memory.spilling import let_go
from cascade.support.parallel.shards import run_in_order, shards

EDGE_PAIR = np.dtype(
    [
        *((name, "i4") for name in ("source_start", "source_end", "target_start", "target_end")),
        ("level", "i4"),
        ("cost", "f4"),
    ]
)
STEP = np.dtype([("cost", "f8"), ("remembered", "i4"), ("edge_pair", "i4")])
_WORD = -1
# §6.2.2.2: each level adds a factor below 1, so higher and longer edges need a head start.
LABEL_REWARD, LEVEL_REWARD, TARGET_WORD_REWARD = 2.0, 0.5, 1.0


class EdgePairs(NamedTuple):
    """Sentence pair n has `pairs[offsets[n]:offsets[n + 1]]`. Spans run up to their ends."""

    pairs: Records
    offsets: Longs


def align_graphs(aligner: Aligner, edge_pairs: EdgePairs, *, jobs: int | None = None) -> Flags:
    """Which edge pairs lie on the best paths. They never overlap, on either side."""
    chosen, banned = np.zeros((2, len(edge_pairs.pairs)), bool)
    cells, parameters = aligner.cells, aligner.parameters

    def align(shard: tuple[int, int]) -> None:
        trellis = trellis_for(cells, *shard)
        steps = np.empty(trellis.links.shape, STEP)
        _align(trellis, steps, cells, parameters, edge_pairs, *shard, chosen, banned)

    for _ in run_in_order(align, shards(cells.source.size, SHARD), jobs):
        let_go()
    return np.asarray(chosen)


def constrain(links: Links, edge_pairs: EdgePairs, chosen: Flags) -> Links:
    """Drop the links that leave a chosen pair, and give one to a pair that is left without."""
    size = len(links.offsets) - 1
    owners = np.repeat(np.arange(size), np.diff(edge_pairs.offsets))[chosen]
    labelled, pairs = edge_pairs.pairs[chosen], links.pairs()

    def label_around(positions: Longs, side: str) -> Longs:
        starts = owners << 32 | labelled[f"{side}_start"]
        order = np.argsort(starts)
        ends = np.append((owners << 32 | labelled[f"{side}_end"])[order], 0)
        before = np.searchsorted(starts[order], positions, side="right") - 1
        return np.where(positions < ends[before], np.append(order, -1)[before], -1)

    label = label_around(pairs << 32 | links.source, "source")
    kept = label == label_around(pairs << 32 | links.target, "target")
    empty = np.setdiff1d(np.arange(len(labelled)), label[kept])
    return Links.gather(
        np.concatenate([pairs[kept], owners[empty]]),
        np.concatenate([links.source[kept], labelled["source_end"][empty] - 1]),
        np.concatenate([links.target[kept], labelled["target_end"][empty] - 1]),
        size,
    )


@inline
def _edge_cost(pair: Records) -> float:
    """-ln p of the pair's derivation, less the rewards."""
    length = pair.target_end - pair.target_start
    cost: float = pair.cost - LABEL_REWARD - LEVEL_REWARD * pair.level - TARGET_WORD_REWARD * length
    return cost


@inline
def _relax(step: Records, cost: float, remembered: int, edge_pair: int) -> None:
    if cost < step.cost:
        step.cost, step.remembered, step.edge_pair = cost, remembered, edge_pair


@inline
def _best_jump_to(
    trellis: Trellis, steps: Records, node: int, given: int, position: int
) -> tuple[float, int]:
    """The cheapest jump from a source node to a target position. The moves are costs here."""
    best, best_from = inf, 0
    for remembered in range(given + 1):
        cost = steps[node, remembered].cost + trellis.moves[remembered, position]
        if cost < best:
            best, best_from = cost, remembered
    return best, best_from


@inline
def _viterbi(
    trellis: Trellis, steps: Records, emitted: int, given: int, pairs: Records, banned: Flags
) -> None:
    """Equation 6.5: the cheapest path to each source node and last target position."""
    for node in range(emitted + 1):
        for remembered in range(given + 1):
            steps[node, remembered].cost = 0.0 if node == remembered == 0 else inf
    for node in range(emitted):
        for remembered in range(given + 1):
            cost = steps[node, remembered].cost - log(trellis.from_empty[node])
            _relax(steps[node + 1, remembered], cost, remembered, _WORD)
        for position in range(given):
            cost, origin = _best_jump_to(trellis, steps, node, given, position)
            cost -= log(trellis.emissions[node, position])
            _relax(steps[node + 1, position + 1], cost, origin, _WORD)
        for number in range(len(pairs)):
            pair = pairs[number]
            if pair.source_start == node and not banned[number]:
                cost, origin = _best_jump_to(trellis, steps, node, given, pair.target_start)
                arrival = steps[pair.source_end, pair.target_end]
                _relax(arrival, cost + _edge_cost(pair), origin, number)


@inline
def _trace_back(
    trellis: Trellis, steps: Records, emitted: int, given: int, pairs: Records, chosen: Flags
) -> None:
    """Mark the edge pairs on the Viterbi path."""
    for number in range(len(pairs)):
        chosen[number] = False
    node, remembered = emitted, _best_jump_to(trellis, steps, emitted, given, given)[1]
    while node > 0:
        step = steps[node, remembered]
        node, remembered = node - 1, step.remembered
        if step.edge_pair != _WORD:
            chosen[step.edge_pair] = True
            node = pairs[step.edge_pair].source_start


@inline
def _ban_an_overlap(pairs: Records, chosen: Flags, banned: Flags) -> bool:
    """The HMM may use a target span twice (§6.2.6). Then the weaker pair has to go."""
    for one in range(len(pairs)):
        for other in range(one if chosen[one] else 0):
            first, second = pairs[other], pairs[one]
            start = max(first.target_start, second.target_start)
            if chosen[other] and start < min(first.target_end, second.target_end):
                banned[other if _edge_cost(first) > _edge_cost(second) else one] = True
                return True
    return False


@compiled
def _align(
    trellis: Trellis,
    steps: Records,
    cells: Cells,
    parameters: Parameters,
    edge_pairs: EdgePairs,
    first: int,
    stop: int,
    chosen: Flags,
    banned: Flags,
) -> None:
    """Viterbi alignment of each pair, repeated until no two chosen target spans overlap."""
    for pair in range(first, stop):
        low, high = edge_pairs.offsets[pair], edge_pairs.offsets[pair + 1]
        emitted, given = load_emissions(trellis, cells, parameters, BACKWARD, pair)
        if low == high or emitted == 0:
            continue
        load_moves(trellis, parameters.jumps[BACKWARD], given)
        for remembered in range(given + 1):
            for position in range(given + 1):
                trellis.moves[remembered, position] = -log(trellis.moves[remembered, position])
        pairs, is_open = edge_pairs.pairs[low:high], True
        while is_open:
            _viterbi(trellis, steps, emitted, given, pairs, banned[low:high])
            _trace_back(trellis, steps, emitted, given, pairs, chosen[low:high])
            is_open = _ban_an_overlap(pairs, chosen[low:high], banned[low:high])
