"""Compiles a grammar's patterns into tables: a tree for each level, and one for each large lexicon.

The parser walks all trees side by side, so a lexicon need not be compiled again with its level.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from cascade.grammar.fst.exports import Export
from cascade.grammar.grammar import Grammar
from cascade.grammar.packed import derived, is_lexicon, joined, parts_of
from cascade.grammar.pattern import Pattern
from cascade.search.features import GRAMMAR
from cascade.search.tables.tables import Tables, level_tables, pattern_rows, without_levels
from cascade.support.arrays import Ints
from cascade.support.sequences import LazySequence
from cascade.text.vocabulary import Vocabulary


class Standing(NamedTuple):
    """A grammar pattern's origin, with its count and its re-estimated costs from training."""

    origin: int = GRAMMAR
    uses: float = 0.0
    backward: float | None = None  # None keeps the probability as written
    forward: float = 0.0


# Large grammars are cached by the repr of this function, which must change with its results.
Standings = Callable[[Pattern | Export], Standing]


class _AsWritten:
    def __repr__(self) -> str:
        return "as written"

    def __call__(self, written: Pattern | Export) -> Standing:
        return Standing()


AS_WRITTEN = _AsWritten()


@dataclass(frozen=True, eq=False)
class WrittenRows(LazySequence[Pattern]):
    """The grammar's rows: first a stand-in with empty sides for each export, then the patterns."""

    exported: Sequence[Pattern]
    patterns: Sequence[Pattern]
    order: Ints

    def __len__(self) -> int:
        return len(self.exported) + len(self.order)

    def _at(self, number: int) -> Pattern:
        rank = number - len(self.exported)
        return self.exported[number] if rank < 0 else self.patterns[int(self.order[rank])]


def compile_written(
    grammar: Grammar, symbols: Vocabulary, standings: Standings
) -> tuple[WrittenRows, list[Tables]]:
    """Return the grammar's rows and the tables of its trees. New words are added to `symbols`."""
    lexicons = list(filter(is_lexicon, parts_of(grammar.patterns)))
    rest = joined(part for part in parts_of(grammar.patterns) if not is_lexicon(part))
    trees: list[Tables] = []
    orders = [np.zeros(0, np.int32)]

    def add(patterns: Sequence[Pattern], level_of: dict[str, int]) -> None:
        inputs = patterns, level_of, symbols.words, standings
        make = partial(_trees, patterns, level_of, symbols, standings)
        own, order, new_words = derived("trees", inputs, make)
        symbols.extend(new_words)
        trees.extend(own)
        orders.append(order + sum(map(len, orders)))

    # The lexicons come first, so that their words' ids do not depend on the rest of the grammar.
    for lexicon in lexicons:
        add(lexicon, {})
    exported = [Pattern(export.label, (), (), place=export.place) for export in grammar.exports]
    if exported:
        trees.insert(0, without_levels(*pattern_rows(exported, symbols)))
        _enter_standings(trees[0], list(map(standings, grammar.exports)))
    if rest:
        add(rest, grammar.level_of)
    return WrittenRows(exported, joined([*lexicons, rest]), np.concatenate(orders)), trees


def _trees(
    given: Sequence[Pattern], level_of: dict[str, int], known: Vocabulary, standings: Standings
) -> tuple[list[Tables], Ints, list[str]]:
    """Return a tree for each level, the index in `given` of each row, and the new symbols."""
    patterns, symbols = list(given), known.copy()
    ranks = list(map(standings, patterns))
    levels: dict[int, list[int]] = {}
    for number, pattern in enumerate(patterns):
        levels.setdefault(level_of.get(pattern.label, 0), []).append(number)
    trees, order = [], []
    for _, level in sorted(levels.items()):
        # The parser makes one edge of neighbouring rows with the same label and origin.
        level.sort(key=lambda number: (patterns[number].label, ranks[number].origin))
        trees.append(level_tables([patterns[number] for number in level], symbols))
        _enter_standings(trees[-1], [ranks[number] for number in level])
        order += level
    return trees, np.array(order, np.int32), symbols.words[len(known) :]


def _enter_standings(tables: Tables, standings: Sequence[Standing]) -> None:
    rows = tables.patterns
    rows["origin"] = [standing.origin for standing in standings]
    rows["count"] = [standing.uses for standing in standings]
    rows["forward"] = [standing.forward for standing in standings]
    rows["backward"] = [
        written if standing.backward is None else standing.backward
        for standing, written in zip(standings, rows["backward"].tolist(), strict=True)
    ]
