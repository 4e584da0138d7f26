"""Finds the best translations in a parsed graph that start with given words."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cascade.search.decoder import Search
from cascade.search.graph import NONE, PREFIX
from cascade.search.prefix.matching import Edits, Stretches, match_prefix
from cascade.search.prefix.spines import Spines, add_spines, add_typed
from cascade.search.rescore.outside import estimate_nodes
from cascade.support.arrays import Floats, Records, offsets_of

BAND = np.dtype([(name, "i8") for name in ("first", "count", "width", "row", "cell")])
DRIFT = 14  # A node's target may start this many words before or after its expected position.
SPINE_WIDTH = 9.0


class Prefix(NamedTuple):
    """The given words, and the costs for `Edits`, which may count more positions than words."""

    words: Sequence[str]
    replacing: Floats
    skipping: Floats


def complete(
    search: Search, prefix_for: Callable[[list[str]], Prefix], ratio: float, count: int
) -> list[list[str]]:
    """Return what follows the prefix in up to `count` translations, best first.

    This extends the graph. `prefix_for` is called with the words that the graph can write, and
    `ratio` is the expected number of target words per source word.
    """
    graph = search.graph
    targets = graph.targets[: graph.sizes[0]["targets"]]
    symbols = np.unique(targets[targets >= 0])
    prefix = prefix_for(search.spell(symbols))
    row_of = np.zeros(symbols.max(initial=0) + 1, np.int32)
    row_of[symbols] = np.arange(len(symbols))
    edits, length = Edits(row_of, prefix.replacing, prefix.skipping), prefix.replacing.shape[1]
    estimate_nodes(graph, np.inf)
    bands = _bands(graph.nodes[: graph.sizes[0]["nodes"]], length, ratio)
    rows, cells = bands["count"].sum(), (bands["count"] * bands["width"]).sum()
    within, onward, outside = (np.full(size, np.inf, np.float32) for size in (cells, rows, rows))
    table = Stretches(bands, within, onward, np.empty((2, length + 1), np.float32))
    match_prefix(graph, table, edits)

    words = np.array(list(map(search.encoder.symbol, prefix.words)), np.int32)
    search.look_up_new_words()
    typed = add_typed(graph, search.scorer, words)
    spines = Spines(outside, np.full(rows, NONE, np.int32), typed, SPINE_WIDTH)
    add_spines(graph, table, edits, spines, search.scorer)
    found = search.listed(count, search.beam).words
    return [search.spell(found.row(rank)[len(words) :]) for rank in range(found.size)]


def _bands(nodes: Records, length: int, ratio: float) -> Records:
    bands, is_first = np.zeros(len(nodes), BAND), nodes["label"] == PREFIX
    expected = (ratio * nodes["start"]).astype(np.int64)
    bands["first"] = np.clip(expected - DRIFT, 0, length)
    last = np.where(is_first, 0, np.minimum(expected + DRIFT, length))
    bands["count"] = (last + 1 - bands["first"]) * np.isfinite(nodes["outside"])
    longest = (1.5 * max(ratio, 1) * (nodes["end"] - nodes["start"])).astype(np.int64) + 4
    bands["width"] = np.where(is_first, length, np.minimum(longest, length - bands["first"])) + 1
    bands["row"] = offsets_of(bands["count"])[:-1]
    bands["cell"] = offsets_of(bands["count"] * bands["width"])[:-1]
    return bands
