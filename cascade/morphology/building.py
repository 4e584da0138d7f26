"""Builds a minimal transducer from stems and their paradigms, or from a table of forms."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from math import inf
from typing import NamedTuple

import numpy as np

from cascade.morphology.transducer import (
    FIRST_TAG,
    OTHER,
    FormTransducer,
    Tags,
    owners_of,
    sorted_tree,
)
from cascade.support.arrays import Records, offsets_of
from cascade.support.const_fst import ARC, STATE, Tree, to_fst, view
from cascade.text.spelling import agreement
from cascade.text.vocabulary import Sentences, Vocabulary


class Ending(NamedTuple):
    """What follows a stem in one of its forms, and what follows it in the lemma."""

    form: str
    lemma: str
    tags: Tags


_FEW_ARCS = 5000  # Minimising fewer saves less than it takes to load pynini.

Paradigm = frozenset[Ending]
_Pairs = dict[tuple[int, int], int]  # This numbers the pairs of an input and an output label.


def from_table(rows: Iterable[Ending]) -> FormTransducer:
    """Return the transducer of whole forms with their whole lemmas."""
    by_lemma = defaultdict(list)
    for row in rows:
        by_lemma[row.lemma].append(row)

    def split(lemma: str, own: Sequence[Ending]) -> tuple[str, Paradigm]:
        size = agreement(min(words := [lemma, *(row.form for row in own)]), max(words))
        return lemma[:size], frozenset(Ending(f[size:], lemma[size:], t) for f, _, t in own)

    return from_paradigms(split(*each) for each in by_lemma.items())


def from_paradigms(entries: Iterable[tuple[str, Paradigm]]) -> FormTransducer:
    """Return the transducer in which each stem goes on with each inflection of its paradigm.

    It is built and minimised as an acceptor. A letter that stays is its own label, a pair of
    labels has a number, and so has the arc that leads from a stem into its paradigm.
    """
    stems, numbers, paradigms = [], [], dict[Paradigm, int]()
    for stem, paradigm in entries:
        stems.append(stem)
        numbers.append(paradigms.setdefault(paradigm, len(paradigms)))
    tags, pairs = Vocabulary(), _Pairs()
    endings = [[_path(each, tags, pairs) for each in sorted(own)] for own in paradigms]
    first_entry = FIRST_TAG + len(pairs)
    letters = np.frombuffer("".join(stems).encode("utf-32-le"), np.int32)
    offsets = offsets_of(list(map(len, stems)))
    entered = np.insert(letters, offsets[1:], first_entry + np.array(numbers, np.int32))
    # Each paradigm hangs below a label of its own, by which the stems find its first state.
    first_root = first_entry + len(paradigms)
    rooted = Sentences.of([[first_root + n, *row] for n, own in enumerate(endings) for row in own])
    paths = Sentences.joined([Sentences(entered, offsets + np.arange(len(offsets))), rooted])
    parents, steps, last_states = paths.prefix_tree()
    following = np.arange(1, len(steps) + 1)
    roots, is_entry = following[steps >= first_root], (first_entry <= steps) & (steps < first_root)
    following[is_entry] = roots[steps[is_entry] - first_entry]
    is_arc = steps < first_root
    tree = tree_of(
        parents[is_arc], following[is_arc], steps[is_arc], steps[is_arc], last_states[len(stems) :]
    )
    if len(tree.arcs) > _FEW_ARCS:
        tree = view(to_fst(tree).connect().minimize().topsort())
    sides = np.array([*pairs, *[(0, 0)] * len(paradigms)], np.int32).reshape(-1, 2)
    is_pair = tree.arcs["ilabel"] >= FIRST_TAG
    chosen = sides[tree.arcs["ilabel"][is_pair] - FIRST_TAG]
    tree.arcs["ilabel"][is_pair], tree.arcs["olabel"][is_pair] = chosen.T
    return FormTransducer.of(tree, tags.words)


def _path(inflection: Ending, tags: Vocabulary, pairs: _Pairs) -> list[int]:
    analysis = [*map(ord, inflection.lemma), *(FIRST_TAG + tags.add(t) for t in inflection.tags)]
    return [
        read if read == written else FIRST_TAG + pairs.setdefault((read, written), len(pairs))
        for read, written in zip_longest(map(ord, inflection.form), analysis, fillvalue=0)
    ]


def for_any_stem(paradigm: Paradigm, shortest: int, kept_letters: str | None) -> FormTransducer:
    """Return the transducer that gives the paradigm to every stem of at least so many letters.

    Unless `kept_letters` is None, it also takes off any two last letters, or one that is not kept.
    """
    endings = from_paradigms([("", paradigm)])
    (states, arcs), (between, done, first) = endings.analyser, range(shortest + 1, shortest + 4)
    letters = [*map(ord, sorted({*endings.alphabet, *(kept_letters or "")})), OTHER]
    rows = [(n, min(n + 1, shortest), each, each) for n in range(shortest + 1) for each in letters]
    rows.append((shortest, first, 0, 0))
    if kept_letters is not None:
        rows += ((shortest, done, n, 0) for n in letters if n not in map(ord, kept_letters))
        rows += ((*step, n, 0) for step in ((shortest, between), (between, done)) for n in letters)
    moved = owners_of(states) + first, arcs["nextstate"] + first, arcs["ilabel"], arcs["olabel"]
    sources, targets, inputs, outputs = np.hstack([np.array(rows).T, moved])
    finals = np.append(np.flatnonzero(states["final"] < inf) + first, done)
    return FormTransducer.of(tree_of(sources, targets, inputs, outputs, finals), endings.tags)


def tree_of(
    sources: Records, targets: Records, inputs: Records, outputs: Records, finals: Records
) -> Tree:
    """Return the unweighted transducer that has these arcs and final states, and starts at 0."""
    size = 1 + max(int(each.max(initial=0)) for each in (sources, targets, finals))
    states, arcs = np.zeros(size, STATE), np.zeros(len(sources), ARC)
    states["final"] = inf
    states["final"][finals] = 0
    arcs["ilabel"], arcs["olabel"], arcs["nextstate"] = inputs, outputs, targets
    return sorted_tree(states, arcs, sources)
