"""Aligns the sentences of two documents that translate each other."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, zip_longest
from typing import Literal, NamedTuple

import numpy as np

from cascade.align.sentences.bead_costs import (
    Lengths,
    Lexicon,
    add_lexical_costs,
    find_matches,
    gale_church_costs,
    length_costs,
    measure_lengths,
)
from cascade.align.sentences.beads import Band, BeadKinds, band_around, bead_posteriors, best_path
from cascade.align.sentences.word_ties import Documents, anchors, build_lexicon, learn_pairs
from cascade.support.arrays import Doubles, Floats, Longs, Records
from cascade.support.errors import InputError
from cascade.support.parallel.shards import run_in_order, shards
from cascade.support.progress import track


def _kinds(probabilities: dict[tuple[int, int], float], going_on: float) -> BeadKinds:
    costs = -np.log(list(probabilities.values()))
    return BeadKinds(np.array(list(probabilities), np.int32), costs, float(-np.log(going_on)))


GALE_CHURCH = _kinds(
    {(1, 0): 0.0099, (0, 1): 0.0099, (1, 1): 0.89, (2, 1): 0.089, (1, 2): 0.089, (2, 2): 0.011},
    going_on=0.0099,
)
LEXICAL = _kinds(
    {(1, 0): 0.005, (0, 1): 0.005, (1, 1): 0.85, (2, 1): 0.05, (1, 2): 0.05, (2, 2): 0.005}
    | {(3, 1): 0.006, (1, 3): 0.006, (3, 2): 0.001, (2, 3): 0.001, (4, 1): 0.001, (1, 4): 0.001},
    going_on=0.4,
)
BLOCKS = _kinds(
    {(1, 0): 0.03, (0, 1): 0.02, (1, 1): 0.94, (2, 1): 0.002, (1, 2): 0.002}, going_on=0.4
)
OTHER_SHAPE = 7.0  # This is the cost of a bead whose first blocks differ in their markup.
LIKENESS = 24.0  # A bead costs so much less for equal texts than for wholly different ones.
_MOST_COMPARED = 200_000  # A larger band comes with enough text for its words to decide.
LEARNING_ROUNDS = 2
TRUSTED = 0.7
MOST_NODES = 4_000_000
_NARROW = 8
_MOST_WIDENINGS = 8


@dataclass(frozen=True)
class Bead:
    """Sentence numbers from 0; one side may have none. `confidence` is the bead's posterior."""

    source: tuple[int, ...]
    target: tuple[int, ...]
    confidence: float


def align_sentences(
    source: Sequence[str],
    target: Sequence[str],
    *,
    method: Literal["lexical", "length"] = "lexical",
    dictionary: Iterable[tuple[str, str]] = (),
    jobs: int | None = None,
) -> list[Bead]:
    """Beads, in order, that hold each sentence with text in it once.

    `length` is the method of Gale and Church. `lexical` adds numbers, names, cognates, the
    (source, target) entries of `dictionary`, and a lexicon that it learns from the documents.
    """
    if method not in ("lexical", "length"):
        raise InputError("the methods are lexical and length")
    rows = [n for n, line in enumerate(source) if line.strip()]
    columns = [n for n, line in enumerate(target) if line.strip()]
    if not rows or not columns:
        return [Bead((n,), (), 1.0) for n in rows] + [Bead((), (n,), 1.0) for n in columns]
    source, target = [source[n].strip() for n in rows], [target[n].strip() for n in columns]
    sizes = [len(line) for line in source], [len(line) for line in target]
    if method == "length":
        lengths = measure_lengths(*sizes, sum(sizes[1]) / sum(sizes[0]))
        costs = partial(_costs, GALE_CHURCH, lengths, None, jobs)
        path, confidence = _search(_guide(np.zeros((0, 2), np.int64), lengths), GALE_CHURCH, costs)
    else:
        path, confidence = _by_words(Documents.of(source, target), sizes, dictionary, jobs)
    return _beads(path, confidence, rows, columns)


