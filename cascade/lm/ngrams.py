"""A back-off n-gram model as plain arrays, as it is estimated or read from an ARPA file."""

from typing import NamedTuple

from cascade.support.arrays import Doubles, Ints
from cascade.text.vocabulary import Vocabulary

HIGHEST_ORDER = 6
# The space keeps these apart from words of a text that are spelled `<unk>`, `<s>` or `</s>`.
MARKERS = (" <unk>", " <s>", " </s>")
UNKNOWN, START, END = range(3)


class Order(NamedTuple):
    """The n-grams of one length. Unigrams stand in the order of their word ids.

    `prefix` and `suffix` are rows of the next lower order: the n-gram without its last word, and
    without its first. Both always exist. Costs are -ln p. The arrays may be on disk; see
    `support/memory/spilling.py`.
    """

    prefix: Ints
    word: Ints
    suffix: Ints
    cost: Doubles
    backoff: Doubles


class NGrams(NamedTuple):
    vocabulary: Vocabulary
    orders: list[Order]
