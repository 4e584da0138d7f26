"""The weights and language models of a search, and a first guess at a target side's cost."""

from typing import NamedTuple

from cascade.lm.automaton import EMPTY_HISTORY, SKIPPED, Automata, step
from cascade.search.features import FIRST_LANGUAGE_MODEL, Account
from cascade.support.arrays import Ints
from cascade.support.compiled import inline


class Scorer(NamedTuple):
    """The weights and language models. `word_ids[symbol, model]` is a symbol's id in a model.

    Each thread has its own scorer, because the last rows hold the current batch's new words.
    """

    account: Account
    automata: Automata
    word_ids: Ints


@inline
def cost_out_of_context(targets: Ints, scorer: Scorer) -> float:
    """Return the weighted language model cost of a target side without any surrounding words."""
    total = 0.0
    for model in range(len(scorer.automata.heads)):
        state = EMPTY_HISTORY
        for symbol in targets:
            if symbol < 0:
                state = EMPTY_HISTORY
            elif scorer.word_ids[symbol, model] != SKIPPED:
                cost, state = step(scorer.automata, model, state, scorer.word_ids[symbol, model])
                total += scorer.account.weights[FIRST_LANGUAGE_MODEL + model] * cost
    return total