class Blocks(NamedTuple):
    """The texts of a document's blocks, and a description of the markup of each."""

    texts: Sequence[str]
    shapes: Sequence[str]


def align_blocks(source: Blocks, target: Blocks, is_one_language: bool = False) -> list[Bead]:
    """Align the blocks of two documents. In one language, their letters are evidence too."""
    ours, theirs = ([max(len(text), 1) for text in side.texts] for side in (source, target))
    if not (ours and theirs) or (source.shapes == target.shapes and _are_in_step(ours, theirs)):
        places = ([(n,) for n in range(len(side))] for side in (ours, theirs))
        return [Bead(a, b, 1.0) for a, b in zip_longest(*places, fillvalue=())]
    more = partial(_costs_of_blocks, source, target, is_one_language)
    documents = Documents.of(source.texts, target.texts)
    path, confidence = _by_words(documents, (ours, theirs), (), None, BLOCKS, more)
    return _beads(path, confidence, range(len(ours)), range(len(theirs)))


def _are_in_step(source: Sequence[int], target: Sequence[int]) -> bool:
    """Return whether no block is far too long or too short for the one in the same place."""
    ours, theirs = np.array(source) + 20.0, np.array(target) * sum(source) / sum(target) + 20
    return bool((np.abs(np.log(ours / theirs)) < 0.7).all())


def _beads(
    path: Longs, confidence: Doubles, rows: Sequence[int], columns: Sequence[int]
) -> list[Bead]:
    steps = zip(pairwise(path.tolist()), confidence.tolist(), strict=True)
    return [
        Bead(tuple(rows[top:bottom]), tuple(columns[left:right]), share)
        for ((top, left, _), (bottom, right, _)), share in steps
    ]


def _by_words(
    documents: Documents,
    sizes: tuple[list[int], list[int]],
    dictionary: Iterable[tuple[str, str]],
    jobs: int | None,
    kinds: BeadKinds = LEXICAL,
    more_costs: Callable[[Callable[[Band], Floats], Band], Floats] | None = None,
) -> tuple[Longs, Doubles]:
    known = documents.look_alikes() | documents.given(dictionary)
    chain = anchors(documents, known)
    unscaled = measure_lengths(*sizes, 1.0)
    ratio = _ratio(unscaled, chain[:-1], chain[1:], float(np.mean(sizes[1]) / np.mean(sizes[0])))
    lexicon = build_lexicon(documents, known, None)
    path = _guide(chain, measure_lengths(*sizes, ratio))
    for round_ in track(range(LEARNING_ROUNDS + 1), "aligning sentences"):
        costs = partial(_costs, kinds, measure_lengths(*sizes, ratio), lexicon, jobs)
        shaped = partial(more_costs, costs) if more_costs else costs
        path, confidence = _search(path, kinds, shaped, narrow=round_ > 0)
        is_trusted = (path[1:, 2] > 1) & (confidence >= min(TRUSTED, np.median(confidence)))
        trusted = np.flatnonzero(is_trusted)
        if round_ == LEARNING_ROUNDS or not len(trusted):
            break
        starts, ends = path[trusted, :2], path[trusted + 1, :2]
        ratio = _ratio(unscaled, starts, ends, ratio)
        learned, reliability = learn_pairs(documents, starts, ends, jobs)
        lexicon = build_lexicon(documents, known | learned, reliability)
    return path, confidence


def _ratio(lengths: Lengths, starts: Longs, ends: Longs, fallback: float) -> float:
    """Target characters for each source character; a median, since passages may be missing."""
    source = lengths.source[ends[:, 0]] - lengths.source[starts[:, 0]]
    target = lengths.target[ends[:, 1]] - lengths.target[starts[:, 1]]
    return float(np.median(target / source) if len(source) >= 20 else fallback)


