"""What can be done with a path between two documents: list it, draw it and cut along it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from cascade.classic.offsets.chaining import Chain
from cascade.classic.offsets.dots import Dots
from cascade.support.arrays import Longs
from cascade.support.disk.figures import new_figure, save_figure

PLOT_INCHES = (7, 7)
_PIXELS = 350
_LONGEST_WORD = 20
_UNEVEN = 1.5  # a pair whose lengths are off the slope by more holds something that one side lacks


@dataclass(frozen=True, eq=False, repr=False)
class OffsetMap:
    """Where two documents correspond. `align_offsets` makes one; its fields are private."""

    _source: str
    _target: str
    _chain: Chain
    _dots: Dots

    @property
    def anchors(self) -> list[tuple[int, int]]:
        """Offsets in the source and in the target, in characters from 0. Both rise strictly."""
        return [(x, y) for x, y in self._chain.anchors.tolist()]

    def pairs(self, length: int = 150) -> list[tuple[str, str]]:
        """Pieces of about `length` characters of the source, without the missing passages."""
        anchors, follows, _ = self._chain
        slope, pairs = self._chain.slope(len(self._target) / len(self._source)), []
        for run in np.split(anchors, np.flatnonzero(~follows[1:]) + 1) if len(anchors) else ():
            for start, end in pairwise(_cuts(run, slope, length)):
                source, target = map(_piece, (self._source, self._target), start, end)
                is_even = 1 / _UNEVEN < (len(target) + 1) / (slope * len(source) + 1) < _UNEVEN
                if source and target and is_even and len(source) <= 4 * length:
                    pairs.append((source, target))
        return pairs

    def plot(self, path: str | Path) -> None:
        """Draw the dots and the path, as PNG, SVG or PDF. It needs the extra `plot`."""
        figure, (x, y, surprise, _) = new_figure(path, PLOT_INCHES), self._dots
        ranges = (0, len(self._source)), (0, len(self._target))
        cells = np.histogram2d(x, y, _PIXELS, ranges, weights=np.exp(surprise))[0].T ** 0.5
        darkest = np.quantile(cells[cells > 0], 0.99) if cells.any() else 1
        axes, extent = figure.subplots(), np.ravel(ranges)
        axes.imshow(cells, "Greys", origin="lower", extent=extent, aspect="auto", clim=(0, darkest))
        line = np.insert(self._chain.anchors * 1.0, np.flatnonzero(~self._chain.follows), np.nan, 0)
        axes.plot(*line.T, color="tab:red", linewidth=6, alpha=0.25, label="the path")
        axes.set(xlabel="characters of the source", ylabel="characters of the target")
        axes.legend(loc="upper left")
        save_figure(figure, path)


def _cuts(run: Longs, slope: float, length: int) -> Iterator[list[int]]:
    """At anchors that lie in line with their neighbours, since there the word order agrees."""
    steps = np.diff(run, axis=0)
    strays = np.pad(np.abs(steps[:, 1] - slope * steps[:, 0]) / np.sqrt(steps[:, 0] + 10), 1)
    strays, at = strays[1:] + strays[:-1], 0
    while True:
        yield run[at].tolist()
        if at == len(run) - 1:
            return
        low, high = np.searchsorted(run[:, 0], run[at, 0] + np.array([0.6, 1.4]) * length)
        low = min(low, len(run) - 1)
        at = low + int(strays[low : max(high, low + 1)].argmin())


def _piece(text: str, start: int, end: int) -> str:
    return " ".join(text[_word_start(text, start) : _word_start(text, end)].split())


def _word_start(text: str, offset: int) -> int:
    """The offset itself, in a script without spaces."""
    for place in range(offset, max(offset - _LONGEST_WORD, -1), -1):
        if text[place].isspace() or not place:
            return place
    return offset
