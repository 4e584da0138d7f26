"""A transducer between the forms of words and their lemmas with tags, which runs both ways.

A letter's label is its code point. Tags are numbered from `FIRST_TAG`, and stand only on the side
of the lemma. Looking up walks the arcs of OpenFst's `const` format in place.
"""

from bisect import bisect_left
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from cascade.support.arrays import Longs, Records, offsets_of
from cascade.support.const_fst import Tree

OTHER = 0x110000  # This reads any letter that the alphabet lacks, and writes the one that it read.
FIRST_TAG = OTHER + 1
# These bound the work for a transducer that has cycles which read nothing.
_MOST_STEPS, _MOST_SYMBOLS = 50_000, 150

Tags = tuple[str, ...]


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
        return [Analysis(*each) for each in self._outputs(self.analyser, word)]

    def forms(self, lemma: str) -> list[Form]:
        """Return every form of a lemma, with its tags."""
        return [Form(*each) for each in self._outputs(self.generator, lemma)]

    def _outputs(self, tree: Tree, word: str) -> list[tuple[str, Tags]]:
        """Return the letters that each path for `word` writes, and the tags on either side."""
        labels = [ord(letter) if letter in self._letters else OTHER for letter in word]
        finals, states = memoryview(tree.states["final"]), _numbers(tree.states)
        arcs = _numbers(tree.arcs)
        inputs, found = arcs[::4], dict[tuple[str, Tags], None]()
        waiting: list[tuple[int, int, str, Tags]] = [(0, 0, "", ())]
        for _ in range(_MOST_STEPS):
            if not waiting:
                break
            state, read, written, tags = waiting.pop()
            first = states[5 * state + 1]
            stop, free = first + states[5 * state + 2], first + states[5 * state + 3]
            steps = [(arc, read) for arc in range(first, free)]
            while stop > free and inputs[stop - 1] >= FIRST_TAG:
                stop -= 1
                steps.append((stop, read))
            if read < len(labels):
                arc = bisect_left(inputs, labels[read], free, stop)
                while arc < stop and inputs[arc] == labels[read]:
                    steps.append((arc, read + 1))
                    arc += 1
            elif finals[state] < inf:
                found[written, tags] = None
            for arc, reached in steps if len(written) + len(tags) < _MOST_SYMBOLS else ():
                given, output, following = arcs[4 * arc], arcs[4 * arc + 1], arcs[4 * arc + 3]
                tag, letter = max(given, output) - FIRST_TAG, ""
                if 0 < output <= OTHER:
                    letter = word[read : read + 1] if output == OTHER else chr(output)
                own = tags if tag < 0 else (*tags, self.tags[tag])
                waiting.append((following, reached, written + letter, own))
        return sorted(found)


def _numbers(records: Records) -> memoryview:
    """Return the records as one row of integers, which Python indexes far faster than numpy."""
    return memoryview(records.view(np.int32))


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
