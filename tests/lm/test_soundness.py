"""The check of a stored language model's rows."""

import numpy as np
import pytest

from cascade.lm.automaton import ARC, HEAD, STATE, Automata, LanguageModel, is_sound
from cascade.lm.ngrams import END
from cascade.text.vocabulary import Vocabulary

WORDS = END + 1


@pytest.mark.parametrize(
    ("table", "field", "row", "value"),
    [
        ("arcs", "next", 0, -1),
        ("arcs", "next", -1, 2),
        ("arcs", "cost", -1, np.nan),
        ("arcs", "cost", 0, -np.inf),
        ("arcs", "state", -1, 1),  # The hash table has no free slot.
        ("states", "backoff", 0, np.inf),
        ("states", "backoff", 1, np.nan),
        ("states", "suffix", 1, 1),
        ("states", "suffix", 1, -1),
    ],
)
def test_one_bad_number_is_found(table, field, row, value):
    heads = np.array([(0, WORDS, 1, 0, 2, 1, END)], HEAD)
    automata = Automata(np.zeros(WORDS + 1, ARC), np.zeros(2, STATE), heads)
    model = LanguageModel(Vocabulary(map(str, range(WORDS))), automata)
    assert is_sound(model)
    getattr(automata, table)[field][row] = value
    assert not is_sound(model)
