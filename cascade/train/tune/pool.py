"""Gathers the k-best lists of a development set, round after round, and scores weights on them.

Features are costs: the lowest weighted sum wins.
"""

from typing import Literal, NamedTuple

import numpy as np

from cascade.evaluate.statistics import ERRORS, bleu, sentence_statistics
from cascade.support.arrays import Doubles, Flags, Floats, Ints, Longs, offsets_of
from cascade.support.compiled import compiled, inline
from cascade.support.hashing import HASH_FACTOR
from cascade.text.vocabulary import Sentences


class Lists(NamedTuple):
    """The candidates of list `n` are the rows `offsets[n]:offsets[n + 1]`."""

    features: Floats
    statistics: Ints
    offsets: Longs
    variances: Doubles  # of each feature in each list
    reference_length: int
    by_bleu: bool


class Pool:
    """The distinct candidates seen so far for each sentence, with their features and statistics.

    Candidates and references must number their words alike.
    """

    def __init__(self, references: Sentences, metric: Literal["bleu", "wer"]) -> None:
        self.references = references
        self.metric = metric
        self._rows: dict[int, tuple[Longs, Floats, Ints]] = {}
        self._joined: Lists | None = None

    def __bool__(self) -> bool:
        return bool(self._rows)

    def add(self, sentence: int, candidates: Sentences, features: Floats) -> int:
        """Add candidates, with one row of features each, and return how many were new.

        The same words with other features are another derivation, and so count as new.
        """
        if len(features) != candidates.size or not np.isfinite(features).all():
            raise ValueError("each candidate needs one row of finite features")
        if not candidates.size:
            return 0
        features = np.ascontiguousarray(features, np.float32)
        known = self._rows.get(sentence)
        keys, fresh = np.empty(candidates.size, np.int64), np.ones(candidates.size, np.bool_)
        _mark_fresh(
            candidates, features.view(np.int32), known[0] if known else keys[:0], keys, fresh
        )
        statistics = sentence_statistics(candidates, self.references.row(sentence))
        old_keys, old_features, old_statistics = known or (keys[:0], features[:0], statistics[:0])
        self._rows[sentence] = (
            np.concatenate([old_keys, keys[fresh]]),
            np.concatenate([old_features, features[fresh]]),
            np.concatenate([old_statistics, statistics[fresh]]),
        )
        self._joined = None
        return int(fresh.sum())

    def quality(self, weights: Doubles) -> float:
        """Return BLEU or minus WER, in percent, of the candidates that these weights pick."""
        lists = self.lists()
        return corpus_score(lists, model_costs(lists, weights))

    def lists(self) -> Lists:
        """Return all candidates in flat arrays. Sentences that have none are left out."""
        if not self._rows:
            raise ValueError("the pool holds no candidate")
        if self._joined is None:
            sentences = sorted(self._rows)
            _, features, statistics = zip(*(self._rows[n] for n in sentences), strict=True)
            # Only differences within a list matter, and small numbers lose less to rounding.
            relative = np.concatenate([rows - rows[0] for rows in features])
            offsets = offsets_of([len(rows) for rows in features])
            self._joined = Lists(
                relative,
                np.concatenate(statistics),
                offsets,
                list_variances(relative, offsets),
                int(np.diff(self.references.offsets)[sentences].sum()),
                self.metric == "bleu",
            )
        return self._joined


def list_variances(values: Floats | Doubles, offsets: Longs) -> Doubles:
    """Return the variance of each column in each list."""
    variances = np.empty((len(offsets) - 1, values.shape[1]))
    for number, rows in enumerate(np.split(values, offsets[1:-1])):
        relative = rows - rows[0]
        mean = np.einsum("ij->j", relative) / len(rows)
        variances[number] = np.einsum("ij,ij->j", relative, relative) / len(rows) - mean * mean
    return variances


def model_costs(lists: Lists, weights: Doubles) -> Floats:
    """Return the weighted sum of each candidate's features."""
    costs: Floats = np.einsum("ij,j->i", lists.features, np.asarray(weights, np.float32))
    return costs


def one_best(lists: Lists, costs: Floats) -> Longs:
    """Return the row of each list's cheapest candidate."""
    picked = lists.offsets[:-1].copy()
    _find_cheapest(costs, lists.offsets, picked)
    return picked


def corpus_score(lists: Lists, costs: Floats) -> float:
    """Return BLEU or minus WER, in percent, of the cheapest candidates."""
    sums = lists.statistics[one_best(lists, costs)].sum(axis=0, dtype=np.int64)
    if lists.by_bleu:
        return bleu(sums, lists.reference_length)
    return -100 * int(sums[ERRORS]) / max(lists.reference_length, 1)


@inline
def _hash_values(key: int, values: Ints) -> int:
    for value in values:
        key = (key ^ value) * HASH_FACTOR
        key ^= (key >> 32) & 0xFFFFFFFF
    return key


@compiled
def _mark_fresh(candidates: Sentences, bits: Ints, known: Longs, keys: Longs, fresh: Flags) -> None:
    """Hash each candidate's words and features into `keys`, and mark those not seen before."""
    for number in range(len(keys)):
        words = candidates.words[candidates.offsets[number] : candidates.offsets[number + 1]]
        key = _hash_values(_hash_values(len(words) << 32 | 1, words), bits[number])
        copies = 0
        for other in range(len(known)):
            copies += known[other] == key
        for other in range(number):
            copies += keys[other] == key
        keys[number] = key
        fresh[number] = copies == 0


@compiled
def _find_cheapest(costs: Floats, offsets: Longs, picked: Longs) -> None:
    for number in range(len(picked)):
        best = offsets[number]
        for row in range(best + 1, offsets[number + 1]):
            if costs[row] < costs[best]:
                best = row
        picked[number] = best
