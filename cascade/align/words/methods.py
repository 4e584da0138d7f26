"""Every alignment method in one shape: training gives named arrays, and those give posteriors.

An array whose name starts with `entry_` has a last axis over the cells' entries, and one that
starts with `word_` over the vocabulary. That is all it takes to store and reuse them.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Literal

import numpy as np

from cascade.align.words import cherry_lin, dice, ibm345
from cascade.align.words.cells import Cells
from cascade.align.words.cherry_lin_search import Features
from cascade.align.words.em import EMPTY_SHARE, first_parameters, posteriors_of
from cascade.align.words.hmm import HMM, IBM1, IBM2, Parameters
from cascade.align.words.joint import run_em, train_aligner
from cascade.align.words.priors import spelling_counts
from cascade.support.arrays import Floats, Longs

Method = Literal[
    "joint", "ibm1", "ibm2", "hmm", "ibm3", "ibm4", "ibm5", "dice", "phi2", "cherry-lin"
]
Start = Literal["joint", "hmm"]
P1 = float | Literal["learn"] | None
Arrays = dict[str, Any]

FERTILITY_MODELS = {"ibm3": 3, "ibm4": 4, "ibm5": 5}
_PLAIN_SCHEDULES = {
    "ibm1": [IBM1] * 5,
    "ibm2": [IBM1] * 5 + [IBM2] * 5,
    "hmm": [IBM1] * 5 + [HMM] * 5,
}
_UNSEEN = 1e-6


def train_method(
    method: Method,
    cells: Cells,
    words: Sequence[str],
    trees: cherry_lin.Trees,
    jobs: int | None,
    start: Start = "joint",
    p1: P1 = None,
) -> Arrays:
    """`start` and `p1` are for the fertility models."""
    if method == "dice":
        return {"entry_dice": dice.dice_coefficients(cells, len(words))}
    if method in ("phi2", "cherry-lin"):
        if method == "phi2":
            links = cherry_lin.phi2_model(cells)
        else:
            links = cherry_lin.train_link_model(cells, trees, jobs)
        by_entry = {"entry_gains": links.gains, "entry_links": links.probabilities}
        return by_entry | links.features._asdict()
    more: Arrays = {}
    if schedule := _PLAIN_SCHEDULES.get(method) or _PLAIN_SCHEDULES.get(start):
        flat = first_parameters(cells, len(words))
        parameters = run_em(cells, flat, schedule, None, jobs, reports=True)
    else:
        parameters = train_aligner(cells, words, jobs, reports=True).parameters
    if method in FERTILITY_MODELS:
        model = ibm345.first_model(cells, len(words), FERTILITY_MODELS[method])
        # `joint` leaves many words without a link, and a p1 learned from that aligns worse.
        p1 = p1 or (ibm345.USUAL_P1 if start == "joint" else "learn")
        fixed = None if p1 == "learn" else p1
        parameters, model = ibm345.train_fertility_model(cells, parameters, model, fixed, jobs)
        more = {
            "word_fertility": model.tables.fertility,
            "distortion": model.tables.distortion,
            "word_classes": model.classes,
            "p1": np.exp(model.tables.spurious[:, 1]),
        }
    lexicon, from_empty, jumps, _ = parameters
    return more | {"entry_lexicon": lexicon, "word_from_empty": from_empty, "jumps": jumps}


def hmm_parameters(arrays: Arrays) -> Parameters:
    tables = arrays["entry_lexicon"], arrays["word_from_empty"], arrays["jumps"]
    return Parameters(*tables, EMPTY_SHARE)


def posteriors_by(
    method: Method, arrays: Arrays, cells: Cells, trees: cherry_lin.Trees
) -> Callable[[tuple[int, int]], Floats]:
    """A function from a shard of pairs to the posteriors of its cells in both directions."""
    if method in ("phi2", "cherry-lin"):
        features = Features(*(arrays[name] for name in Features._fields))
        links = cherry_lin.LinkModel(arrays["entry_gains"], arrays["entry_links"], features)
        return partial(cherry_lin.best_links, cells, trees, links)
    if method == "dice":
        return partial(dice.best_links, cells, dice.Coefficients(arrays["entry_dice"]))
    parameters = hmm_parameters(arrays)
    if method in FERTILITY_MODELS:
        tables = ibm345.tables_of(arrays["word_fertility"], arrays["distortion"], arrays["p1"])
        model = ibm345.FertilityModel(tables, arrays["word_classes"], FERTILITY_MODELS[method])
        return partial(ibm345.posteriors_of, cells, parameters, model)
    kind = _PLAIN_SCHEDULES.get(method, [HMM])[-1]
    return partial(posteriors_of, cells, parameters, kind)


def entry_keys(cells: Cells) -> Longs:
    return cells.source_word.astype(np.int64) << 32 | cells.target_word


def carry_over(arrays: Arrays, keys: Longs, cells: Cells, words: Sequence[str]) -> Arrays:
    """The arrays for other cells, whose vocabulary begins with the one that was trained on."""
    order, wanted = np.argsort(keys), entry_keys(cells)
    places = np.append(order, len(keys))[np.searchsorted(keys[order], wanted)]
    is_known = np.append(keys, -1)[places] == wanted
    unseen = {
        "entry_lexicon": _UNSEEN + 0.1 * spelling_counts(cells, words),
        "entry_gains": -np.inf,
        "entry_links": 0.0,
        "entry_dice": 0.0,
        "word_from_empty": _UNSEEN,
        "word_classes": ibm345.CLASSES,
    }
    carried = dict(arrays)
    for name, array in arrays.items():
        if name.startswith("entry_"):
            carried[name] = np.empty((*array.shape[:-1], len(wanted)), array.dtype)
            carried[name][:] = unseen[name]
            carried[name][..., is_known] = array[..., places[is_known]]
        elif name.startswith("word_"):
            carried[name] = np.empty((*array.shape[:-1], max(len(words), 1)), array.dtype)
            carried[name][:] = unseen[name] if name in unseen else array[..., :1]
            carried[name][..., : array.shape[-1]] = array
    return carried
