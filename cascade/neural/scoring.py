"""Scores the translations of one sentence. What they begin with alike is worked out only once."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from cascade.neural.network import Network, use_one_thread
from cascade.neural.scorer import DIRECTIONS, Arrays, NeuralScorer
from cascade.neural.words import BORDER_TRAITS, END_OUTPUT, WordCodes, Words
from cascade.support.arrays import Doubles
from cascade.support.errors import InputError
from cascade.text.spelling import agreement

_END = ""


class _PrefixTree:
    """A node for each distinct beginning of the targets, after its parent. Node 0 is the empty one.

    `words` has the last word of each, and `ends` the node of each whole target.
    """

    def __init__(self, targets: Sequence[Words]) -> None:
        self.words, self.parents, self.ends = [_END], [0], [0] * len(targets)
        depths, path = [0], [0]
        previous: Words = ()
        for number in sorted(range(len(targets)), key=lambda n: list(targets[n])):
            del path[agreement(previous, targets[number]) + 1 :]
            for word in (previous := targets[number])[len(path) - 1 :]:
                self.parents.append(path[-1])
                depths.append(len(path))
                path.append(len(self.words))
                self.words.append(word)
            self.ends[number] = path[-1]
        order = np.argsort(depths, kind="stable")
        places, sizes = np.argsort(order), np.bincount(depths)
        within_depth = places - (np.cumsum(sizes) - sizes)[depths]
        self._sizes = sizes.tolist()
        self._order, self._places = torch.from_numpy(order), torch.from_numpy(places)
        parents = torch.from_numpy(within_depth[self.parents][order])
        self._parents = torch.split(parents, self._sizes)

    def recur(self, layer: nn.LSTM, inputs: Tensor) -> Tensor:
        """The LSTM's equations, depth by depth."""
        from_input, from_hidden, *biases = layer.parameters()
        inputs = functional.linear(inputs[0, self._order], from_input, biases[0] + biases[1])
        hidden = cell = torch.zeros(1, layer.hidden_size)
        outputs, recurrent = [], from_hidden.T
        for own, parents in zip(torch.split(inputs, self._sizes), self._parents, strict=True):
            gates = torch.addmm(own, hidden.index_select(0, parents), recurrent)
            entering, keeping, new, leaving = gates.chunk(4, 1)
            cell = keeping.sigmoid() * cell.index_select(0, parents)
            cell.addcmul_(entering.sigmoid(), new.contiguous().tanh())
            outputs.append(hidden := leaving.sigmoid() * cell.tanh())
        return torch.cat(outputs)[self._places][None]


class Judge:
    """A scorer's networks, ready to run. Threads may share it."""

    def __init__(self, scorer: NeuralScorer) -> None:
        self.codes = scorer.codes
        self._networks = {name: _loaded(self.codes, own) for name, own in scorer.networks.items()}
        self.width = max(network.width for network in self._networks.values())
        self._outputs = {name: own.output_vectors() for name, own in self._networks.items()}

    def costs(self, direction: str, source: Words, targets: Sequence[Words]) -> Doubles:
        """-ln p of each target given the source, by one of the networks."""
        use_one_thread()
        with torch.inference_mode():
            is_forward = direction == DIRECTIONS[0]
            return self._costs(direction, source, [t if is_forward else t[::-1] for t in targets])

    def _costs(self, direction: str, source: Words, targets: Sequence[Words]) -> Doubles:
        codes, network, tree = self.codes, self._networks[direction], _PrefixTree(targets)
        words = set(tree.words) - {_END}
        traits = {word: codes.traits_of(word) for word in words} | {_END: BORDER_TRAITS}
        read = np.array([[*map(codes.traits_of, source), BORDER_TRAITS]])
        before = np.array([list(map(traits.__getitem__, tree.words))])
        states = network(torch.from_numpy(read), torch.from_numpy(before), tree.recur).states[0]
        odds = functional.linear(states, self._outputs[direction], network.output_bias)
        outputs = {w: codes.output_of(w, source) for w in words} | {_END: (END_OUTPUT, 0.0)}
        chosen, within_class = zip(*map(outputs.__getitem__, tree.words), strict=True)
        logs = odds.log_softmax(1).numpy()
        totals = [0.0, *(within_class - logs[tree.parents, chosen])[1:].tolist()]
        for node, parent in enumerate(tree.parents):
            totals[node] += totals[parent]
        costs: Doubles = np.array(totals)[tree.ends] - logs[tree.ends, END_OUTPUT]
        return costs


def _loaded(codes: WordCodes, arrays: Arrays) -> Network:
    try:
        network = Network(codes, arrays["embeddings"].shape[1])
        network.load_state_dict({name: torch.tensor(array) for name, array in arrays.items()})
    except (RuntimeError, LookupError, ValueError):
        cause = "the model is damaged (the arrays in neural/ do not fit together)"
        raise InputError(cause) from None
    return network.requires_grad_(False)
