"""Keeps count of the doubts and the bad lines of a run."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeVar

from cascade.support.errors import InputError
from cascade.support.progress import log
from cascade.translate.translation import Assessment, DoubtKind

Line = TypeVar("Line")
Result = TypeVar("Result")

TITLES: dict[DoubtKind, str] = {
    "carried": "carried over",
    "guessed": "guessed",
    "dropped": "left without a translation",
    "edit": "edited",
    "value": "with an unsure value",
    "ambiguous": "stored with several translations",
    "term": "without a glossary's term",
    "negation": "with an unsure negation",
    "length": "too long",
    "format": "of an unchecked format",
    "engine": "without the engine",
    "agreement": "against a grammar's agreement",
    "forbidden": "with a forbidden word",
}


@dataclass
class Tally:
    """The counts of one run. The first fault ends the run, unless it `keeps_going`."""

    keeps_going: bool = False
    lines: int = 0
    doubtful: int = 0
    faults: int = 0
    kinds: Counter[DoubtKind] = field(default_factory=Counter)

    def count(self, assessment: Assessment) -> None:
        self.lines += 1
        self.doubtful += bool(assessment.doubts)
        self.kinds.update(doubt.kind for doubt in assessment.doubts)

    def fault(self, error: InputError) -> None:
        if not self.keeps_going:
            raise error
        self.faults += 1
        log.warning(str(error))

    def summary(self, unit: str) -> str:
        counts = (
            f"{self.kinds[kind]:,} {title}" for kind, title in TITLES.items() if self.kinds[kind]
        )
        return f"doubts in {self.doubtful:,} of {self.lines:,} {unit}: {', '.join(counts)}"


def each_or_fault(
    work: Callable[[Sequence[Line]], Sequence[Result]], lines: Sequence[Line]
) -> Sequence[Result | InputError]:
    """Run `work` on the lines together or, if one is bad, on each alone to find the bad ones."""
    with suppress(InputError, MemoryError):
        return work(lines)
    results: list[Result | InputError] = []
    for line in lines:
        try:
            results += work([line])
        except InputError as error:
            results.append(InputError(error.cause, error.place))
        except MemoryError:
            results.append(InputError("there is not enough memory for this line; split it"))
    return results
