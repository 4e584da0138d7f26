"""What the spelling of words says about how they are related, in any alphabet."""

import re
import unicodedata
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from cascade.support.arrays import Floats

_ACCENT = re.compile("[\u0300-\u036f]")


def folded(word: str) -> str:
    """Without case and without the accents of Latin, Greek and Cyrillic letters."""
    if word.isascii():
        return word.lower()
    parts = unicodedata.normalize("NFD", word.casefold())
    return unicodedata.normalize("NFC", _ACCENT.sub("", parts))


def agreement(first: Sequence[str], second: Sequence[str]) -> int:
    """How many letters, or words, the two begin with alike."""
    shared = 0
    for ours, theirs in zip(first, second, strict=False):
        if ours != theirs:
            break
        shared += 1
    return shared


def stem_of(word: str, length: int) -> str:
    """The beginning that a word shares with most of its inflected forms. Numbers stay whole."""
    return folded(word)[:length] if word[:1].isalpha() else word


def signatures(words: Sequence[str]) -> Any:
    """For each word 128 bits, with one set for each pair of neighbouring letters."""
    masks = []
    for word in words:
        padded = f" {folded(word)} "
        bits = {zlib.crc32(padded[n : n + 2].encode()) & 127 for n in range(len(padded) - 1)}
        masks.append(divmod(sum(1 << bit for bit in bits), 1 << 64))
    return np.array(masks, np.uint64).reshape(-1, 2).T.copy()


def similarity(signed: Any, first: Any, second: Any) -> Floats:
    """The Dice coefficient of the letter pairs of two lists of word ids."""
    sizes = np.bitwise_count(signed).sum(0, dtype=np.float32)
    shared = sum(np.bitwise_count(half[first] & half[second]) for half in signed)
    dice: Floats = 2 * np.asarray(shared, np.float32) / (sizes[first] + sizes[second])
    return dice
