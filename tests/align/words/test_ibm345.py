from itertools import product
from math import comb, exp

import numpy as np
import pytest

from cascade.align.words import ibm345
from cascade.align.words.cells import number_cells
from cascade.align.words.em import first_parameters
from cascade.align.words.hmm import WIDEST_JUMP
from cascade.align.words.ibm345_probability import SPURIOUS_SHARE
from cascade.text.vocabulary import Sentences

GIVEN, EMITTED = 3, 4


def random_model(seed, number):
    cells = number_cells(Sentences.of([range(GIVEN)]), Sentences.of([range(EMITTED)]))
    parameters, model = (
        first_parameters(cells, EMITTED),
        ibm345.first_model(cells, EMITTED, number),
    )
    rng = np.random.default_rng(seed)
    for table in parameters[:2]:
        table[:] = rng.uniform(0.05, 1, table.shape)
    for table in model.tables:
        table[:] = np.log(rng.uniform(0.05, 1, table.shape))
    return cells, parameters, model


def by_the_paper(alignment, parameters, model):
    """Equations 32 and 45 of Brown et al., from the source to the target."""
    groups = [[j for j, i in enumerate(alignment) if i == given] for given in range(GIVEN)]
    spurious = alignment.count(None)
    real, share = EMITTED - spurious, SPURIOUS_SHARE
    p = comb(real, spurious) * share**spurious * (1 - share) ** (real - spurious)
    for j, i in enumerate(alignment):
        p *= parameters.from_empty[0, j] if i is None else parameters.lexicon[0, i * EMITTED + j]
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


@pytest.mark.parametrize("number", [3, 4])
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
