"""What a model keeps of its word alignment, in order to align one more pair."""

from typing import NamedTuple

from cascade.support.arrays import Floats, Ints

JUMPS_SHAPE = 2, 25  # directions and widths


class WordLinks(NamedTuple):
    counts: Ints  # rows of a source symbol, a target symbol and a count; EPSILON is no word
    jumps: Floats  # of the word HMM
