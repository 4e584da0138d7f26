"""Stops an operation that does not end, and says which it was.

OpenFst cannot be interrupted, so the system ends the whole compiling process. That process
reports each step as it begins, and whoever started it explains the last one.
"""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import astuple
from typing import BinaryIO

from cascade.grammar.thrax.sources import Spot
from cascade.support.errors import InputError
from cascade.support.system import deadline, memory

SECONDS_VARIABLE = "CASCADE_THRAX_SECONDS"
_STATEMENT_SECONDS = 60.0
# These are known to run for ever on the wrong input, and are quick on the right one.
_STEP_SECONDS = dict.fromkeys(["Determinize", "PdtExpand", "RmEpsilon"], 10.0)
_MEMORY_SHARE, _LEAST_MEMORY = 1 / 3, 2 << 30

_NEGATIVE_CYCLE = "look for a repetition with a negative weight"
_FIXES = {
    "Determinize": "only a transducer with one output for each input, and without long delays,"
    " can be determinized; use Optimize",
    "PdtExpand": "its stack must be bounded; compose it with a finite input first",
    "LoadFst": "check that OpenFst opens the file",
    "LoadFstFromFar": "check that OpenFst opens the file",
    "repetition": "lower the bounds, or use * or +",
    **dict.fromkeys(["RmEpsilon", "AssertEqual", "AssertEmpty", "AssertNull"], _NEGATIVE_CYCLE),
    "Optimize": f"{_NEGATIVE_CYCLE}, or optimize smaller parts",
}


class Watch:
    """Limits the time of each statement, and of each step within it."""

    def __init__(self, reports: BinaryIO, seconds: float | None) -> None:
        self.reports = reports
        self.seconds = seconds

    def start_statement(self) -> None:
        deadline.end_after(self.seconds or _STATEMENT_SECONDS)

    @contextmanager
    def step(self, name: str, spot: Spot) -> Iterator[None]:
        import pynini

        self.reports.write(json.dumps({"step": [name, astuple(spot.place)]}).encode() + b"\n")
        self.reports.flush()
        left = deadline.seconds_left()
        allowed = left if self.seconds else min(left, _STEP_SECONDS.get(name, left))
        deadline.end_after(allowed)
        try:
            yield
        except (pynini.FstOpError, pynini.FstArgError, pynini.FstIOError, MemoryError):
            raise InputError(why_stopped(name, is_late=False), spot.place) from None
        deadline.end_after(left - allowed + deadline.seconds_left())


def limit_memory() -> None:
    memory.limit_to_share(_MEMORY_SHARE, _LEAST_MEMORY)


def chosen_seconds() -> float | None:
    """The user's limit for one statement."""
    if not (text := os.environ.get(SECONDS_VARIABLE)):
        return None
    with suppress(ValueError):
        if 0 < float(text) < 1e8:
            return float(text)
    raise InputError(f"{SECONDS_VARIABLE} must be a number of seconds above 0, not {text!r}")


def why_stopped(step: str, is_late: bool) -> str:
    fix = _FIXES.get(step, "make its parts smaller, or put Optimize around them")
    name = step if step[0].isupper() else f"this {step}"
    if is_late:
        return f"{name} did not end and was stopped; {fix} (or raise {SECONDS_VARIABLE})"
    return f"{name} cannot end on this input and was stopped; {fix}"
