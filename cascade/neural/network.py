"""An LSTM encoder and decoder with attention, which gives p(target|source) word by word.

The decoder has two layers, and attends to the source after each. No attention feeds back into its
own layer, so each layer runs over a whole sentence in one call. The source's embeddings also reach
the output directly, which helps rare words (Nguyen and Chiang 2018).
"""

from collections.abc import Callable
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from cascade.neural.words import NO_TRAIT, TRAITS, WordCodes

# Runs a layer of the decoder over its inputs: along sentences, or down a tree of their prefixes.
Recurrence = Callable[[nn.LSTM, Tensor], Tensor]

_SHARPNESS, _SHORTCUT, _EMBEDDING_SIZE = 0.15, 0.3, 0.7
_TRAIT_DROPOUT = 0.1


class Noise(NamedTuple):
    """The dropout of training: of units, the same all along a sentence, and of whole words."""

    generator: torch.Generator
    units: float
    words: float

    def kept(self, share: float, *shape: int) -> Tensor:
        return torch.rand(shape, generator=self.generator) >= share


class Decoded(NamedTuple):
    """A vector for each target position, and each layer's log attention."""

    states: Tensor
    attentions: tuple[Tensor, Tensor]


def along_sentences(layer: nn.LSTM, inputs: Tensor) -> Tensor:
    outputs: Tensor = layer(inputs)[0]
    return outputs


class Network(nn.Module):
    """Its weights are undefined until it is given some, or `randomised`."""

    def __init__(self, codes: WordCodes, width: int) -> None:
        super().__init__()
        self.width = width
        with torch.device("meta"):  # so that it draws nothing from the program's random numbers
            self.embeddings = nn.Parameter(torch.empty(len(codes.traits), width))
            self.output_bias = nn.Parameter(torch.empty(len(codes.outputs)))
            self.encoder = nn.LSTM(width, width // 2, batch_first=True, bidirectional=True)
            self.lower = nn.LSTM(width, width, batch_first=True)
            self.upper = nn.LSTM(2 * width, width, batch_first=True)
            self.lower_keys, self.upper_keys = nn.Linear(width, width), nn.Linear(width, width)
            self.mixer, self.lexicon = nn.Linear(2 * width, width), nn.Linear(width, width)
        self.to_empty(device="cpu")
        self._output_traits = torch.tensor(codes.output_traits())

    def randomised(self, generator: torch.Generator) -> "Network":
        for weights in self.parameters():
            bound = self.width**-0.5 * (weights.dim() > 1)
            nn.init.uniform_(weights, -bound, bound, generator)
        return self

    def output_vectors(self) -> Tensor:
        return self._summed(self._output_traits)

    def forward(
        self, source: Tensor, before: Tensor, recur: Recurrence, noise: Noise | None = None
    ) -> Decoded:
        """Both are traits by sentence and position; `before` has each target word's predecessor."""

        def dropped(values: Tensor) -> Tensor:
            if noise is None:
                return values
            is_kept = noise.kept(noise.units, len(values), 1, self.width)
            return values * (is_kept / (1 - noise.units))

        padding = -1e4 * (source[:, None, :, 0] == NO_TRAIT)
        words = dropped(self._embedded(source, noise and noise._replace(words=noise.words / 2)))
        memory = dropped(along_sentences(self.encoder, words) + _SHORTCUT * words)

        def attention(queries: Tensor, keys: nn.Linear) -> Tensor:
            return torch.log_softmax(queries @ keys(memory).mT * _SHARPNESS + padding, -1)

        lower = dropped(recur(self.lower, dropped(self._embedded(before, noise))))
        first = attention(lower, self.lower_keys)
        upper = dropped(lower + recur(self.upper, torch.cat([lower, first.exp() @ memory], -1)))
        second = attention(upper, self.upper_keys)
        states = torch.tanh(self.mixer(torch.cat([upper, second.exp() @ memory], -1)))
        states = states + _SHORTCUT * second.exp() @ self.lexicon(words)
        return Decoded(dropped(states), (first, second))

    def _embedded(self, traits: Tensor, noise: Noise | None) -> Tensor:
        if noise:
            traits = traits * noise.kept(noise.words, *traits.shape[:2], 1)
            traits = traits * noise.kept(_TRAIT_DROPOUT, *traits.shape)
        vectors = self._summed(traits.reshape(-1, TRAITS)).view(*traits.shape[:2], self.width)
        return vectors * float(_EMBEDDING_SIZE * self.width**0.5)

    def _summed(self, traits: Tensor) -> Tensor:
        return functional.embedding_bag(traits, self.embeddings, mode="sum", padding_idx=NO_TRAIT)


def use_one_thread() -> None:
    """We run a network on each of our own threads. Sums then keep their order on any machine."""
    if torch.get_num_threads() != 1:
        torch.set_num_threads(1)
