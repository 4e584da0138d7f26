"""A dot for each two places where the documents may correspond, with what it is worth."""

from typing import NamedTuple

import numpy as np

from cascade.support.arrays import Doubles, Longs, ranges_of

MOST_DOTS = 2_000_000
_BAND = 600  # characters to either side of a path
_LEAST_SURPRISE = 3.0


class Marks(NamedTuple):
    """The rising offsets at which things stand in one document. Equal `kinds` may correspond."""

    offsets: Longs
    kinds: Longs
    length: int


class Dots(NamedTuple):
    """Sorted by `x`, the source's offset.

    `surprise` is ln of the chance that the source's mark has a partner, over their density.
    `rate` is how many true dots a character of the source is expected to have.
    """

    x: Longs
    y: Longs
    surprise: Doubles
    rate: float


def dots_of(source: Marks, target: Marks, trust: Doubles, near: Longs | None) -> Dots:
    """`trust` is, for each kind, the chance that a mark of its rarer side has a partner.

    With `near`, only in a band round that path. If there are too many, the rarest kinds are taken.
    """
    counts = [np.bincount(side.kinds, minlength=len(trust)) for side in (source, target)]
    surprise = np.log(trust * target.length / np.maximum(np.maximum(*counts), 1))[source.kinds]
    chance = (trust * np.minimum(*counts) / np.maximum(counts[0], 1))[source.kinds]
    room = target.length + 1
    keys = np.sort(target.kinds * room + target.offsets)
    low, high = _band(source.offsets, near, target.length)
    first, stop = (np.searchsorted(keys, source.kinds * room + edge) for edge in (low, high))
    order = np.argsort(-surprise, kind="stable")
    fits = (np.cumsum((stop - first)[order]) <= MOST_DOTS) & (surprise[order] > _LEAST_SURPRISE)
    used = np.sort(order[fits])
    sizes = (stop - first)[used]
    marks = np.repeat(used, sizes)
    places = ranges_of(first[used], sizes)
    rate = float(chance[used].sum()) / source.length
    return Dots(source.offsets[marks], keys[places] % room, surprise[marks], rate)


def _band(offsets: Longs, path: Longs | None, length: int) -> tuple[Longs, Longs]:
    """It reaches to the anchors on either side, so it holds all of a passage that has none."""
    x, y = (np.zeros((0, 2), np.int64) if path is None else path).T
    y = np.concatenate([[0], y, [length]])
    low = y[np.searchsorted(x, offsets - _BAND)] - _BAND
    high = y[np.searchsorted(x, offsets + _BAND) + 1] + _BAND
    return low.clip(0, length), high.clip(0, length)
