"""The corrections of a log as a sequence that parses a line only when it is asked for."""

import hashlib
from itertools import pairwise
from pathlib import Path

import numpy as np

from cascade.model.correction import Correction
from cascade.model.disk.correction_log import parse_line, parse_log, without_blanks
from cascade.support.arrays import Longs
from cascade.support.disk.cache import entry_for, recall, remember
from cascade.support.sequences import LazySequence

# After so many lines comes a checkpoint, up to which work on the log is cached. A start does the
# work for the lines after the last one, and a smaller stride makes more files in the cache.
STRIDE = 16


def checkpoints_up_to(count: int) -> list[int]:
    """Cut `count` lines into runs of falling powers of two strides, and return where each ends.

    So there are few runs, and most of them stay the same when the log grows.
    """
    strides = count // STRIDE
    bits = reversed(range(strides.bit_length()))
    return [(strides >> bit << bit) * STRIDE for bit in bits if strides >> bit & 1]


class LoggedCorrections(LazySequence[Correction]):
    """Each item is a new object, so the sequence always says just what its lines say."""

    def __init__(self, data: bytes) -> None:
        """Each line of `data` ends in a line break. Blank ones are dropped."""
        starts = _line_starts(data)
        if (np.frombuffer(data, np.uint8)[starts[:-1]] != ord("{")).any():
            starts = _line_starts(data := without_blanks(data))
        self.data, self._starts, self._parsed = data, starts, dict[int, Correction | None]()
        self._digests, digest, view = [""], hashlib.sha256(), memoryview(data)
        for start, end in pairwise(starts[::STRIDE].tolist()):
            digest.update(view[start:end])
            self._digests.append(digest.hexdigest()[:32])

    def checkpoints(self) -> range:
        """Return the number of lines before each checkpoint, the last one first."""
        return range(len(self) // STRIDE * STRIDE, 0, -STRIDE)

    def digest(self, checkpoint: int) -> str:
        """Return a hash of all the lines before a checkpoint."""
        return self._digests[checkpoint // STRIDE]

    def first(self, count: int) -> "LoggedCorrections":
        return LoggedCorrections(self.data[: self._starts[count]])

    def parsed(self, place: int) -> Correction | None:
        """Return the correction of a line, which must not be changed, or None if it is damaged."""
        if place not in self._parsed:
            self._parsed[place] = parse_line(self.data[slice(*self._starts[place : place + 2])])
        return self._parsed[place]

    def __len__(self) -> int:
        return len(self._starts) - 1

    def _at(self, number: int) -> Correction:
        correction = self.parsed(number)
        return Correction.of(correction or (), correction)


def _line_starts(data: bytes) -> Longs:
    """Return where each line starts, and last where the data ends."""
    starts, chunk = [np.zeros(1, np.int64)], 1 << 18  # A chunk stays in the processor's cache.
    for start in range(0, len(data), chunk):
        is_break = np.frombuffer(data, np.uint8)[start : start + chunk] == ord("\n")
        starts.append(np.flatnonzero(is_break) + start + 1)
    return np.concatenate(starts)


def open_log(data: bytes, folder: Path) -> LoggedCorrections:
    """Raise `InputError` for a damaged line. The cache knows up to where there is none."""
    log = LoggedCorrections(data)

    def entry(checkpoint: int) -> Path:
        return entry_for(("sound log", log.digest(checkpoint)))

    sound = next((end for end in log.checkpoints() if recall(entry(end))), 0)
    if not all(map(log.parsed, range(sound, len(log)))):
        parse_log(data, folder)  # It names the line.
    for end in checkpoints_up_to(len(log)):
        if end > sound:
            remember(entry(end), True)
    return log
