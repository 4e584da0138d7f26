"""Prices the edits that match typed words to the words that the translation graph can write."""

from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from typing import NamedTuple
from unicodedata import category

import numpy as np

from cascade.search.prefix.completions import Prefix
from cascade.settings.translating import CompletionSettings
from cascade.support.arrays import Doubles
from cascade.text.markup.conservation import guard_of, is_prose
from cascade.text.markup.enclosures import may_enclose
from cascade.text.spelling import folded

WORD, MARK, VALUE, BRACKET = range(4)


class _Traits(NamedTuple):
    """What the costs depend on, as columns of numbers. The first three are hashes."""

    spelled: float
    folded: float
    stem: float
    kind: float
    is_guarded: float
    surprise: float


class EditCosts:
    """A word that the language model finds more surprising says more, and costs more to edit."""

    def __init__(self, surprise: Callable[[str], float], settings: CompletionSettings) -> None:
        self._surprise, self._settings = surprise, settings
        self._traits = lru_cache(1 << 16)(self._traits_anew)

    def prefix(
        self,
        typed: Sequence[str],
        moved: Collection[int],
        protected: Collection[str],
        unrelated: Collection[str],
        writable: Sequence[str],
    ) -> Prefix:
        """Price every edit. The typed words at the `moved` places match no word of the graph.

        A `protected` word of the graph is neither skipped nor replaced. An `unrelated` typed word
        translates nothing in this sentence, so it is rather an addition than a replacement.
        """
        costs, kept = self._settings, self._settings.kept_cost
        is_protected = np.array([word in protected for word in writable], bool)[:, None]
        keys = {folded(word): word for word in writable}
        parts = [
            p for n, word in enumerate(typed) if n not in moved for p in _parts(word, keys, costs)
        ]
        ours = _Traits(*self._table(writable)[:, :, None])
        theirs = _Traits(*self._table(parts)[:, None, :])
        is_word = ours.kind == WORD
        inserting = np.where(
            theirs.kind == VALUE, kept, costs.insert_cost + costs.insert_rate * theirs.surprise
        )
        skipping = np.where(
            is_protected | (ours.is_guarded > 0),
            kept,
            costs.skip_cost + costs.skip_rate * ours.surprise,
        )
        replacing = np.asarray(
            costs.replace_cost
            + costs.replace_rate * theirs.surprise
            + costs.unrelated_cost * np.array([part in unrelated for part in parts], float)
            + costs.unlike_rate * abs(ours.surprise - theirs.surprise)
        )
        for applies, cost in (
            ((ours.kind == MARK) | (ours.kind == BRACKET), costs.other_mark_cost),
            (ours.kind != theirs.kind, np.where(is_word & (theirs.kind == WORD), 0, 2 * kept)),
            (ours.kind == VALUE, kept / 2),
            (is_protected, 2 * kept),
            (ours.stem == theirs.stem, costs.other_form_cost),
            (ours.folded == theirs.folded, costs.other_case_cost),
            (ours.spelled == theirs.spelled, 0.0),
        ):
            replacing = np.where(applies, cost, replacing)
        table = np.ascontiguousarray(replacing - inserting, np.float32)
        return Prefix(typed, table, np.ascontiguousarray(skipping[:, 0], np.float32))

    def _table(self, words: Sequence[str]) -> Doubles:
        return np.array(list(map(self._traits, words)), float).reshape(-1, len(_Traits._fields)).T

    def _traits_anew(self, word: str) -> _Traits:
        key, guard = folded(word), guard_of(word)
        is_value = any(map(str.isalnum, word)) or word in "#%§" or category(word[0])[0] == "S"
        kind = WORD if is_prose(word) else VALUE if is_value else MARK
        kind = BRACKET if kind == MARK and may_enclose(word) else kind
        hashes = (
            hash(each) >> 12
            for each in (word, key, key[: self._settings.stem] if kind == WORD else guard or key)
        )
        return _Traits._make(
            [
                *hashes,
                kind,
                bool(guard) and kind != WORD,
                min(self._surprise(word), self._settings.most_surprise),
            ]
        )


def _parts(word: str, writable: dict[str, str], settings: CompletionSettings) -> list[str]:
    """Split a typed compound that the graph cannot write into words that it can."""
    key, stem = folded(word), settings.stem
    if key in writable or not is_prose(word):
        return [word]
    if "-" in word.strip("-"):
        return [
            part for piece in word.split("-") if piece for part in _parts(piece, writable, settings)
        ]
    for cut in range(stem, len(key) - stem + 1):
        heads = (key[cut : len(key) - lost] for lost in range(settings.longest_ending + 1))
        if any(len(head) >= stem and head in writable for head in heads):
            return [*_parts(key[:cut], writable, settings), key[cut:]]
    for cut in range(len(key) - stem - 1, stem - 1, -1):
        if key[:cut] in writable:
            return [key[:cut], key[cut:]]
    return [word]
