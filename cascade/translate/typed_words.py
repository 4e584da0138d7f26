"""What it costs to take the words that a person has typed for those that the graph can write."""

from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cascade.search.prefix.completions import Prefix
from cascade.support.arrays import Doubles
from cascade.text.markup.conservation import guard_of, is_prose
from cascade.text.spelling import folded

STEM, SHORTEST_COMPOUND, ENDING = 4, 8, 3
INSERT, INSERT_RARE = 4.0, 0.8  # the second of each is for a unit of surprise
SKIP, SKIP_RARE = 1.0, 0.7
REPLACE, REPLACE_RARE, REPLACE_UNLIKE = 5.0, 0.3, 0.4
OTHER_FORM, OTHER_CASE, OTHER_MARK = 2.5, 0.5, 3.0
MOST_SURPRISE = 11.0
KEPT = 60.0  # for losing or doubling a number, a placeholder or a sign
WORD, MARK, VALUE = range(3)


class _Traits(NamedTuple):
    """The first three are hashes."""

    spelled: float
    folded: float
    stem: float
    kind: float
    is_guarded: float
    surprise: float


class EditCosts:
    """A word that the language model finds more surprising says more, and costs more to edit."""

    def __init__(self, surprise: Callable[[str], float]) -> None:
        self._surprise = surprise
        self._traits = lru_cache(1 << 16)(self._traits_anew)

    def prefix(
        self, typed: Sequence[str], moved: Collection[int], writable: Sequence[str]
    ) -> Prefix:
        """The words at the `moved` positions stand for none of the graph's."""
        keys = {folded(word): word for word in writable}
        parts = [p for n, word in enumerate(typed) if n not in moved for p in _parts(word, keys)]
        ours = _Traits(*self._table(writable)[:, :, None])
        theirs = _Traits(*self._table(parts)[:, None, :])
        is_word = ours.kind == WORD
        inserting = np.where(theirs.kind == VALUE, KEPT, INSERT + INSERT_RARE * theirs.surprise)
        skipping = np.where(ours.is_guarded, KEPT, SKIP + SKIP_RARE * ours.surprise)
        replacing = np.asarray(
            REPLACE
            + REPLACE_RARE * theirs.surprise
            + REPLACE_UNLIKE * abs(ours.surprise - theirs.surprise)
        )
        for applies, cost in (
            (ours.kind == MARK, OTHER_MARK),
            (ours.kind != theirs.kind, np.where(is_word & (theirs.kind == WORD), 0, 2 * KEPT)),
            (ours.kind == VALUE, KEPT / 2),
            (ours.stem == theirs.stem, OTHER_FORM),
            (ours.folded == theirs.folded, OTHER_CASE),
            (ours.spelled == theirs.spelled, 0.0),
        ):
            replacing = np.where(applies, cost, replacing)
        costs = np.ascontiguousarray(replacing - inserting, np.float32)
        return Prefix(typed, costs, np.ascontiguousarray(skipping[:, 0], np.float32))

    def _table(self, words: Sequence[str]) -> Doubles:
        return np.array(list(map(self._traits, words)), float).reshape(-1, len(_Traits._fields)).T

    def _traits_anew(self, word: str) -> _Traits:
        key, guard = folded(word), guard_of(word)
        kind = WORD if is_prose(word) else VALUE if any(map(str.isalnum, word)) else MARK
        hashes = (
            hash(each) >> 12 for each in (word, key, key[:STEM] if kind == WORD else guard or key)
        )
        return _Traits._make(
            [*hashes, kind, bool(guard) and kind != WORD, min(self._surprise(word), MOST_SURPRISE)]
        )


def _parts(word: str, writable: dict[str, str]) -> list[str]:
    """A compound that the graph cannot write may stand for several of its words."""
    key = folded(word)
    if key in writable or not is_prose(word):
        return [word]
    if "-" in word.strip("-"):
        return [part for piece in word.split("-") if piece for part in _parts(piece, writable)]
    for cut in range(STEM, len(key) - STEM + 1 if len(key) >= SHORTEST_COMPOUND else 0):
        heads = (key[cut : len(key) - lost] for lost in range(ENDING))
        if any(len(head) >= STEM and head in writable for head in heads):
            return [*_parts(key[:cut], writable), key[cut:]]
    for cut in range(len(key) - STEM - 1, STEM - 1, -1):
        if key[:cut] in writable:
            return [key[:cut], key[cut:]]
    return [word]
