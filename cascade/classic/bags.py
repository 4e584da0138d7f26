"""Bag generation: the order of a line's words that a language model finds most probable.

A partial order matters only by the words that it has used and the model's state. So the search
keeps the best for each of those, which is exact. On a long line it keeps only a beam of them.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from cascade.lm.automaton import Automata, LanguageModel, step
from cascade.lm.compiling import compile_ngrams
from cascade.lm.ngrams import END
from cascade.lm.text_model import NgramModel
from cascade.support.arrays import Doubles, Longs
from cascade.support.compiled import compiled
from cascade.support.parallel.shards import run_in_order
from cascade.text.conventions import Conventions
from cascade.text.vocabulary import Sentences

LONGEST_EXACT = 14
_WIDEST_BEAM, _WORK = 2000, 5_000_000  # partial orders, and steps for one line


def unscramble(
    lines: Iterable[str], model: NgramModel, *, jobs: int | None = None
) -> Iterator[str]:
    """Each line's words in their most probable order: exactly for up to 14 words.

    Words are what white space separates, and they come out as they were written.
    """
    return run_in_order(partial(_in_order, compile_ngrams(model._ngrams), model._text), lines, jobs)


def _in_order(lm: LanguageModel, text: Conventions, line: str) -> str:
    bag = Counter(sorted(line.split()))  # sorted, so that the order given does not break a tie
    words = list(bag)
    tokens = Sentences.of([lm.word_ids(_tokens(word, lm, text)).tolist() for word in words])
    return " ".join(words[n] for n in _best_order(lm.automata, tokens, list(bag.values())))


def _tokens(word: str, lm: LanguageModel, text: Conventions) -> list[str]:
    """A word that the model does not know as it stands may have a capital, or a mark on it."""
    known = lm.vocabulary.ids
    if word in known or text.verbatim_text:
        return [word]
    return [token if token in known else token.lower() for token in text.split_word(word)]


def _best_order(lm: Automata, tokens: Sentences, counts: Sequence[int]) -> list[int]:
    length = sum(counts)
    beam = None if length <= LONGEST_EXACT else min(_WORK // length**2 + 1, _WIDEST_BEAM)
    # The words used, as one number: exact on a short line, and else a hash.
    units = np.cumprod([1, *(count + 1 for count in counts)])[:-1]
    if beam:
        units = np.random.default_rng(0).integers(1 << 62, size=len(counts))
    # A beam compares orders that have used different words, so it counts what those cost alone.
    alone = np.array([lm.arcs["cost"][tokens.row(n)].sum() for n in range(tokens.size)], float)
    left, used = np.array([counts], np.int32), np.zeros(1, np.int64)
    states, costs, trail = lm.heads["start"][:1].copy(), np.zeros(1), []
    for _ in range(length):
        parents, words = np.nonzero(left)
        states, used = states[parents], used[parents] + units[words]
        costs = costs[parents] - alone[words]
        _add_words(lm, tokens, words, states, costs)
        kept = _best_of_each(used, states, costs, beam)
        states, costs, used, left = states[kept], costs[kept], used[kept], left[parents[kept]]
        left[np.arange(len(kept)), words[kept]] -= 1
        trail.append((parents[kept], words[kept]))
    _add_words(lm, Sentences.of([[END]]), np.zeros(len(costs), np.int64), states, costs)
    order, last = [], costs.argmin()
    for parents, words in reversed(trail):
        order.append(int(words[last]))
        last = parents[last]
    return order[::-1]


def _best_of_each(used: Longs, states: Longs, costs: Doubles, beam: int | None) -> Longs:
    order = np.argsort(costs, kind="stable")[: beam and 4 * beam]
    order = order[np.lexsort((states[order], used[order]))]
    order = order[np.append(True, (np.diff(used[order]) != 0) | (np.diff(states[order]) != 0))]
    best: Longs = order[np.argsort(costs[order], kind="stable")[:beam]] if beam else order
    return best


@compiled
def _add_words(
    lm: Automata, tokens: Sentences, words: Longs, states: Longs, costs: Doubles
) -> None:
    for row in range(len(words)):
        for token in tokens.words[tokens.offsets[words[row]] : tokens.offsets[words[row] + 1]]:
            cost, states[row] = step(lm, 0, states[row], token)
            costs[row] += cost
