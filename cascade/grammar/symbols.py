"""One numbering for everything that a transducer reads: words, categories and sentence ends.

A word never holds a space, and every other symbol does, so no text can be mistaken for one.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from cascade.grammar.pattern import ANY, Either, Pattern, Slot, Symbol
from cascade.support.arrays import Flags
from cascade.text.vocabulary import Vocabulary

EPSILON, WILDCARD, SENTENCE_START, SENTENCE_END = range(4)


def category_symbol(label: str) -> str:
    return f"@ {label}"


def label_of(symbol: str) -> str | None:
    """The label that a symbol stands for, or None for a word."""
    return symbol[2:] if symbol.startswith("@ ") else None


def are_categories(symbols: Sequence[str]) -> Flags:
    """Say of each symbol whether it has a label, far faster than `label_of` would."""
    flags: Flags = np.array(symbols, "U2") == category_symbol("")
    return flags


def new_symbols(words: Iterable[str] = ()) -> Vocabulary:
    """A vocabulary that starts with the four fixed symbols."""
    return Vocabulary([*map(category_symbol, ("<eps>", ANY, "^", "$")), *words])


def encode_source(pattern: Pattern, symbols: Vocabulary) -> list[list[tuple[int, ...]]]:
    """The steps of the pattern's way through its level, each as its alternative input labels."""

    def options(symbol: Symbol) -> list[tuple[int, ...]]:
        if isinstance(symbol, Either):
            return [tuple(map(symbols.add, option)) for option in symbol.options]
        word = category_symbol(symbol.label) if isinstance(symbol, Slot) else symbol
        return [(symbols.add(word),)]

    start: list[tuple[int, ...]] = [(SENTENCE_START,)]
    end: list[tuple[int, ...]] = [(SENTENCE_END,)]
    return [start] * pattern.at_start + list(map(options, pattern.source)) + [end] * pattern.at_end


def encode_target(pattern: Pattern, symbols: Vocabulary) -> list[int]:
    """Word ids, with `-1 - index` for a slot."""
    return [
        -1 - symbol.index if isinstance(symbol, Slot) else symbols.add(str(symbol))
        for symbol in pattern.target
    ]
