"""Turns lattices, with their constraints and offers, into the arrays that the parser reads."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cascade.grammar.symbols import category_symbol
from cascade.lm.markup import ngram_word
from cascade.search.constraints import MARK, NO_CONSTRAINTS, Constraints
from cascade.search.lattice import Arc
from cascade.search.offers import Offer, Opening, offer_rows
from cascade.search.parse.chart import EXPORT_MATCH, LATTICE_ARC, OFFER
from cascade.search.passes import Batch
from cascade.search.tables.cascade import Cascade
from cascade.search.tables.export_matches import ExportMatch
from cascade.support.arrays import Doubles, Ints, Records
from cascade.text.glue import GLUE


class Task(NamedTuple):
    """A lattice to search, with its constraints and the edges that are offered for it."""

    arcs: Sequence[Arc]
    constraints: Constraints = NO_CONSTRAINTS
    offers: Sequence[Offer] = ()


class Encoder:
    """Encodes one batch. Words that the cascade lacks are numbered after its last symbol."""

    def __init__(self, cascade: Cascade, offer_features: Sequence[str] = ()) -> None:
        self._cascade = cascade
        self._column_of = {name: column for column, name in enumerate(offer_features)}
        self.new_words: dict[str, int] = {}
        self.exported: list[ExportMatch] = []

    def symbol(self, word: str) -> int:
        symbols = self._cascade.symbols
        known = symbols.ids.get(word)
        if known is not None:
            return known
        return self.new_words.setdefault(word, len(symbols) + len(self.new_words))

    def spell(self, symbols: Ints) -> list[str]:
        known, new = self._cascade.symbols.words, list(self.new_words)
        size = len(known)
        return [
            known[symbol] if symbol < size else new[symbol - size] for symbol in symbols.tolist()
        ]

    def batch(self, tasks: Sequence[Task]) -> Batch:
        """Encode the lattices as symbol ids, together with the matches of the Thrax exports."""
        cascade, symbol = self._cascade, self.symbol
        known, id_of = len(cascade.symbols), cascade.symbols.ids.get
        rows: list[tuple[float, int, int, int, int, bool, bool]] = []
        offered: list[tuple[float, ...]] = []
        marks: list[tuple[int, ...]] = []
        starts, symbols = [(0, 0, 0, 0)], list[int]()
        for arcs, constraints, offers in tasks:
            for start, end, word, cost, guess in arcs:
                own = id_of(word) or symbol(word)
                seen_as = own if own < known else self._stand_in(word, own)
                rows.append((cost, start, end, own, seen_as, not guess, word == GLUE))
            self.exported += cascade.export_reader.matches(arcs)
            if offers:
                offered += offer_rows(offers, symbol, symbols)
                self._open_categories(offers)
            marks += constraints.marks(symbol)
            starts.append((len(rows), len(self.exported), len(offered), len(marks)))
        return Batch(
            np.array(rows, LATTICE_ARC),
            self._export_rows(symbols),
            np.array(offered, OFFER),
            self._offer_values([offer for task in tasks for offer in task.offers]),
            np.array(symbols, np.int32),
            np.array(marks, MARK),
            np.array(starts),
        )

    def _offer_values(self, offers: Sequence[Offer]) -> Doubles:
        values = np.zeros((len(offers), len(self._column_of)))
        for row, offer in enumerate(offers):
            for name, value in offer.features:
                values[row, self._column_of[name]] = value
        return values

    def _open_categories(self, offers: Sequence[Offer]) -> None:
        """Make the parser build nodes for the categories that the offers' slots ask for."""
        labels = {
            part.label for each in offers for part in each.source if isinstance(part, Opening)
        }
        for label in labels:
            self._cascade.alphabet.roles["fills_slots"][self.symbol(category_symbol(label))] = True

    def _stand_in(self, word: str, symbol: int) -> int:
        """Return the symbol that the context networks see, to which all placeholders are alike."""
        return self._cascade.symbols.ids.get(ngram_word(word), symbol)

    def _export_rows(self, symbols: list[int]) -> Records:
        rows = []
        for start, end, export, source, target, cost, lattice_cost in self.exported:
            sizes = len(source), self._cascade.first_written + export, len(symbols), len(target)
            rows.append((cost, lattice_cost, start, end, *sizes))
            symbols += map(self.symbol, target)
        return np.array(rows, EXPORT_MATCH)
