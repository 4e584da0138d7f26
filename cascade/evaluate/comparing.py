"""Tests whether two outputs differ by more than chance: the paired bootstrap of Koehn (2004)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cascade.evaluate.scores import split_lines, word_errors
from cascade.evaluate.statistics import ORDER, bleu
from cascade.support.arrays import Doubles, Longs
from cascade.support.errors import InputError


@dataclass(frozen=True)
class Difference:
    """One score of both outputs. The intervals hold 95% of the resampled values.

    `p_value` is the chance of so large a difference, either way, between equally good systems.
    """

    first: float
    second: float
    first_interval: tuple[float, float]
    second_interval: tuple[float, float]
    difference_interval: tuple[float, float]  # of the second minus the first
    p_value: float


@dataclass(frozen=True)
class Comparison:
    """`changed` has, for each line that differs, its number from 0 and the word errors of both
    outputs. The largest change in errors comes first."""

    bleu: Difference
    wer: Difference
    changed: tuple[tuple[int, int, int], ...]


def compare(
    first: Sequence[str],
    second: Sequence[str],
    *references: Sequence[str],
    tokenize: str = "none",
    samples: int = 1000,
    seed: int = 0,
) -> Comparison:
    """Compare two translations of one text. The other arguments are those of `score`."""
    if samples < 1:
        raise InputError("the bootstrap needs at least one sample")
    rows = np.stack([_statistics(lines, references, tokenize) for lines in (first, second)])
    random, size = np.random.default_rng(seed), len(first)
    draws = (np.bincount(random.integers(size, size=size), minlength=size) for _ in range(samples))
    sampled = np.array([[_scores(sums) for sums in draw @ rows] for draw in draws])
    whole = np.array([_scores(sums) for sums in rows.sum(1)])
    before, after = rows[:, :, -2].tolist()
    differing = (n for n in range(size) if first[n].split() != second[n].split())
    changed = [(n, before[n], after[n]) for n in differing]
    return Comparison(
        _difference(whole[:, 0], sampled[:, :, 0]),
        _difference(whole[:, 1], sampled[:, :, 1]),
        tuple(sorted(changed, key=lambda line: -abs(line[1] - line[2]))),
    )


def _statistics(lines: Sequence[str], references: Sequence[Sequence[str]], tokenize: str) -> Longs:
    """For each line BLEU's counts and reference length, then word errors and reference words."""
    metric, output, wanted = split_lines(lines, references, tokenize, effective_order=True)
    scored = map(metric.sentence_score, lines, zip(*references, strict=True))
    counts = [[*each.counts, *each.totals, each.ref_len] for each in scored]
    return np.column_stack([counts, *word_errors(output, wanted[:1])]).astype(np.int64)


def _scores(sums: Longs) -> tuple[float, float]:
    return bleu(sums, sums[2 * ORDER]), 100 * sums[-2] / max(sums[-1], 1)


def _difference(whole: Doubles, sampled: Doubles) -> Difference:
    def interval(values: Doubles) -> tuple[float, float]:
        low, high = np.percentile(values, [2.5, 97.5]).tolist()
        return low, high

    observed, differences = whole[1] - whole[0], sampled[:, 1] - sampled[:, 0]
    as_large = int((abs(differences - differences.mean()) >= abs(observed)).sum())
    intervals = interval(sampled[:, 0]), interval(sampled[:, 1]), interval(differences)
    p_value = (as_large + 1) / (len(sampled) + 1)
    return Difference(float(whole[0]), float(whole[1]), *intervals, p_value)
