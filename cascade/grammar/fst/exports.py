"""A Thrax export as a category: a transducer over characters that reads a span of tokens."""

import hashlib
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import Any

from cascade.grammar.fst.labels import Mode as Mode
from cascade.grammar.fst.labels import encode, generated_names, is_word_table, spell, table_mode
from cascade.grammar.pattern import Direction
from cascade.support.errors import InputError, Place

_FINAL = -2  # no label


@dataclass(frozen=True)
class Export:
    """`data` is the serialized transducer, over standard arcs.

    `mode` says what its labels are, except on a side that carries a symbol table.
    """

    label: str
    data: bytes = field(repr=False)
    mode: Mode = "byte"
    place: Place | None = field(default=None, compare=False)
    direction: Direction = ""

    def __reduce__(self) -> tuple[Any, ...]:
        """Without what it has worked out since."""
        return Export, (self.label, self.data, self.mode, self.place, self.direction)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()[:16]

    @cached_property
    def fst(self) -> Any:
        import pynini

        try:
            fst = pynini.Fst.read_from_string(self.data)
        except (pynini.FstIOError, pynini.FstOpError, MemoryError):
            fst = None
        if fst is None or not fst.copy().set_input_symbols(None).set_output_symbols(None).verify():
            raise InputError(f"the transducer of {self.label} is damaged", self.place)
        return fst.arcsort("ilabel")

    def inverted(self) -> "Export":
        return replace(self, data=self.fst.copy().invert().write_to_string(), direction="")

    def outputs(self, text: str, count: int = 1) -> list[tuple[str, float]]:
        """The best distinct outputs for a text with their costs, cheapest first."""
        labels = self._labels(text)
        if not any(_FINAL in self._moves(state) for state in self._reached(labels)):
            return []
        import pynini

        lattice = self._paths(labels).connect()
        if not lattice.num_states():
            return []
        is_cyclic = lattice.properties(pynini.CYCLIC, True) == pynini.CYCLIC
        if is_cyclic and _has_negative_cycle(lattice):
            cause = f"{self.label} has no best output for {text!r}"
            fix = "take the negative weight out of the repetition that reads nothing"
            raise InputError(f"{cause}, as each has a cheaper one; {fix}", self.place)
        lattice.project("output").rmepsilon()
        paths = pynini.shortestpath(lattice, nshortest=count, unique=True).paths()
        found = []
        while not paths.done():
            labels = [label for label in paths.olabels() if label]
            found.append((self._spell(labels), float(paths.weight())))
            paths.next()
        return sorted(found, key=lambda output: (output[1], output[0]))

    def may_continue(self, text: str, gap: str = " ") -> bool:
        """Whether an input could begin with these tokens and go on with another, after `gap`."""
        return bool(self._reached(self._labels(text + gap)))

    def _reached(self, labels: Sequence[int]) -> Collection[int]:
        """The states after these labels. Most texts fail here, far sooner than in pynini."""
        if not labels:
            return self._starts
        reached = self._first_moves.get(labels[0], ())
        for label in labels[1:] if reached else ():
            reached = {state for start in reached for state in self._moves(start).get(label, ())}
            if not reached:
                break
        return reached

    @cached_property
    def _starts(self) -> list[int]:
        return [start] if (start := self.fst.start()) >= 0 else []

    @cached_property
    def _first_moves(self) -> Mapping[int, Collection[int]]:
        return self._moves(self._starts[0]) if self._starts else {}

    def _paths(self, labels: Sequence[int]) -> Any:
        """Those that read the labels, finished or not."""
        import pynini

        chain = pynini.Fst()
        chain.add_states(len(labels) + 1)
        chain.set_start(0).set_final(len(labels))
        for state, label in enumerate(labels):
            chain.add_arc(state, pynini.Arc(label, label, 0, state + 1))
        return pynini.compose(chain, self.fst)

    def _moves(self, start: int) -> dict[int, set[int]]:
        """Where each input label leads from a state, after any arcs that read nothing.

        `_FINAL` is among them if the input may end there.
        """
        if start not in self._known_moves:
            moves: dict[int, set[int]] = {}
            waiting, seen = [start], {start}
            while waiting:
                if float(self.fst.final(state := waiting.pop())) < inf:
                    moves[_FINAL] = set()
                for arc in self.fst.arcs(state):
                    if arc.ilabel:
                        moves.setdefault(arc.ilabel, set()).add(arc.nextstate)
                    elif arc.nextstate not in seen:
                        seen.add(arc.nextstate)
                        waiting.append(arc.nextstate)
            self._known_moves[start] = moves
        return self._known_moves[start]

    @cached_property
    def _known_moves(self) -> dict[int, dict[int, set[int]]]:
        return {}

    @cached_property
    def _input(self) -> tuple[Any, Mode | None]:
        """The symbol table, and the mode unless it reads words."""
        table = self.fst.input_symbols()
        return table, None if is_word_table(table) else table_mode(table) or self.mode

    def _labels(self, text: str) -> list[int]:
        table, mode = self._input
        if mode is None:
            return [table.find(word) or -1 for word in text.split()]
        if "[" not in text:
            return encode(text, mode)
        symbols = {f"[{name}]": [label] for label, name in generated_names(table).items()}
        pieces = re.split(r"(\[[^\s\[\]]+\])", text)
        return [label for piece in pieces for label in symbols.get(piece) or encode(piece, mode)]

    def _spell(self, labels: list[int]) -> str:
        table = self.fst.output_symbols()
        if is_word_table(table):
            return " ".join(table.find(label) or f"[{label}]" for label in labels)
        return spell(labels, table_mode(table) or self.mode, self._generated)

    @cached_property
    def _generated(self) -> dict[int, str]:
        return generated_names(self.fst.output_symbols())


def _has_negative_cycle(fst: Any) -> bool:
    """Bellman and Ford: without such a cycle, costs stop falling within a round for each state."""
    arcs = [(s, arc.nextstate, float(arc.weight)) for s in fst.states() for arc in fst.arcs(s)]
    costs = [0.0] * fst.num_states()
    for _ in range(len(costs) + 1):
        has_fallen = False
        for state, following, weight in arcs:
            if costs[state] + weight < costs[following] - 1e-7:
                costs[following], has_fallen = costs[state] + weight, True
        if not has_fallen:
            return False
    return True
