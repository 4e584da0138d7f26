"""The fixed phrases of one language, by how much more often words stand together than by chance."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import get_args

import numpy as np

from cascade.align.words.association import Measure, association
from cascade.support.errors import InputError
from cascade.text.conventions import Conventions
from cascade.text.markup.conservation import is_prose


@dataclass(frozen=True)
class Collocation:
    words: tuple[str, ...]
    score: float
    count: int


def collocations(
    lines: Sequence[str],
    *,
    measure: Measure = "mi",
    longest: int = 3,
    min_count: int = 2,
    tokenized: bool = False,
) -> list[Collocation]:
    """Runs of 2 to `longest` words, best first. `mi` is log2 of P(a b) / (P(a) P(b)).

    A longer run has the score of its weakest cut into two. None crosses a mark or a number.
    """
    if measure not in get_args(Measure):
        raise InputError(f"the measures are {', '.join(get_args(Measure))}")
    text = Conventions.learn(lines, tokenized)
    sentences = (groupby(text.tokenize(line), is_prose) for line in lines)
    runs = [tuple(run) for sentence in sentences for are_words, run in sentence if are_words]
    counts = Counter[tuple[str, ...]]((word,) for run in runs for word in run)
    total, found = counts.total(), list[Collocation]()
    for length in range(2, longest + 1):
        grams = (run[n : n + length] for run in runs for n in range(len(run) - length + 1))
        seen = Counter(gram for gram in grams if counts[gram[:-1]] >= min_count)
        if not (seen := Counter({gram: n for gram, n in seen.items() if n >= min_count})):
            break
        counts.update(seen)
        both, cuts = [*seen.values()], []
        for cut in range(1, length):
            left, right = [counts[g[:cut]] for g in seen], [counts[g[cut:]] for g in seen]
            cuts.append(association(measure, both, left, right, total))
        found += map(Collocation, seen, np.min(cuts, 0).tolist(), seen.values())
    return sorted((c for c in found if c.score > 0), key=lambda c: (-c.score, -c.count, c.words))
