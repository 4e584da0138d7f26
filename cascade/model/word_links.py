"""The link counts and jump probabilities that a model keeps in order to align new pairs."""

from typing import NamedTuple

from cascade.support.arrays import Floats, Ints

JUMPS_SHAPE = 2, 25  # directions and widths


class WordLinks(NamedTuple):
    counts: Ints  # rows of a source symbol, a target symbol and a count; EPSILON is the null word
    jumps: Floats  # the jump probabilities of the word HMM
