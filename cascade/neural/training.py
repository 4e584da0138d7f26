"""Trains the scorer's networks, one for each direction, side by side on threads.

The word links do two jobs. They guide the attention, which a small corpus is slow to teach; and
they cut phrases out of the pairs, which serve as more pairs.
"""

import random
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from cascade.neural.network import Network, Noise, along_sentences, use_one_thread
from cascade.neural.scorer import DIRECTIONS, Arrays, NeuralScorer
from cascade.neural.words import BORDER_TRAITS, COPY, END_OUTPUT, WordCodes, Words
from cascade.support.parallel.shards import run_in_order
from cascade.support.progress import log

LONGEST_SIDE = 100
BATCH_WORDS, FEWEST_BATCHES = 600, 20
LEARNING_RATE, WEIGHT_DECAY, WARM_UP, COOL_DOWN = 5e-3, 0.1, 0.05, 0.7
SMOOTHING, GUIDANCE = 0.1, 0.3
SHORTEST_CUT, LONGEST_PHRASE, TRIES = 6, 8, 6
# No corpus is read more often than this, nor for more target words in all.
MOST_EPOCHS, MOST_WORDS = 25, 7_500_000
_PADDING = -1


class LinkedPair(NamedTuple):
    source: Words
    target: Words
    links: Sequence[tuple[int, int]]

    def backward(self) -> "LinkedPair":
        last = len(self.target) - 1
        return LinkedPair(self.source, self.target[::-1], [(i, last - j) for i, j in self.links])


class _Regimen(NamedTuple):
    width: int
    units_dropped: float
    words_dropped: float
    cuts_phrases: bool


# A small corpus is soon learned by heart, and a large one is never learned well enough.
_SMALL, _LARGE = _Regimen(128, 0.3, 0.1, True), _Regimen(160, 0.15, 0.06, False)
_MANY_WORDS = 150_000


class _Example(NamedTuple):
    """Each side ends with a border. `guide` has the attention that each link should get."""

    source: Any
    before: Any
    outputs: Any
    guide: Any


def train_scorer(pairs: Sequence[LinkedPair], jobs: int | None) -> NeuralScorer:
    pairs = [pair for pair in pairs if max(len(pair.source), len(pair.target)) <= LONGEST_SIDE]
    codes = WordCodes.of([pair.source for pair in pairs], [pair.target for pair in pairs])

    def train(seed: int) -> Arrays:
        use_one_thread()
        # Numbers next to zero would slow the arithmetic down many times over.
        torch.set_flush_denormal(True)
        try:
            return _train(codes, [p.backward() for p in pairs] if seed else pairs, seed)
        finally:
            torch.set_flush_denormal(False)

    networks = run_in_order(train, range(len(DIRECTIONS)), jobs)
    return NeuralScorer(codes, dict(zip(DIRECTIONS, networks, strict=True)))


def _train(codes: WordCodes, pairs: Sequence[LinkedPair], seed: int) -> Arrays:
    words = sum(len(pair.target) + 1 for pair in pairs)
    regimen = _LARGE if words >= _MANY_WORDS else _SMALL
    epochs = min(MOST_EPOCHS, max(1, MOST_WORDS // max(words, 1)))
    size = max(1, min(BATCH_WORDS, words // FEWEST_BATCHES))
    draw, generator = random.Random(seed), torch.Generator().manual_seed(seed)
    network = Network(codes, regimen.width).randomised(generator)
    noise = Noise(generator, regimen.units_dropped, regimen.words_dropped)
    optimiser = torch.optim.AdamW(
        network.parameters(), LEARNING_RATE, (0.9, 0.98), weight_decay=WEIGHT_DECAY, fused=True
    )
    whole = [_example(codes, pair) for pair in pairs]
    for epoch in range(epochs):
        log.info(f"training the {DIRECTIONS[seed]} network: round {epoch + 1} of {epochs}")
        cut = _phrases(pairs, draw) if regimen.cuts_phrases else ()
        batches = _batches([*whole, *(_example(codes, each, False) for each in cut)], size, draw)
        for number, batch in enumerate(batches):
            done = (epoch + number / len(batches)) / epochs
            rate = min(done / WARM_UP + 0.02, 1, (1 - done) / COOL_DOWN + 0.02)
            optimiser.param_groups[0]["lr"] = LEARNING_RATE * rate
            optimiser.zero_grad()
            torch.autograd.backward(_loss(network, batch, noise) / size)
            torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0, foreach=True)
            optimiser.step()
    # Rounded as it will be stored, so that saving a model changes no translation.
    return {name: own.half().float().numpy() for name, own in network.state_dict().items()}


def _example(codes: WordCodes, pair: LinkedPair, is_whole: bool = True) -> _Example:
    """A phrase has a border of its own, so that no network learns to end a sentence anywhere."""
    source, target, links = pair
    guide = np.zeros((len(target) + 1, len(source) + 1), np.float32)
    for i, j in links:
        guide[j, i] = 1
    border = BORDER_TRAITS if is_whole else (COPY, *BORDER_TRAITS[1:])
    return _Example(
        np.array([*map(codes.traits_of, source), border]),
        np.array([BORDER_TRAITS, *map(codes.traits_of, target)]),
        np.array([*(codes.output_of(word, source)[0] for word in target), END_OUTPUT]),
        guide / np.maximum(guide.sum(1, keepdims=True), 1),
    )


def _phrases(pairs: Sequence[LinkedPair], draw: random.Random) -> Iterator[LinkedPair]:
    """From each pair that is long enough, two random spans that no link leaves."""
    for source, target, links in pairs:
        for _ in range(TRIES if len(source) >= SHORTEST_CUT else 0):
            start = draw.randrange(len(source) - 2)
            end = draw.randint(start + 2, min(len(source), start + LONGEST_PHRASE))
            inside = [j for i, j in links if start <= i < end]
            first, last = min(inside, default=0), max(inside, default=-1)
            if inside and sum(first <= j <= last for _, j in links) == len(inside):
                own = [(i - start, j - first) for i, j in links if start <= i < end]
                yield LinkedPair(source[start:end], target[first : last + 1], own)
                break


def _batches(examples: list[_Example], size: int, draw: random.Random) -> list[list[_Example]]:
    """Each has about `size` target words, in examples of like lengths."""
    examples.sort(key=lambda each: len(each.source) + len(each.before) / 2 + 2 * draw.random())
    batches, words = list[list[_Example]](), size
    for example in examples:
        if words >= size:
            batches.append([])
            words = 0
        batches[-1].append(example)
        words += len(example.before)
    draw.shuffle(batches)
    return batches


def _padded(arrays: Sequence[Any], padding: int) -> Tensor:
    shape = np.max([array.shape for array in arrays], 0)
    whole = np.full((len(arrays), *shape), padding, arrays[0].dtype)
    for row, array in zip(whole, arrays, strict=True):
        row[tuple(map(slice, array.shape))] = array
    return torch.from_numpy(whole)


def _loss(network: Network, batch: Sequence[_Example], noise: Noise) -> Tensor:
    source, before, outputs, guide = map(_padded, zip(*batch, strict=True), (0, 0, _PADDING, 0))
    states, attentions = network.forward(source, before, along_sentences, noise)
    is_word = outputs != _PADDING
    odds = functional.linear(states[is_word], network.output_vectors(), network.output_bias)
    wanted = outputs[is_word]
    loss = functional.cross_entropy(odds, wanted, label_smoothing=SMOOTHING, reduction="sum")
    return loss - GUIDANCE * ((attentions[0] + attentions[1]) * guide).sum() / 2
