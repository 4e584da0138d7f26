from itertools import product
from math import comb, exp

import numpy as np
import pytest

from cascade.align.words import ibm345
from cascade.align.words.cells import number_cells
from cascade.align.words.em import first_parameters
from cascade.align.words.hmm import WIDEST_JUMP
from cascade.align.words.ibm345_probability import (
    CEPT_ROWS,
    EMPTY,
    AlignedPair,
    FertilityTables,
    Scoring,
    log_probability,
)
from cascade.support.compiled import compiled
from cascade.text.vocabulary import Sentences

GIVEN, EMITTED, P1 = 3, 4, 0.1


def random_model(seed, number):
    cells = number_cells(Sentences.of([range(GIVEN)]), Sentences.of([range(EMITTED)]))
    parameters, model = (
        first_parameters(cells, EMITTED),
        ibm345.first_model(cells, EMITTED, number),
    )
    rng = np.random.default_rng(seed)
    for table in parameters[:2]:
        table[:] = rng.uniform(0.05, 1, table.shape)
    tables = (np.log(rng.uniform(0.05, 1, table.shape)) for table in model.tables[:2])
    return cells, parameters, model._replace(tables=ibm345.tables_of(*tables, np.full(2, P1)))


def among_vacancies(groups, length, weights_of):
    """Equations 47 and 48 of Brown et al. `weights_of` takes the kind and the word."""
    vacant, centre, p = list(range(length)), -1, 1.0
    for group in groups:
        for k, j in enumerate(group):
            anchor, weights = group[k - 1] if k else centre, np.exp(weights_of(2 if k else 1, j))
            before = sum(v <= anchor for v in vacant)
            weight = {
                v: weights[np.clip(n + 1 - before, -WIDEST_JUMP, WIDEST_JUMP) + WIDEST_JUMP]
                for n, v in enumerate(vacant[: len(vacant) - len(group) + k + 1])
                if not k or v > anchor
            }
            p *= weight[j] / sum(weight.values())
            vacant.remove(j)
        centre = int(np.ceil(np.mean(group))) if group else centre
    return p


def by_the_paper(alignment, parameters, model):
    """Equations 32 and 45 of Brown et al., from the source to the target."""
    groups = [[j for j, i in enumerate(alignment) if i == given] for given in range(GIVEN)]
    spurious = alignment.count(None)
    real, share = EMITTED - spurious, P1
    p = comb(real, spurious) * share**spurious * (1 - share) ** (real - spurious)
    for j, i in enumerate(alignment):
        p *= parameters.from_empty[0, j] if i is None else parameters.lexicon[0, i * EMITTED + j]
    if model.number == 5:
        p *= exp(sum(model.tables.fertility[0, len(group), i] for i, group in enumerate(groups)))
        distortion, classes = model.tables.distortion[0], model.classes[0]
        return p * among_vacancies(groups, EMITTED, lambda kind, j: distortion[kind, classes[j]])
    centre = -1
    for i, group in enumerate(groups):
        p *= exp(model.tables.fertility[0, len(group), i])
        for k, j in enumerate(group):
            if model.number == 3:
                p, kind, anchor = p * (k + 1), 0, int((i + 0.5) * EMITTED / GIVEN)
            else:
                kind, anchor = (2, group[k - 1]) if k else (1, centre)
            p *= exp(
                model.tables.distortion[0, kind, model.classes[0, j], j - anchor + WIDEST_JUMP]
            )
        centre = int(np.ceil(np.mean(group))) if group else centre
    return float(p)


def are_neighbours(one, other):
    changed = [j for j in range(EMITTED) if one[j] != other[j]]
    is_swap = len(changed) == 2 and [one[j] for j in changed] == [other[j] for j in changed[::-1]]
    return len(changed) < 2 or is_swap


@pytest.mark.parametrize("number", [3, 4, 5])
@pytest.mark.parametrize("seed", range(8))
def test_the_posteriors_are_those_of_the_neighbours_of_a_local_maximum(seed, number):
    cells, parameters, model = random_model(seed, number)
    found = ibm345.expect_neighbours(cells, parameters, model, (0, 1))[0][0].reshape(GIVEN, -1)
    every = product([None, *range(GIVEN)], repeat=EMITTED)
    p = {alignment: by_the_paper(alignment, parameters, model) for alignment in every}
    errors = []
    for top in p:
        near = [other for other in p if are_neighbours(top, other)]
        if p[top] and p[top] >= max(p[other] for other in near):
            links = [
                [sum(p[a] for a in near if a[j] == i) for j in range(EMITTED)] for i in range(GIVEN)
            ]
            errors.append(np.abs(found - np.array(links) / sum(p[a] for a in near)).max())
    assert min(errors) < 2e-3


@compiled
def _log_probability(pair, number, tables, counts):
    return log_probability(pair, Scoring(number, tables, counts), 0.0)


def probability(number, tables, given, classes, alignment, emissions):
    own = FertilityTables(*(table[0] for table in tables))
    scratch = np.empty((CEPT_ROWS, len(alignment) + given), np.int32)
    arrays = (np.array(each, np.int32) for each in (range(given), classes, alignment))
    return exp(_log_probability(AlignedPair(emissions, *arrays, scratch), number, own, own))


def normalised_tables(seed):
    """Two given words, which bring up to two words and up to one."""
    rng = np.random.default_rng(seed)
    fertility = np.full((1, 10, 2), -np.inf)
    fertility[0, :3, 0], fertility[0, :2, 1] = (np.log(rng.dirichlet([2] * n)) for n in (3, 2))
    distortion = np.log(rng.dirichlet([1] * (2 * WIDEST_JUMP + 1), (1, 3, 2)))
    return ibm345.tables_of(fertility, distortion, np.array([0.3]))


@pytest.mark.parametrize("seed", range(2))
def test_model_5_sums_to_one_over_all_sentences_and_model_4_does_not(seed):
    tables, totals = normalised_tables(seed), {4: 0.0, 5: 0.0}
    lexicon = np.log([[0.2, 0.9, 0.6], [0.8, 0.1, 0.4]]).astype(
        np.float32
    )  # two words, two classes
    for length in range(7):
        for alignment in product((0, 1, EMPTY), repeat=length):
            if (
                alignment.count(0) > 2
                or alignment.count(1) > 1
                or 2 * alignment.count(EMPTY) > length
            ):
                continue
            for words, number in product(product((0, 1), repeat=length), totals):
                totals[number] += probability(
                    number, tables, 2, words, alignment, lexicon[list(words)]
                )
    assert totals[5] == pytest.approx(1, abs=1e-5)
    assert totals[4] < 0.7


def test_model_5_counts_vacancies_beyond_the_widest_distance():
    rng, length, given = np.random.default_rng(0), 40, 30
    distortion = np.log(rng.uniform(0.1, 1, (1, 3, 1, 2 * WIDEST_JUMP + 1)))
    tables = ibm345.tables_of(np.zeros((1, 10, given)), distortion, np.array([P1]))
    alignment = rng.integers(given, size=length)
    groups = [np.flatnonzero(alignment == i).tolist() for i in range(given)]
    expected = (
        among_vacancies(groups, length, lambda kind, _: distortion[0, kind, 0]) * (1 - P1) ** length
    )
    found = probability(
        5, tables, given, [0] * length, alignment, np.zeros((length, given + 1), np.float32)
    )
    assert found == pytest.approx(expected, rel=1e-6, abs=0)
