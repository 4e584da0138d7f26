"""Trains IBM models 3, 4 and 5 (Brown et al. 1993), starting from the HMM's alignments.

Call `first_model`, `train_fertility_model` and then `posteriors_of`. The models themselves are in
`ibm345_probability`, and the search for likely alignments is in `hill_climbing`.
"""

from functools import partial
from math import log
from typing import NamedTuple

import numpy as np

from cascade.align.words.cells import Cells, shape_of
from cascade.align.words.em import (
    add_links,
    maximise,
    no_counts,
    report_perplexity,
    store_links,
    trellis_for,
)
from cascade.align.words.hill_climbing import climb_and_count
from cascade.align.words.hmm import (
    FORWARD,
    WIDEST_JUMP,
    Parameters,
    Trellis,
    hmm_posteriors,
    load_emissions,
    load_moves,
)
from cascade.align.words.ibm345_probability import (
    CEPT_ROWS,
    EMPTY,
    MOST_FERTILITY,
    AlignedPair,
    FertilityTables,
    Scoring,
)
from cascade.align.words.sharding import Shard, over_shards
from cascade.align.words.vacancies import running_sums
from cascade.lm.classes import cluster_words
from cascade.support.arrays import Doubles, Floats, Ints
from cascade.support.compiled import compiled, inline
from cascade.support.progress import track

CLASSES = 50
ROUNDS = 3
USUAL_P1 = 0.05
_FERTILITY_SMOOTHING, _DISTORTION_SMOOTHING = 30.0, 100.0


class FertilityModel(NamedTuple):
    tables: FertilityTables
    classes: Ints  # [direction, emitted word]
    number: int  # 3, 4 or 5


def first_model(cells: Cells, vocabulary_size: int, number: int) -> FertilityModel:
    sides = cells.target, cells.source
    classes = np.stack([cluster_words(side, vocabulary_size, CLASSES) for side in sides])
    fertility = np.zeros((2, MOST_FERTILITY + 1, vocabulary_size))
    distortion = np.zeros((2, 3, CLASSES + 1, 2 * WIDEST_JUMP + 1))
    return FertilityModel(tables_of(fertility, distortion, np.full(2, USUAL_P1)), classes, number)


def tables_of(fertility: Doubles, distortion: Doubles, p1: Doubles) -> FertilityTables:
    spurious = np.log(np.stack([1 - p1, p1], 1))
    return FertilityTables(fertility, distortion, spurious, running_sums(distortion))


def posteriors_of(
    cells: Cells, parameters: Parameters, model: FertilityModel, shard: Shard
) -> Floats:
    return expect_neighbours(cells, parameters, model, shard)[0]


def train_fertility_model(
    cells: Cells, parameters: Parameters, model: FertilityModel, p1: float | None, jobs: int | None
) -> tuple[Parameters, FertilityModel]:
    """The first round only counts what the HMM's alignments show, and model 5 starts from model 4.

    Without a `p1`, it is learned.
    """
    schedule = [(min(model.number, 4), round_) for round_ in range(ROUNDS + 1)]
    schedule += [(5, round_ + 1) for round_ in range(ROUNDS) if model.number == 5]
    for number, round_ in track(schedule, f"IBM {model.number}"):
        model = model._replace(number=number)
        links, totals = no_counts(parameters), FertilityTables(*map(np.zeros_like, model.tables))
        work = partial(expect_neighbours, cells, parameters, model, climb=round_ > 0)
        for shard, (posteriors, counts, likelihood) in over_shards(work, cells, jobs):
            add_links(cells, posteriors, *shard, False, links)
            for total, part in zip((*totals, links.likelihood), (*counts, likelihood), strict=True):
                total += part
        model = model._replace(tables=_normalised(totals, number, p1))
        if round_:
            report_perplexity(cells, f"IBM {number}", round_, links.likelihood)
            parameters = maximise(cells, parameters, links)
    return parameters, model


