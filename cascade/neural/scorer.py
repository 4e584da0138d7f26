"""The trained networks as plain arrays."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib.util import find_spec

from cascade.neural.words import WordCodes
from cascade.support.arrays import Floats
from cascade.support.errors import InputError, Place

Arrays = Mapping[str, Floats]

# One network writes the target from its start, and the other from its end. Each is the better
# judge of what depends on the words that it has seen already.
DIRECTIONS = ("forward", "backward")


@dataclass(frozen=True)
class NeuralScorer:
    """`networks` has the weights for each of the `DIRECTIONS`."""

    codes: WordCodes
    networks: Mapping[str, Arrays]


def require_torch(what: str, place: Place | None = None) -> None:
    if find_spec("torch") is None:
        cause = f"{what} needs PyTorch: install cascade with its `neural` extra"
        raise InputError(cause, place)
