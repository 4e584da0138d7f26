"""A cascade ready for parsing: a grammar's levels, with the learned levels on top of them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import exp

import numpy as np

from cascade.context.network import Context
from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Edit, Pattern, Slot, Symbol
from cascade.grammar.symbols import SENTENCE_END, SENTENCE_START, label_of, new_symbols
from cascade.search.tables.alphabet import Alphabet, build_alphabet
from cascade.search.tables.export_matches import ExportReader
from cascade.search.tables.phrases import PhraseTable
from cascade.search.tables.tables import Tables, stack_tables
from cascade.search.tables.written import AS_WRITTEN, Standings, WrittenRows, compile_written
from cascade.support.arrays import Longs
from cascade.text.vocabulary import Vocabulary


@dataclass(frozen=True)
class Cascade:
    """A compiled cascade. Rows before `first_written` are learned; the rest are `written`."""

    symbols: Vocabulary
    tables: Tables
    alphabet: Alphabet
    written: WrittenRows
    export_reader: ExportReader
    context: Context | None = None
    corpora: Mapping[str, str] = field(default_factory=dict)  # a background's name by its label

    @property
    def first_written(self) -> int:
        return len(self.tables.patterns) - len(self.written)

    def pattern(self, row: int) -> Pattern:
        """Return the pattern of a row. A learned pattern is read back from the prefix tree."""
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
        """Yield the source symbols of a learned pattern, from last to first."""
        last_arc, arc_into, owner = self._back_pointers
        roots = self.tables.levels["root"].tolist()
        state = owner[last_arc[row + 1]]
        while state not in roots:
            yield int(self.tables.arcs["ilabel"][arc_into[state]])
            state = owner[arc_into[state]]

    @cached_property
    def _back_pointers(self) -> tuple[Longs, Longs, Longs]:
        states, arcs = self.tables.states, self.tables.arcs
        last_arc = np.zeros(len(self.tables.patterns) + 1, np.int64)
        arc_into = np.zeros(len(states), np.int64)
        last_arc[arcs["olabel"]] = arc_into[arcs["nextstate"]] = np.arange(len(arcs))
        return last_arc, arc_into, np.repeat(np.arange(len(states)), states["arc_count"])


def compile_cascade(
    grammar: Grammar,
    symbols: Vocabulary | None = None,
    *,
    standings: Standings = AS_WRITTEN,
    split: Callable[[str], list[str]] = str.split,
    learned: Tables | None = None,
    learned_edits: Sequence[Edit] = (),
    context: Context | None = None,
) -> Cascade:
    """Compile one transducer for each level. `symbols` is copied, and keeps its numbering.

    `split` tokenizes the output of Thrax exports.
    """
    symbols = symbols.copy() if symbols else new_symbols()
    written, parts = compile_written(grammar, symbols, standings)
    tables = stack_tables(parts, learned)
    alphabet = build_alphabet(tables, grammar.edits, learned_edits, symbols)
    phrases = PhraseTable(learned, symbols)
    reader = ExportReader(grammar, split, lambda word: phrases.best(word) not in ((), (word,)))
    return Cascade(symbols, tables, alphabet, written, reader, context)
