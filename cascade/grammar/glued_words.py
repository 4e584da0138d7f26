"""Finds the pieces of a word that a source side reads through `@+`, as in `3-year-old`."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Slot, Symbol, words_in
from cascade.grammar.written_words import WrittenWords
from cascade.text.glue import GLUE

LONGEST_WORD, MOST_CUTS = 60, 4


class GluedWords:
    def __init__(self, grammar: Grammar) -> None:
        runs = (run for pattern in grammar.outline for run in _glued_runs(pattern.source))
        self._runs = list(dict.fromkeys(runs))
        labels = {symbol for run in self._runs for symbol in run if isinstance(symbol, Slot)}
        self._fillers = {slot: WrittenWords(grammar.below([slot.label])) for slot in labels}
        self.cuts = lru_cache(1 << 14)(self._cuts_anew)

    def __bool__(self) -> bool:
        return bool(self._runs)

    def _cuts_anew(self, word: str) -> list[tuple[str, ...]]:
        """Each way to cut it, with `GLUE` between the pieces."""
        runs = self._runs if len(word) <= LONGEST_WORD else ()
        cuts = (cut for run in runs for cut in self._cut(word, run))
        return list(dict.fromkeys(islice(cuts, MOST_CUTS)))

    def _cut(self, word: str, run: tuple[Symbol, ...]) -> Iterator[tuple[str, ...]]:
        for end in [len(word)] if len(run) == 1 else range(1, len(word)):
            for head in dict.fromkeys([word[:end], word[:end].lower(), word[:end].capitalize()]):
                fillers = self._fillers[run[0]] if isinstance(run[0], Slot) else None
                if fillers.reads(head) if fillers else head == run[0]:
                    if len(run) == 1:
                        yield (head,)
                    else:
                        yield from ((head, GLUE, *rest) for rest in self._cut(word[end:], run[1:]))
                    break


def _glued_runs(side: tuple[Symbol, ...]) -> Iterator[tuple[Symbol, ...]]:
    """Each row of symbols that are glued together. Its glue may have become optional."""
    joints = [n for n, symbol in enumerate(side) if GLUE in words_in([symbol])]
    for first in joints:
        for last in (n for n in joints if n >= first):
            if all(n in joints for n in range(first, last, 2)) and (last - first) % 2 == 0:
                run = side[first - 1 : last + 2 : 2]
                yield tuple(Slot(s.label, 0) if isinstance(s, Slot) else s for s in run)
