"""The steps that the decoder may take on one sentence.

A step writes a target word and covers its cept of source words. A silent word covers none, and
the empty word covers one and writes nothing.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from math import comb, log
from typing import NamedTuple

import numpy as np

from cascade.align.words.hmm import WIDEST_JUMP
from cascade.align.words.ibm345 import CLASSES
from cascade.align.words.ibm345_probability import MOST_FERTILITY
from cascade.classic.words.channel import Channel
from cascade.lm.automaton import LanguageModel
from cascade.support.arrays import Doubles, Ints, Longs, Records
from cascade.text.markup.conservation import guard_of
from cascade.text.vocabulary import Vocabulary

NO_WORD = -1
# `cept` has a bit for each source position from `head` on. `guess` is what the option is expected
# to cost with the language model, and `saves` what its source words were expected to cost.
OPTION = np.dtype(
    [(name, "i8") for name in ("head", "cept", "size", "centre", "word")]
    + [(name, "f8") for name in ("cost", "guess", "saves")]
)


class Limits(NamedTuple):
    """A `beam` of 0 prunes nothing."""

    beam: int  # hypotheses in a stack
    window: int  # how many source words, from the first open one, a step may choose among
    fertility: int
    width: int  # of a cept

    @staticmethod
    def of(beam: int) -> "Limits":
        return Limits(beam, 10, 4, 5) if beam else Limits(0, 62, MOST_FERTILITY, 62)


class Weights(NamedTuple):
    """The plain noisy channel has the defaults. `length` is a reward for each target word."""

    lm: float = 1.0
    length: float = 0.0


class Options(NamedTuple):
    """The silent words come first in `steps`. Those with their head at j start at `starts[j]`."""

    steps: Records
    starts: Longs
    head_costs: Doubles  # [source position, distance + WIDEST_JUMP]
    spurious_costs: Doubles  # by the number of words that the empty word has


_Step = tuple[int, int, int, int, str | None, float]
_KEPT = 30  # options with one head, unless nothing is pruned


def options_for(
    sentence: Sequence[str],
    channel: Channel,
    symbols: Vocabulary,
    lm: LanguageModel,
    weights: Weights,
    limits: Limits,
) -> tuple[Options, list[str | None]]:
    """The options, and the word that each of them writes."""
    ids = [symbols.ids.get(word) for word in sentence]
    classes = np.array([CLASSES if n is None else channel.classes[n] for n in ids], np.int32)
    silent = channel.silent.tolist()
    rows: list[_Step] = [(-1, 0, 0, 0, symbols.words[n], channel.fertility[n, 0]) for n in silent]
    rows += _cepts(sentence, channel, symbols, classes, limits)
    for j, n in enumerate(ids):
        if n is not None and not guard_of(sentence[j]):
            rows.append((j, 1, 1, j, None, channel.from_empty[n]))
    written = [row[4] for row in rows]
    steps = np.array([(*row[:4], NO_WORD, row[5], row[5], 0) for row in rows], OPTION)
    writes = np.array([word is not None for word in written])
    steps["word"][writes] = words = lm.word_ids(word for word in written if word is not None)
    steps["cost"][writes] -= weights.length
    # A word costs less in its context than alone.
    steps["guess"][writes] += 0.5 * weights.lm * lm.automata.arcs["cost"][words] - weights.length
    steps["guess"][~writes] += channel.spurious[1]
    _fill_savings(steps, len(sentence))
    order = np.lexsort((steps["guess"] - steps["saves"], steps["head"]))
    heads = steps["head"][order]
    if limits.beam:  # Each word keeps its best option for itself alone, so that no search is stuck.
        is_alone = (steps["size"][order] == 1) & writes[order]
        is_kept = (np.arange(len(order)) - np.searchsorted(heads, heads) < _KEPT) | (heads < 0)
        is_kept[np.flatnonzero(is_alone)[np.unique(heads[is_alone], return_index=True)[1]]] = True
        order, heads = order[is_kept], heads[is_kept]
    starts = np.searchsorted(heads, np.arange(len(sentence) + 1))
    spurious = _spurious_costs(len(sentence), channel.spurious)
    options = Options(steps[order], starts, channel.distortion[0, classes], spurious)
    return options, [written[n] for n in order.tolist()]


def _cepts(
    sentence: Sequence[str], channel: Channel, symbols: Vocabulary, classes: Ints, limits: Limits
) -> Iterator[_Step]:
    """A word without candidates is copied."""
    places = defaultdict[int, dict[int, float]](dict)
    for j, word in enumerate(sentence):
        n = symbols.ids.get(word)
        own = slice(0) if n is None else slice(channel.offsets[n], channel.offsets[n + 1])
        candidates = channel.candidates[own].tolist()
        translation = channel.translation[own].tolist()
        for candidate, cost in zip(candidates, translation, strict=True):
            places[candidate][j] = cost
        if not candidates:
            yield j, 1, 1, j, word, channel.fertility[-1, 1]
    further = channel.distortion[1, classes].tolist()
    for candidate, costs in places.items():
        fertility = channel.fertility[candidate].tolist()
        for head in costs:
            near = [j for j in range(head + 1, head + limits.width) if j in costs]
            for rest in (c for n in range(limits.fertility) for c in combinations(near, n)):
                cept = head, *rest
                cost = fertility[len(cept)] + sum(map(costs.__getitem__, cept))
                cost += sum(
                    further[j][min(j - i, WIDEST_JUMP) + WIDEST_JUMP] for i, j in pairwise(cept)
                )
                bits, centre = sum(1 << j - head for j in cept), -(-sum(cept) // len(cept))
                yield head, bits, len(cept), centre, symbols.words[candidate], cost


def _fill_savings(steps: Records, length: int) -> None:
    """A source word is expected to cost its share of the cheapest option that covers it."""
    reach = np.arange(int(steps["cept"].max()).bit_length())
    rows, offsets = np.nonzero(steps["cept"][:, None] >> reach & 1)
    places, least = steps["head"][rows] + offsets, np.full(length, np.inf)
    np.minimum.at(least, places, steps["guess"][rows] / steps["size"][rows])
    steps["saves"] = np.bincount(rows, least[places], len(steps))


def _spurious_costs(length: int, shares: Doubles) -> Doubles:
    """Each of the other words may bring one, so at most half are spurious."""
    costs = [
        count * shares[1] + (length - 2 * count) * shares[0] - log(comb(length - count, count))
        for count in range(length // 2 + 1)
    ]
    return np.array([*costs, np.inf])
