"""The tables of a fertility model as rows that people can read. Each starts with its titles."""

from collections.abc import Iterator, Sequence

import numpy as np

from cascade.align.words.hmm import WIDEST_JUMP
from cascade.align.words.ibm345 import CLASSES
from cascade.align.words.ibm345_probability import DIAGONAL, HEAD, MOST_FERTILITY, NON_HEAD
from cascade.align.words.methods import Arrays
from cascade.support.arrays import Doubles, Longs

_SIDES = "source", "target"
_KINDS = {DIAGONAL: "diagonal", HEAD: "head", NON_HEAD: "non-head"}
_SHOWN = 5  # words of a class


def _shares(logs: Doubles) -> list[str]:
    return [f"{share:.4g}" for share in np.exp(logs).tolist()]


def _sides(keys: Longs) -> list[Longs]:
    """The words of the source and of the target, those with most partners first."""
    counted = (np.unique(side, return_counts=True) for side in (keys >> 32, keys & 0xFFFFFFFF))
    return [words[np.argsort(-counts, kind="stable")] for words, counts in counted]


def fertility_rows(arrays: Arrays, keys: Longs, words: Sequence[str]) -> Iterator[list[str]]:
    """How likely each word is to bring so many words. The empty word has p0 and p1."""
    yield ["side", "word", *map(str, range(MOST_FERTILITY + 1))]
    for direction, own in enumerate(_sides(keys)):
        p1 = arrays["p1"][direction]
        yield [_SIDES[direction], "", f"{1 - p1:.4g}", f"{p1:.4g}", *["0"] * (MOST_FERTILITY - 1)]
        for word in sorted(own.tolist(), key=words.__getitem__):
            shares = _shares(arrays["word_fertility"][direction, :, word])
            yield [_SIDES[direction], words[word], *shares]


def distortion_rows(
    arrays: Arrays, keys: Longs, words: Sequence[str], number: int
) -> Iterator[list[str]]:
    """How likely a word of each class is to be placed at each distance."""
    yield ["side", "kind", "class", *map(str, range(-WIDEST_JUMP, WIDEST_JUMP + 1))]
    for direction, placed in enumerate(reversed(_sides(keys))):
        classes = arrays["word_classes"][direction, placed]
        for kind in (DIAGONAL,) if number == 3 else (HEAD, NON_HEAD):
            for own in range(CLASSES + 1):
                if members := [words[word] for word in placed[classes == own][:_SHOWN]]:
                    shares = _shares(arrays["distortion"][direction, kind, own])
                    yield [_SIDES[1 - direction], _KINDS[kind], " ".join(members), *shares]
