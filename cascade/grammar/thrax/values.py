"""What a Thrax expression gives, and the context in which operators and functions make it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pynini

from cascade.grammar.fst import labels
from cascade.grammar.fst.labels import Fst, Mode, SymbolTable
from cascade.grammar.thrax.results import Diagnostic, Findings
from cascade.grammar.thrax.sources import Spot, file_digest, find_file
from cascade.support.errors import InputError

# In the place of a flaw, for a transducer that is empty on purpose.
INTENDED = "intended"
MIXED = (
    "byte and utf8 strings with letters beyond ASCII are mixed; "
    "put .utf8 after all such strings (and utf8, utf8 in StringFile), or after none"
)


class Side(NamedTuple):
    """How one side was spelled: the modes of its letters beyond ASCII, or its table of words."""

    modes: frozenset[Mode] = frozenset()
    table: SymbolTable | None = None

    @property
    def mode(self) -> Mode:
        return "utf8" if "utf8" in self.modes else "byte"


@dataclass(frozen=True)
class Transducer:
    """`fst` has no symbol tables and is never changed. `flaw` is the first likely mistake in it."""

    fst: Fst
    input: Side = field(default_factory=Side)
    output: Side = field(default_factory=Side)
    flaw: Diagnostic | None = None


# A single-quoted text is a `str`.
Value = Transducer | str | pynini.SymbolTable


@dataclass(frozen=True)
class CallSite:
    """Where an operation was written, and what the compilation of its file has found so far."""

    spot: Spot
    findings: Findings
    encoding: str | None

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.spot.place)

    def warn(self, cause: str, is_fatal: bool = False) -> None:
        if (note := Diagnostic(self.spot, cause, is_fatal)) not in self.findings.notes:
            self.findings.notes.append(note)

    def data_file(self, name: str) -> Path:
        """Find a file, and note that the result depends on it."""
        path = find_file(name, self.spot.source.folders, self.spot.place)
        self.findings.files[self.spot.source, name] = file_digest(path)
        return path

    def generate(self, name: str) -> int:
        """The label of a generated `[symbol]`."""
        label = labels.generated_label(name)
        if (other := self.findings.generated.setdefault(label, name)) != name:
            raise self.error(f"[{name}] and [{other}] happen to get one label; rename one of them")
        return label

    def spell(self, path: Iterable[int], side: Side) -> str:
        if side.table is not None:
            return " ".join(side.table.find(label) or f"[{label}]" for label in path)
        return labels.spell(path, side.mode, self.findings.generated)

    def join(self, sides: Iterable[Side]) -> Side:
        """The side that holds all of these. Warns if that is where the modes get mixed."""
        parts = list(sides)
        modes = frozenset(mode for part in parts for mode in part.modes)
        if len(modes) > 1 and all(len(part.modes) < 2 for part in parts):
            self.warn(MIXED)
        return Side(modes, next((part.table for part in parts if part.table is not None), None))


def is_empty(fst: Fst) -> bool:
    return bool(fst.start() < 0 or not fst.copy().connect().num_states())


def has(fst: Fst, properties: int) -> bool:
    return bool(fst.properties(properties, True) == properties)


def unpack(fst: Fst, context: CallSite) -> Transducer:
    """A stored transducer, whose tables tell what its sides are."""
    sides, renumbered = [], []
    for table in (fst.input_symbols(), fst.output_symbols()):
        mode = labels.table_mode(table)
        words = table.copy() if labels.is_word_table(table) else None
        sides.append(Side(frozenset([mode] if mode else []), words))
        names = labels.generated_names(table).items()
        generated = ((old, name) for old, name in names if name not in labels.BOUNDARIES)
        renumbered.append([(old, context.generate(name)) for old, name in generated])
    bare = fst.copy().set_input_symbols(None).set_output_symbols(None)
    if any(renumbered):
        bare.relabel_pairs(*renumbered)
    return Transducer(bare, sides[0], sides[1])
