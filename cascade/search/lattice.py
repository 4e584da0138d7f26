"""The input of the parser: a weighted word lattice. A sentence is a lattice with one path."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf
from typing import NamedTuple

from cascade.support.errors import InputError

# This prefix of `stands_for` marks each part of a split word but the first. No word holds a space.
LATER_PART = " "


class Arc(NamedTuple):
    """A word between two lattice positions, at a cost of -ln p.

    If the word is a guess at an unknown word or at a part of one, `stands_for` is that unknown
    word.
    """

    start: int
    end: int
    word: str
    cost: float = 0.0
    stands_for: str = ""


@dataclass(frozen=True)
class Lattice:
    """A word lattice. Its arcs lead forwards, from position 0 to the highest position."""

    arcs: tuple[Arc, ...]

    def __post_init__(self) -> None:
        arcs = sorted((Arc(*arc) for arc in self.arcs), key=lambda arc: arc.end)
        reached = {0}
        for arc in arcs:
            if not 0 <= arc.start < arc.end:
                raise InputError(f"the arc {arc.word!r} must lead to a later position")
            if arc.word.split() != [arc.word] or not -inf < arc.cost < inf:
                raise InputError(f"the arc {arc.word!r} needs one word and a finite cost")
            if arc.start in reached:
                reached.add(arc.end)
        if arcs and arcs[-1].end not in reached:
            raise InputError("no path leads through the lattice")
        rank = {position: number for number, position in enumerate(sorted(reached))}
        live = [a._replace(start=rank[a.start], end=rank[a.end]) for a in arcs if a.start in rank]
        object.__setattr__(self, "arcs", tuple(live))

    @staticmethod
    def from_plf(line: str) -> "Lattice":
        """Read Moses's or cdec's format: for each position, its (word, score, distance) arcs."""
        from cascade.formats.annotations.plf import plf_arcs

        return Lattice(tuple(Arc(*arc) for arc in plf_arcs(line)))


def sentence_arcs(words: Sequence[str]) -> list[Arc]:
    return [Arc(position, position + 1, word) for position, word in enumerate(words)]


def piece_arcs(start: int, cuts: Sequence[Sequence[str]]) -> tuple[list[Arc], int]:
    """Return a separate path from `start` for each segmentation of a word, and their common end."""
    last = start
    end = last + 1 + sum(len(cut) - 1 for cut in cuts)
    arcs: list[Arc] = []
    for cut in cuts:
        places = [start, *range(last + 1, last + len(cut)), end]
        arcs += (Arc(a, b, word) for (a, b), word in zip(pairwise(places), cut, strict=True))
        last += len(cut) - 1
    return arcs, end
