"""Splits a corpus for a cross-validation."""

import random
from typing import NamedTuple

from cascade.align.bitext import Pairs

FOLDS = 5


class Split(NamedTuple):
    rest: Pairs
    held: Pairs


def splits_of(pairs: Pairs, judged: Pairs, most: int) -> list[Split]:
    """Hold out the `judged` pairs, up to about `most` and at most a fifth of `pairs` at a time.

    A source that is held out stands nowhere in the rest, since it would be easy to translate.
    """
    distinct = list({pair[0]: pair for pair in judged}.values())
    random.Random(0).shuffle(distinct)
    size = min(-(-len({pair[0] for pair in pairs}) // FOLDS), most)
    splits = []
    for start in range(0, min(len(distinct), most), max(size, 1)):
        sources = {pair[0] for pair in distinct[start : start + size]}
        rest = [pair for pair in pairs if pair[0] not in sources]
        splits += [Split(rest, distinct[start : start + size])] * bool(rest)
    return splits
