"""What compiling a file gives, and its form as bytes for the cache and between processes."""

import io
import pickle
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from cascade.grammar.fst.labels import Mode
from cascade.grammar.thrax.sources import SourceFile, Spot


class Diagnostic(NamedTuple):
    """A warning. A fatal one is an error, unless its file is merely imported."""

    spot: Spot
    cause: str
    is_fatal: bool = False


class Outcome(NamedTuple):
    """Of an assertion."""

    spot: Spot
    function: str
    expected: str
    actual: str
    passed: bool


class Exported(NamedTuple):
    """`modes` are those of the letters beyond ASCII on each side. `data` is as in `Export`."""

    spot: Spot
    name: str
    mode: Mode
    modes: list[list[Mode]]
    data: bytes


@dataclass
class Findings:
    """All but the exports include the imported files. `files` has each data file's digest."""

    exports: list[Exported] = field(default_factory=list)
    outcomes: list[Outcome] = field(default_factory=list)
    notes: list[Diagnostic] = field(default_factory=list)
    generated: dict[int, str] = field(default_factory=dict)
    files: dict[tuple[SourceFile, str], str] = field(default_factory=dict)


def to_bytes(findings: Findings, source: SourceFile) -> bytes:
    """Pickle the findings. A file is stored as its number in the family, since it may move."""
    numbers = {member: number for number, member in enumerate(source.family)}

    class Pickler(pickle.Pickler):
        def persistent_id(self, value: object) -> int | None:
            return numbers[value] if isinstance(value, SourceFile) else None

    outcomes, notes = [*dict.fromkeys(findings.outcomes)], [*dict.fromkeys(findings.notes)]
    Pickler(body := io.BytesIO()).dump(replace(findings, outcomes=outcomes, notes=notes))
    return body.getvalue()


def from_bytes(data: bytes | memoryview, source: SourceFile) -> Findings:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, number: int) -> SourceFile:
            return source.family[number]

    findings: Findings = Unpickler(io.BytesIO(data)).load()
    return findings
