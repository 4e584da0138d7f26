"""Wraps a Transformers network so that it learns quickly on a processor, and learns new letters.

The embeddings that the model came with stay as they are. That saves their gradient, and keeps the
pieces that the pairs lack in step with those that they have.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from cascade.engines.converting import Original

_RIVALS = 2048  # The gradient of a batch takes in so many pieces, which have nearly all the mass.
_SMOOTHING = 0.1  # The rivals get this share of a target, or few pairs would be learned by heart.
_LETTER_NOISE = 0.1  # New letters start this far from the unknown token, in standard deviations.


class Example(NamedTuple):
    """The numbers of a pair's pieces. Both sides have their tags and the end token."""

    source: list[int]
    target: list[int]


class Learner:
    """A network in training. It is changed in place, and is whole again after `finish`."""

    def __init__(self, original: Original, letters: int, forced: int) -> None:
        """Add embeddings for so many `letters`. The first `forced` target pieces are given."""
        self.network = network = original.network
        self._forced = forced
        self._first = len(original.vocabulary)
        self._size = self._first + letters
        self._head = network.lm_head
        self._bias: Tensor | None = getattr(network, "final_logits_bias", None)
        readers = network.get_encoder().embed_tokens, network.get_decoder().embed_tokens
        unknown = original.vocabulary.index(original.card.unknown)

        # Each distinct table grows, and gets a parameter for the change of its new rows.
        self.changes: dict[Tensor, nn.Parameter] = {}
        grown: dict[Tensor, nn.Parameter] = {}
        for module in (*readers, self._head):
            if (old := module.weight).requires_grad_(False) not in grown:
                noise = _LETTER_NOISE * old.std() * torch.randn(letters, old.shape[1])
                # Marian's padding stays last, and is zero as CTranslate2 takes it to be.
                rows = old[: self._first], old[unknown] + noise, 0 * old[self._first :]
                grown[old] = nn.Parameter(torch.cat(rows), requires_grad=False)
                self.changes[grown[old]] = nn.Parameter(torch.zeros_like(noise))
            module.weight = grown[old]
        is_marian = original.card.family == "marian"
        self._start = self._size if is_marian else network.config.decoder_start_token_id
        self._hooks = [module.register_forward_hook(self._read_letters) for module in readers]

        # Without its head and its bias, the network returns the states that the head would read.
        network.lm_head = nn.Identity()
        if self._bias is not None:
            new = self._bias[:, unknown, None].expand(1, letters)
            parts = self._bias[:, : self._first], new, self._bias[:, self._first :]
            self._bias, network.final_logits_bias = torch.cat(parts, 1), torch.zeros(1)
        for module in network.modules():
            if isinstance(module, nn.Dropout):
                module.forward = partial(_drop_out, module)  # type: ignore[method-assign]
        self.weights = [weight for weight in network.parameters() if weight.requires_grad]

    def loss(self, batch: Sequence[Example]) -> Tensor:
        """Return the summed -ln p of the targets. With gradients, it is smoothed and not exact."""
        states, wanted = self._states(batch)
        table = self._head.weight[: self._size]
        change = self.changes[self._head.weight]
        bias = torch.zeros(self._size) if self._bias is None else self._bias[0, : self._size]
        with torch.no_grad():
            scores = functional.linear(states, table, bias).float()
            scores[:, self._first :] += states @ change.T
        if not torch.is_grad_enabled():
            return functional.cross_entropy(scores, wanted, reduction="sum")
        # Only the pieces that come near the best one at some position have a gradient to speak of.
        nearness = scores.sub_(scores.amax(1, keepdim=True)).amax(0)
        rivals = nearness.topk(min(_RIVALS, self._size)).indices
        kept = torch.unique(torch.cat([rivals, wanted]))
        scores = functional.linear(states, table[kept] + self._rows_of(change, kept), bias[kept])
        places = torch.searchsorted(kept, wanted)
        return functional.cross_entropy(
            scores.float(), places, reduction="sum", label_smoothing=_SMOOTHING
        )

    def finish(self) -> None:
        """Put the head back, and write what the new letters have learned into the embeddings."""
        for hook in self._hooks:
            hook.remove()
        for table, change in self.changes.items():
            table[self._first : self._size] += change.detach()
        self.network.lm_head = self._head
        if self._bias is not None:
            self.network.final_logits_bias = self._bias
        self.network.eval()

    def _states(self, batch: Sequence[Example]) -> tuple[Tensor, Tensor]:
        """Return the decoder's state before each piece that is to be learned, and those pieces."""
        sources = _padded([example.source for example in batch])
        targets = _padded([[self._start, *example.target] for example in batch])
        states = self.network(
            input_ids=sources.clamp(min=0),
            attention_mask=(sources >= 0).long(),
            decoder_input_ids=targets[:, :-1].clamp(min=0),
            use_cache=False,
        ).logits[:, self._forced :]
        wanted = targets[:, 1 + self._forced :]
        return states[wanted >= 0], wanted[wanted >= 0]

    def _read_letters(self, module: Any, inputs: tuple[Tensor, ...], embedded: Tensor) -> Tensor:
        scale: float = getattr(module, "embed_scale", 1.0)
        return embedded + scale * self._rows_of(self.changes[module.weight], inputs[0])

    def _rows_of(self, change: Tensor, pieces: Tensor) -> Tensor:
        """Return the change of each piece's embedding, which is zero unless it is a new letter."""
        is_new = (pieces >= self._first) & (pieces < self._size)
        rows = torch.where(is_new, pieces - self._first + 1, 0)
        return functional.embedding(rows, functional.pad(change, (0, 0, 1, 0)))


def _padded(rows: Sequence[list[int]]) -> Tensor:
    width = max(map(len, rows))
    return torch.tensor([row + [-1] * (width - len(row)) for row in rows])


def _drop_out(module: nn.Dropout, values: Tensor) -> Tensor:
    """Apply dropout with one random byte for each value. Torch's own draws take much longer."""
    if not (module.training and module.p):
        return values
    words = torch.empty(values.numel() // 8 + 1, dtype=torch.int64).random_(-(2**63), None)
    draws = words.view(torch.uint8)[: values.numel()].view(values.shape)
    dropped = min(round(256 * module.p), 255)
    return values * (draws >= dropped).to(values.dtype).mul_(256 / (256 - dropped))