def _guide(chain: Longs, lengths: Lengths) -> Longs:
    """A node for each row, on straight lines from anchor to anchor."""
    rows = np.arange(len(lengths.source))
    corners = np.vstack([(0, 0), chain, (rows[-1], len(lengths.target) - 1)])
    columns = np.interp(rows, corners[:, 0], corners[:, 1]).round().astype(np.int64)
    return np.vstack([(0, 0), np.column_stack([rows, columns]), corners[-1]])


def _costs(
    kinds: BeadKinds, lengths: Lengths, lexicon: Lexicon | None, jobs: int | None, band: Band
) -> Floats:
    costs = np.zeros((band.offsets[-1], len(kinds.costs)), np.float32)
    if lexicon is None:
        gale_church_costs(band, kinds, lengths, costs)
        return costs
    length_costs(band, kinds, lengths, costs)
    found = np.zeros((len(costs), 2), np.int64)
    find_matches(band, lexicon, np.zeros(lexicon.translations.size, np.int64), found)

    def add(rows: tuple[int, int]) -> None:
        add_lexical_costs(band, kinds.shapes, lexicon, found, *rows, costs)

    list(run_in_order(add, shards(len(band.low), 200), jobs))
    return costs


def _costs_of_blocks(
    source: Blocks,
    target: Blocks,
    is_one_language: bool,
    costs_in: Callable[[Band], Floats],
    band: Band,
) -> Floats:
    from rapidfuzz.fuzz import token_sort_ratio
    from rapidfuzz.process import cpdist

    costs, rows = costs_in(band), np.repeat(np.arange(len(band.low)), band.high - band.low)
    columns = np.arange(len(rows)) - band.offsets[rows] + band.low[rows]

    def at(side: Sequence[str], ends: Longs, size: int, count: int) -> Records:
        """Return the first `count` of the `size` strings before each end, joined."""
        runs = [" ".join(side[start : start + count]) for start in range(len(side))]
        return np.array(runs, object).take(ends - size, mode="clip")

    for kind, (height, width) in enumerate(BLOCKS.shapes.tolist()):
        if height and width:
            differs = at(source.shapes, rows, height, 1) != at(target.shapes, columns, width, 1)
            costs[:, kind] += OTHER_SHAPE * differs
        if height and width and is_one_language and len(rows) <= _MOST_COMPARED:
            texts = at(source.texts, rows, height, height), at(target.texts, columns, width, width)
            costs[:, kind] -= LIKENESS * (cpdist(*texts, scorer=token_sort_ratio) / 100 - 0.5)
    return costs


def _search(
    path: Longs, kinds: BeadKinds, costs_in: Callable[[Band], Floats], narrow: bool = False
) -> tuple[Longs, Doubles]:
    """Search a band around a guess, and again around the result wherever that nears its edge."""
    shape = int(path[-1, 0]), int(path[-1, 1])
    widest = max(MOST_NODES // (4 * max(shape)), _NARROW)
    widths = np.full(shape[0] + 1, max(widest // (8 if narrow else 2), _NARROW))
    for _ in range(_MOST_WIDENINGS):
        band = band_around(path, widths[path[:, 0]], shape)
        path = best_path(band, kinds, costs_in(band))
        rows, columns = path[:, 0], path[:, 1]
        low, high = band.low[rows], band.high[rows] - 1
        near = ((columns - low < 3) & (low > 0)) | ((high - columns < 3) & (high < shape[1]))
        if not near.any():
            break
        # The path may have strayed long before it met the edge.
        reach = 8 * widths.max()
        touched = np.sort(rows[near])
        every = np.arange(len(widths))
        is_close = touched.searchsorted(every + reach) > touched.searchsorted(every - reach)
        room = MOST_NODES // (4 * is_close.sum())
        widths = np.where(is_close, max(min(3 * widths.max(), room), _NARROW), _NARROW)
    band = band_around(path, _NARROW // 2, shape)
    return path, bead_posteriors(band, kinds, costs_in(band), path)