def _normalised(counts: FertilityTables, number: int, p1: float | None) -> FertilityTables:
    """Each word's fertility and each class's distortion are smoothed toward those of all."""

    def smoothed(table: Doubles, like: Doubles, outcome: int, weight: float) -> Doubles:
        total = (like.sum(2, keepdims=True) + 0.01).sum(outcome, keepdims=True)
        result: Doubles = table + weight * (table.sum(2, keepdims=True) + 0.01) / total
        return result

    fertility = smoothed(counts.fertility, counts.fertility, 1, _FERTILITY_SMOOTHING)
    distortion = smoothed(counts.distortion, counts.distortion, 3, _DISTORTION_SMOOTHING)
    if number == 5:  # A distance competes only where it is open, so it counts against its chances.
        distortion /= smoothed(counts.sums + 1, counts.distortion, 3, _DISTORTION_SMOOTHING)
    learned = (counts.spurious[:, 1] + USUAL_P1) / (counts.spurious.sum(1) + 1)
    return tables_of(
        np.log(fertility / fertility.sum(1, keepdims=True)),
        np.log(distortion / distortion.sum(3, keepdims=True)),
        learned if p1 is None else np.full(2, p1),
    )


def expect_neighbours(
    cells: Cells, parameters: Parameters, model: FertilityModel, shard: Shard, climb: bool = True
) -> tuple[Floats, FertilityTables, Doubles]:
    """The posteriors of the shard's cells, its counts, and ln of its probability either way."""
    trellis = trellis_for(cells, *shard)
    size = len(trellis.scales)
    posteriors = np.empty((2, cells.offsets[shard[1]] - cells.offsets[shard[0]]), np.float32)
    counts = FertilityTables(*map(np.zeros_like, model.tables))
    scratch = np.empty((2 + CEPT_ROWS, size), np.int32)
    scores = np.empty((2, size, size))
    likelihood, (first, stop) = np.zeros(2), shard
    results = posteriors, counts, likelihood
    _expect(trellis, cells, parameters, model, first, stop, climb, scratch, scores, *results)
    return results


@inline
def _one_direction(tables: FertilityTables, side: int) -> FertilityTables:
    fertility, distortion, spurious, sums = tables
    return FertilityTables(fertility[side], distortion[side], spurious[side], sums[side])


@inline
def _start_from_hmm(trellis: Trellis, pair: AlignedPair, empty_share: float) -> None:
    """Take each word's likeliest link, clear the links and turn the emissions into logs."""
    given = len(pair.given)
    for word in range(len(pair.alignment)):
        best, rest = 0, 1.0
        for position in range(given):
            rest -= trellis.links[word, position]
            if trellis.links[word, position] > trellis.links[word, best]:
                best = position
        pair.alignment[word] = best if trellis.links[word, best] > rest else EMPTY
        for position in range(given):
            trellis.links[word, position] = 0
            pair.emissions[word, position] = log(pair.emissions[word, position] / (1 - empty_share))
        pair.emissions[word, given] = log(trellis.from_empty[word] / empty_share)


@compiled
def _expect(
    trellis: Trellis,
    cells: Cells,
    parameters: Parameters,
    model: FertilityModel,
    first: int,
    stop: int,
    climb: bool,
    scratch: Ints,
    scores: Doubles,
    posteriors: Floats,
    all_counts: FertilityTables,
    likelihood: Doubles,
) -> None:
    """The E-step for the pairs from `first` up to `stop`, in both directions."""
    for number in range(first, stop):
        rows, columns = shape_of(cells, number)
        for direction in range(2 if rows else 0):
            emitted, given = load_emissions(trellis, cells, parameters, direction, number)
            load_moves(trellis, parameters.jumps[direction], given)
            hmm_posteriors(trellis, emitted, given)
            source = cells.source.words[cells.source.offsets[number] :][:rows]
            target = cells.target.words[cells.target.offsets[number] :][:columns]
            givers, words = (source, target) if direction == FORWARD else (target, source)
            for word in range(emitted):
                scratch[0, word] = model.classes[direction, words[word]]
            classes, alignment, cepts = scratch[0], scratch[1][:emitted], scratch[2:]
            pair = AlignedPair(trellis.emissions, givers, classes, alignment, cepts)
            tables = _one_direction(model.tables, direction)
            scoring = Scoring(model.number, tables, _one_direction(all_counts, direction))
            _start_from_hmm(trellis, pair, parameters.empty_share)
            likelihood[direction] += climb_and_count(pair, scoring, scores, trellis.links, climb)
            place = cells.offsets[number] - cells.offsets[first]
            store_links(trellis, direction, rows, columns, posteriors[direction][place:])
