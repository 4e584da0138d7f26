"""Queries n-gram models as automata with back-off arcs.

A state is one number, which stands for the longest suffix of the history that still matters.
Several models share one set of arrays, so that compiled code can take any number of them.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from math import inf
from typing import NamedTuple

import numpy as np

from cascade.lm.ngrams import END, UNKNOWN
from cascade.support.arrays import Floats, Ints, Records
from cascade.support.compiled import compiled, inline, wide
from cascade.support.hashing import HASH_FACTOR
from cascade.support.memory.mapping import joined
from cascade.text.vocabulary import Vocabulary

ARC = np.dtype([("state", "i4"), ("word", "i4"), ("cost", "f4"), ("next", "i4")])
STATE = np.dtype([("backoff", "f4"), ("suffix", "i4"), ("depth", "i4")])
# A model has one unigram arc for each of its `words`, then a hash table of `slots` for the rest.
HEAD = np.dtype(
    [(n, "i8") for n in ("first_arc", "words", "slots", "first_state", "order", "start", "end")]
)
EMPTY_HISTORY = 0
SKIPPED = -1  # The models skip a token that has this in place of a word id.


class Automata(NamedTuple):
    arcs: Records
    states: Records
    heads: Records


@inline
def home_slot(state: int, word: int, slots: int) -> int:
    return (((state << 32 | word) * HASH_FACTOR >> 32) & 0xFFFFFFFF) * slots >> 32


@inline
def step(automata: Automata, model: int, state: int, word: int) -> tuple[float, int]:
    """Return the cost -ln p of a word in a state, and the next state."""
    head = automata.heads[model]
    table = head.first_arc + head.words
    cost = 0.0
    while state != EMPTY_HISTORY:
        slot = home_slot(state, word, head.slots)
        while automata.arcs[table + slot].state != EMPTY_HISTORY:
            arc = automata.arcs[table + slot]
            if arc.state == state and arc.word == word:
                return cost + arc.cost, wide(arc.next)
            slot = slot + 1 if slot + 1 < head.slots else 0
        row = automata.states[head.first_state + state]
        cost, state = cost + row.backoff, row.suffix
    arc = automata.arcs[head.first_arc + word]
    return cost + arc.cost, wide(arc.next)


@inline
def depth(automata: Automata, model: int, state: int) -> int:
    """Return how many words of history a state remembers."""
    words: int = automata.states[automata.heads[model].first_state + state].depth
    return words


@compiled
def _walk(automata: Automata, words: Ints, costs: Floats) -> None:
    """Fill `costs` with -ln p of each word, given the words before it."""
    state = automata.heads[0].start
    for position in range(len(words)):
        costs[position], state = step(automata, 0, state, words[position])


@dataclass(frozen=True)
class LanguageModel:
    vocabulary: Vocabulary
    automata: Automata
    class_of: Mapping[str, str] | None = None  # if the n-grams are of word classes

    @property
    def order(self) -> int:
        return int(self.automata.heads[0]["order"])

    def word_ids(self, words: Iterable[str]) -> Ints:
        if self.class_of is not None:
            words = map(self.class_of.get, words, repeat(""))
        return np.fromiter(map(self.vocabulary.ids.get, words, repeat(UNKNOWN)), np.int32)

    def word_costs(self, sentence: Sequence[str]) -> Floats:
        """Return -ln p of each word, and of the sentence's end."""
        costs = np.empty(len(sentence) + 1, np.float32)
        _walk(self.automata, np.append(self.word_ids(sentence), np.int32(END)), costs)
        return costs

    def cost(self, sentence: Sequence[str]) -> float:
        return float(self.word_costs(sentence).sum(dtype=np.float64))


def stack(models: Sequence[LanguageModel]) -> Automata:
    """Join the models into one set of arrays, without copying those that are mapped from files."""
    if len(models) == 1:
        return models[0].automata
    if not models:
        return Automata(*(np.zeros(0, dtype) for dtype in (ARC, STATE, HEAD)))
    heads = np.concatenate([model.automata.heads for model in models])
    arcs, heads["first_arc"] = joined([model.automata.arcs for model in models], gaps=True)
    states, heads["first_state"] = joined([model.automata.states for model in models], gaps=True)
    return Automata(arcs, states, heads)


def is_sound(model: LanguageModel) -> bool:
    """Return whether `step` stays within the arrays and terminates, for any state and word."""
    arcs, states, heads = model.automata
    shapes = [(array.dtype, array.ndim) for array in model.automata]
    if shapes != [(ARC, 1), (STATE, 1), (HEAD, 1)] or len(heads) != 1:
        return False
    first_arc, words, slots, first_state, order, start, end = heads[0].tolist()
    return bool(
        (first_arc, first_state, end, words + slots) == (0, 0, END, len(arcs))
        and END < words == len(model.vocabulary)
        and 0 < order < 100
        and 0 <= start < len(states)
        and _are_sound_rows(arcs, states, words)
    )


@compiled
def _are_sound_rows(arcs: Records, states: Records, words: int) -> bool:
    """Every cost is finite, every history backs off to an earlier one, and a slot is free."""
    has_free_slot = False
    for number in range(len(arcs)):
        arc = arcs[number]
        if not (0 <= arc.next < len(states) and abs(arc.cost) < inf):
            return False
        has_free_slot |= (number >= words) & (arc.state == EMPTY_HISTORY)
    for number in range(len(states)):
        state = states[number]
        if not (abs(state.backoff) < inf and (number == 0 or 0 <= state.suffix < number)):
            return False
    return has_free_slot
