"""Builds the learned levels from extracted patterns, directly as an OpenFst const transducer.

Going through pynini arc by arc would take longer than all the rest of training. The transducer's
start state has an arc for each level, which reads the level's label and leads to its prefix tree.
"""

from math import inf

import numpy as np

from cascade.grammar.symbols import category_symbol
from cascade.model.aligned_text import background_label
from cascade.search.features import BACKGROUND, BACKGROUND_RIVAL, FRAME, GAP, REPAIR
from cascade.search.tables.tables import LEVEL, Tables
from cascade.support.arrays import Flags, offsets_of
from cascade.support.const_fst import ARC, STATE
from cascade.text.vocabulary import Sentences, Vocabulary
from cascade.train.patterns.pattern_sets import Extracted

LEARNED_LABELS = ("PHRASE", "GAPPED", "FRAME")
GAP_REACH = 12


def build_levels(patterns: Extracted, symbols: Vocabulary, is_own: Flags | None = None) -> Tables:
    """Build a level of phrases and sentences, one of gapped patterns and one of frames.

    A background's patterns share those prefix trees, but get their corpus's label and their own
    origins. `is_own` says of each symbol whether the user's corpus has it.
    """
    rows, corpora = patterns.rows.copy(), patterns.rows["label"]
    labels = np.array([symbols.add(category_symbol(label)) for label in LEARNED_LABELS])
    rows["label"] = labels[(rows["origin"] == GAP) + 2 * np.isin(rows["origin"], (FRAME, REPAIR))]
    rows["first_target"] = patterns.targets.offsets[:-1]
    rows["target_length"] = np.diff(patterns.targets.offsets)
    starts = patterns.sources.offsets
    paths = Sentences(
        np.insert(patterns.sources.words, starts[:-1], rows["label"]),
        starts + np.arange(len(starts)),
    )
    parents, steps, last_states = paths.prefix_tree()
    for number in range(1, corpora.max(initial=0) + 1):
        rows["label"][corpora == number] = symbols.add(category_symbol(background_label(number)))
    if is_own is not None:
        origins = np.where(patterns.sources.holding(~is_own), BACKGROUND, BACKGROUND_RIVAL)
        rows["origin"] = np.where(corpora > 0, origins, rows["origin"])
    order = np.lexsort((rows["origin"], corpora, last_states))
    rows, last_states = rows[order], last_states[order]

    final = len(parents) + 1
    arcs = np.zeros(len(rows) + len(parents), ARC)
    closing, inner = arcs[: len(rows)], arcs[len(rows) :]
    closing["olabel"], closing["nextstate"] = np.arange(1, len(rows) + 1), final
    closing["weight"] = rows["backward"]
    inner["ilabel"], inner["nextstate"] = steps, np.arange(1, final)
    owners = np.concatenate([last_states, parents])
    states = np.zeros(final + 1, STATE)
    states["final"][:final] = inf
    states["arc_count"] = np.bincount(owners, minlength=len(states))
    states["first_arc"] = offsets_of(states["arc_count"])[:-1]
    states["input_epsilons"] = np.bincount(last_states, minlength=len(states))
    states["output_epsilons"] = states["arc_count"] - states["input_epsilons"]
    roots = dict(zip(steps[parents == 0].tolist(), range(1, final), strict=False))
    # Between gaps, a deleted word would leave a pattern that matches everywhere.
    levels = np.array(
        [(roots[label], GAP_REACH, label == labels[0]) for label in labels if label in roots], LEVEL
    )
    arcs = arcs[np.argsort(owners, kind="stable")]
    return Tables(levels, states, arcs, rows, patterns.targets.words, patterns.anchors)
