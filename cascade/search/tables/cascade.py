"""A cascade ready for parsing: a grammar's levels, with the learned levels on top of them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import exp
from typing import NamedTuple

import numpy as np

from cascade.context.network import Context
from cascade.grammar.fst.exports import Export
from cascade.grammar.grammar import Grammar
from cascade.grammar.packed import derived
from cascade.grammar.pattern import Edit, Pattern, Slot, Symbol
from cascade.grammar.symbols import SENTENCE_END, SENTENCE_START, label_of, new_symbols
from cascade.search.features import GRAMMAR
from cascade.search.tables.alphabet import Alphabet, build_alphabet
from cascade.search.tables.export_matches import ExportReader
from cascade.search.tables.phrases import PhraseTable
from cascade.search.tables.tables import (
    Tables,
    level_tables,
    pattern_rows,
    stack_tables,
    without_levels,
)
from cascade.support.arrays import Ints, Longs
from cascade.text.vocabulary import Vocabulary


class Standing(NamedTuple):
    """Where a written pattern comes from, and what training found out about it."""

    origin: int = GRAMMAR
    uses: float = 0.0
    backward: float | None = None  # None keeps the probability as written
    forward: float = 0.0


@dataclass(frozen=True)
class WrittenRows:
    """A stand-in for each export, with its label and place and empty sides; then the patterns."""

    exported: Sequence[Pattern]
    patterns: Sequence[Pattern]
    order: Ints

    def __len__(self) -> int:
        return len(self.exported) + len(self.order)

    def __getitem__(self, number: int) -> Pattern:
        rank = number - len(self.exported)
        return self.exported[number] if rank < 0 else self.patterns[int(self.order[rank])]

    def __iter__(self) -> Iterator[Pattern]:
        return map(self.__getitem__, range(len(self)))


@dataclass(frozen=True)
class Cascade:
    """`written` holds the rows from `first_written` on; those before are learned."""

    symbols: Vocabulary
    tables: Tables
    alphabet: Alphabet
    written: WrittenRows
    export_reader: ExportReader
    context: Context | None = None

    @property
    def first_written(self) -> int:
        return len(self.tables.patterns) - len(self.written)

    def pattern(self, row: int) -> Pattern:
        """A row as a pattern. That of a learned one is read back from the prefix tree."""
        if row >= self.first_written:
            return self.written[row - self.first_written]
        entry = self.tables.patterns[row]
        path = list(self._path_to(row))[::-1]
        source: list[Symbol] = []
        slots: list[Slot] = []
        for symbol in path:
            if symbol not in (SENTENCE_START, SENTENCE_END):
                word = self.symbols.words[symbol]
                if label := label_of(word):
                    slots.append(Slot(label, len(slots)))
                source.append(slots[-1] if label else word)
        first = entry["first_target"]
        target = [
            self.symbols.words[symbol] if symbol >= 0 else slots[-1 - symbol]
            for symbol in self.tables.targets[first : first + entry["target_length"]].tolist()
        ]
        return Pattern(
            label_of(self.symbols.words[entry["label"]]) or "",
            tuple(source),
            tuple(target),
            min(1.0, float(f"{exp(-entry['backward']):.4g}")),
            SENTENCE_START in path,
            SENTENCE_END in path,
        )

    def _path_to(self, row: int) -> Iterator[int]:
        """The symbols on the way to a pattern, last first."""
        last_arc, arc_into, owner = self._ways_back
        roots = self.tables.levels["root"].tolist()
        state = owner[last_arc[row + 1]]
        while state not in roots:
            yield int(self.tables.arcs["ilabel"][arc_into[state]])
            state = owner[arc_into[state]]

    @cached_property
    def _ways_back(self) -> tuple[Longs, Longs, Longs]:
        states, arcs = self.tables.states, self.tables.arcs
        last_arc = np.zeros(len(self.tables.patterns) + 1, np.int64)
        arc_into = np.zeros(len(states), np.int64)
        last_arc[arcs["olabel"]] = arc_into[arcs["nextstate"]] = np.arange(len(arcs))
        return last_arc, arc_into, np.repeat(np.arange(len(states)), states["arc_count"])


class _AsWritten:
    def __repr__(self) -> str:
        return "as written"

    def __call__(self, written: Pattern | Export) -> Standing:
        return Standing()


_AS_WRITTEN = _AsWritten()


def compile_cascade(
    grammar: Grammar,
    symbols: Vocabulary | None = None,
    *,
    standings: Callable[[Pattern | Export], Standing] = _AS_WRITTEN,
    split: Callable[[str], list[str]] = str.split,
    learned: Tables | None = None,
    learned_edits: Sequence[Edit] = (),
    context: Context | None = None,
) -> Cascade:
    """Compile one transducer for each level. `symbols` is copied, and keeps its numbering.

    `split` makes tokens of what exports write. The repr of `standings` must change with what it
    says, since the levels of a large grammar are compiled only once.
    """
    symbols = symbols.copy() if symbols else new_symbols()
    parts: list[Tables] = []
    exported = [Pattern(export.label, (), (), place=export.place) for export in grammar.exports]
    if exported:
        parts.append(without_levels(*pattern_rows(exported, symbols)))
        _enter_standings(parts[-1], list(map(standings, grammar.exports)))
    inputs = grammar.patterns, grammar.levels, symbols.words, standings
    levels, order, new_words = derived(
        "transducers", inputs, lambda: _compile_levels(grammar, symbols.copy(), standings)
    )
    symbols.extend(new_words)
    tables = stack_tables([*parts, *levels], learned)
    alphabet = build_alphabet(tables, grammar.edits, learned_edits, symbols)
    phrases = PhraseTable(learned, symbols)
    reader = ExportReader(grammar, split, lambda word: phrases.best(word) not in ((), (word,)))
    written = WrittenRows(exported, grammar.patterns, order)
    return Cascade(symbols, tables, alphabet, written, reader, context)


def _compile_levels(
    grammar: Grammar, symbols: Vocabulary, standings: Callable[[Pattern], Standing]
) -> tuple[list[Tables], Ints, list[str]]:
    """The levels, the number in the grammar of each of their patterns, and the new symbols."""
    known, patterns = len(symbols), list(grammar.patterns)
    ranks = list(map(standings, patterns))
    levels: dict[int, list[int]] = {}
    for number, pattern in enumerate(patterns):
        levels.setdefault(grammar.level_of[pattern.label], []).append(number)
    parts, order = [], []
    for _, level in sorted(levels.items()):
        # The parser makes one edge of neighbouring rows with the same label and origin.
        level.sort(key=lambda number: (patterns[number].label, ranks[number].origin))
        parts.append(level_tables([patterns[number] for number in level], symbols))
        _enter_standings(parts[-1], [ranks[number] for number in level])
        order += level
    return parts, np.array(order, np.int32), symbols.words[known:]


def _enter_standings(tables: Tables, standings: Sequence[Standing]) -> None:
    rows = tables.patterns
    rows["origin"] = [standing.origin for standing in standings]
    rows["count"] = [standing.uses for standing in standings]
    rows["forward"] = [standing.forward for standing in standings]
    rows["backward"] = [
        written if standing.backward is None else standing.backward
        for standing, written in zip(standings, rows["backward"].tolist(), strict=True)
    ]
