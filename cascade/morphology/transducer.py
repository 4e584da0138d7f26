"""A transducer between the forms of words and their lemmas with tags, which runs both ways.

A letter's label is its code point. Tags are numbered from `FIRST_TAG`, and stand only on the side
of the lemma. Looking up reads only the states of OpenFst's `const` format that it passes.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from math import inf
from typing import Any, NamedTuple

import numpy as np

from cascade.support.arrays import Longs, Records, offsets_of
from cascade.support.const_fst import Tree

OTHER = 0x110000  # This reads any letter that the alphabet lacks, and writes the one that it read.
FIRST_TAG = OTHER + 1
# These bound the work for a transducer that has cycles which read nothing.
_MOST_STEPS, _MOST_SYMBOLS, _MOST_PATHS = 50_000, 150, 5000
_END = ""

Tags = tuple[str, ...]
_Path = tuple[int, str, Tags]  # This is the state that a path reaches, and what it writes.
# A state is final or not, and has arcs by the label that they read, which is 0 for a tag. Each has
# its next state, the letter that it writes (None for the one that it reads), and its tag if any.
_State = tuple[bool, dict[int, list[tuple[int, str | None, Tags]]]]


class Analysis(NamedTuple):
    lemma: str
    tags: Tags


class Form(NamedTuple):
    word: str
    tags: Tags


class FormTransducer:
    """`analyser` reads forms, and `generator` is its inverse. Both have their arcs sorted."""

    def __init__(self, analyser: Tree, generator: Tree, tags: Sequence[str], alphabet: str) -> None:
        self.analyser, self.generator, self.tags, self.alphabet = (
            analyser,
            generator,
            tags,
            alphabet,
        )
        self._letters = frozenset(alphabet)
        self._analysing, self._generating = (
            lru_cache(1 << 15)(
                partial(self._moves, lru_cache(1 << 13)(partial(self._arcs_of, tree)))
            )
            for tree in (analyser, generator)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return FormTransducer, (self.analyser, self.generator, self.tags, self.alphabet)

    @staticmethod
    def of(tree: Tree, tags: Sequence[str], alphabet: str = "") -> "FormTransducer":
        """Wrap a transducer that reads forms. `alphabet` has letters beside those of its arcs."""
        labels = np.unique([tree.arcs["ilabel"], tree.arcs["olabel"]]).tolist()
        letters = {*alphabet, *(chr(label) for label in labels if 0 < label < OTHER)}
        inverse = tree.arcs.copy()
        inverse["ilabel"], inverse["olabel"] = tree.arcs["olabel"], tree.arcs["ilabel"]
        owners = owners_of(tree.states)
        trees = (sorted_tree(tree.states, arcs, owners) for arcs in (tree.arcs, inverse))
        return FormTransducer(next(trees), next(trees), tags, "".join(sorted(letters)))

    def analyses(self, word: str) -> list[Analysis]:
        """Return the lemmas and tags of a form, as it is spelled."""
        return [Analysis(*each) for each in _outputs(self._analysing, word)]

    def forms(self, lemma: str) -> list[Form]:
        """Return every form of a lemma, with its tags."""
        return [Form(*each) for each in _outputs(self._generating, lemma)]

    def _moves(self, arcs_of: Callable[[int], _State], state: int, letter: str) -> list[_Path]:
        """Return the paths from a state that read just this letter, or end if it is `_END`."""
        label = ord(letter) if letter in self._letters else OTHER
        found: list[_Path] = []
        waiting: list[_Path] = [(state, "", ())]
        for _ in range(_MOST_STEPS):
            if not waiting:
                break
            state, written, tags = waiting.pop()
            is_final, arcs = arcs_of(state)
            if is_final and letter == _END:
                found.append((state, written, tags))
            if len(written) + len(tags) < _MOST_SYMBOLS:
                for paths, read in ((waiting, 0), (found, label))[: 1 + (letter != _END)]:
                    for following, output, tag in arcs.get(read, ()):
                        paths.append(
                            (
                                following,
                                written + (letter if output is None else output),
                                tags + tag,
                            )
                        )
        return found

    def _arcs_of(self, tree: Tree, state: int) -> _State:
        final, first, count, *_ = tree.states[state].tolist()
        arcs: dict[int, list[tuple[int, str | None, Tags]]] = {}
        for given, output, _, following in tree.arcs[first : first + count].tolist():
            letter = None if output == OTHER else chr(output) if 0 < output < OTHER else ""
            tag = max(given, output) - FIRST_TAG
            own = following, letter, (self.tags[tag],) if tag >= 0 else ()
            arcs.setdefault(given if given < FIRST_TAG else 0, []).append(own)
        return final < inf, arcs


def _outputs(moves: Callable[[int, str], list[_Path]], word: str) -> list[tuple[str, Tags]]:
    """Return the letters that each path for `word` writes, and the tags on either side."""
    paths: list[_Path] = [(0, "", ())]
    for letter in *word, _END:
        longer: list[_Path] = []
        for state, written, tags in paths:
            if len(longer) < _MOST_PATHS:
                for following, letters, more in moves(state, letter):
                    longer.append((following, written + letters, tags + more))
        if not (paths := longer):
            return []
    return sorted({(written, tags) for _, written, tags in paths})


def owners_of(states: Records) -> Longs:
    """Return the state that each arc leaves."""
    return np.repeat(np.arange(len(states)), states["arc_count"])


def sorted_tree(states: Records, arcs: Records, owners: Records) -> Tree:
    """Return the transducer in which arc n leaves state `owners[n]`, sorted by input label."""
    states, size = states.copy(), len(states)
    states["arc_count"] = np.bincount(owners, minlength=size)
    states["first_arc"] = offsets_of(states["arc_count"])[:-1]
    states["input_epsilons"] = np.bincount(owners[arcs["ilabel"] == 0], minlength=size)
    states["output_epsilons"] = np.bincount(owners[arcs["olabel"] == 0], minlength=size)
    return Tree(states, arcs[np.lexsort((arcs["ilabel"], owners))])


def is_sound(transducer: FormTransducer) -> bool:
    """Return whether every label is a letter or one of the tags, and every count fits its state."""
    return all(
        (tree.arcs[side].astype(np.uint32) < FIRST_TAG + len(transducer.tags)).all()
        and (tree.states["input_epsilons"].astype(np.uint32) <= tree.states["arc_count"]).all()
        for tree in (transducer.analyser, transducer.generator)
        for side in ("ilabel", "olabel")
    )
