"""Runs a grammar's `test` and `reject` lines and its Thrax assertions, lowest level first."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

from cascade.grammar.features import view_of, written_label
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.pattern import Case, Pattern
from cascade.grammar.syntax.checking import syntax_hint
from cascade.grammar.syntax.loading import load_grammar
from cascade.grammar.syntax.writing import directed, format_pattern
from cascade.model.model import Model, labels_of
from cascade.support.errors import InputError, Place
from cascade.support.paths import Paths, as_paths
from cascade.text.tokenizer import split
from cascade.workbench.category import Categories

NO_OUTPUT = "(no match)"
_TIE = 1e-6


@dataclass(frozen=True)
class Check:
    """One case or assertion. Levels count from 1; assertions run before them, at level 0."""

    level: int
    subject: str
    expected: str
    actual: str
    passed: bool
    place: Place | None

    def __str__(self) -> str:
        lines = f"expected: {self.expected}", f"actual:   {self.actual}"
        return "\n    ".join([f"{self.place}: {self.subject}", *lines])


@dataclass(frozen=True)
class GrammarReport:
    """What `check_grammar` found. `str()` gives the report that `cascade test` prints."""

    checks: tuple[Check, ...]
    levels: tuple[tuple[str, ...], ...]
    unreached: tuple[str, ...]

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    def __str__(self) -> str:
        lines = []
        for level, group in groupby(self.checks, lambda check: check.level):
            checks = list(group)
            name = f"level {level} ({' '.join(self.levels[level - 1])})" if level else "assertions"
            lines.append(f"{name}: {_tally(checks)}")
            lines += [f"  FAIL {check}" for check in checks if not check.passed]
        if self.unreached:
            lines += ["no test reaches:", *(f"  {line}" for line in self.unreached)]
        return "\n".join([*lines, f"in all: {_tally(self.checks)}"])


def _tally(checks: Collection[Check]) -> str:
    passed = sum(check.passed for check in checks)
    return f"{passed} passed, {len(checks) - passed} failed"


def check_grammar(
    grammar: Paths,
    *,
    levels: Collection[int] = (),
    categories: Collection[str] = (),
    model: Model | str | Path | None = None,
    indir: str | Path | None = None,
    encoding: str | None = None,
) -> GrammarReport:
    """Run the tests of a grammar, or only those of some levels (from 1) or categories.

    A grammar that stands on a `model` may use its categories.
    """
    if model is None or isinstance(model, Model):
        below = model or Model()
    else:
        from cascade.model.disk.storage import load_model

        below = load_model(model)
    known = labels_of(below) if model else ()
    own = load_grammar(*as_paths(grammar), indir=indir, known_labels=known, encoding=encoding)
    loaded = merge([replace(below.grammar, cases=(), assertions=()), own]) if model else own
    reader = Categories(loaded)
    loaded, own = loaded.both_ways, own.both_ways
    for level in levels:
        if not 1 <= level <= len(loaded.levels):
            raise InputError(f"there is no level {level}: the grammar has {len(loaded.levels)}")
    named = {Categories(loaded).check_label(label) for label in categories}
    chosen = {
        label
        for label, level in loaded.level_of.items()
        if (not levels or level + 1 in levels) and (not named or _category_of(label) in named)
        if label in own.level_of or any(case.label == label for case in own.cases)
    }
    checks = [] if levels or named else list(assertion_checks(loaded))
    reached: set[Place | None] = set()
    for case in sorted(loaded.cases, key=lambda case: loaded.level_of[case.label]):
        if case.label in chosen:
            check, places = run_case(reader, case)
            checks.append(check)
            reached |= places
    shown = tuple(
        tuple(label for label in labels if label in chosen and not view_of(label))
        for labels in loaded.levels
    )
    return GrammarReport(tuple(checks), shown, tuple(_unreached(own, chosen, reached)))


def _category_of(label: str) -> str:
    return view[0] if (view := view_of(label)) else label


def assertion_checks(grammar: Grammar) -> Iterator[Check]:
    for each in grammar.assertions:
        yield Check(0, each.function, each.expected, each.actual, each.passed, each.place)


def run_case(reader: Categories, case: Case) -> tuple[Check, frozenset[Place | None]]:
    """The outcome of a case, and where the patterns that it reached were written."""
    source, level = " ".join(case.source), reader.grammar.both_ways.level_of[case.label] + 1
    reader = reader.backward if case.direction == "backward" else reader
    reading = reader.read(case.label, source)
    actual = reading.outputs[0].text if reading.outputs else NO_OUTPUT
    if case.target is None:
        expected, passed = NO_OUTPUT, not reading.outputs
    else:
        expected = " ".join(case.target)
        passed = bool(reading.outputs) and split(actual) == split(expected)
        if reading.outputs and not passed:
            actual += _rank_of(expected, reader, case.label, source)
        elif not passed and (hint := syntax_hint(reader.grammar, case.label)):
            actual += f"\n    {hint}"
    subject = directed(case.direction, f"@{written_label(case.label)} # {source}")
    check = Check(level, subject, expected, actual, passed, case.place)
    return check, frozenset() if case.target is None else reading.reached


def _rank_of(expected: str, reader: Categories, label: str, source: str) -> str:
    outputs = reader.read(label, source, 20).outputs
    for rank, output in enumerate(outputs, 1):
        if split(output.text) == split(expected):
            if outputs[0].score - output.score < _TIE:
                return "    (a tie: give one of them a lower probability)"
            return f"    (the expected one comes at rank {rank})"
    return ""


def _unreached(grammar: Grammar, labels: set[str], reached: set[Place | None]) -> Iterator[str]:
    """Pattern lines and exports one by one; a lexicon only if none of its entries is reached."""
    entries: Counter[str] = Counter()
    first_of_line: dict[Place | None, Pattern] = {}
    for pattern in grammar.patterns:
        first_of_line.setdefault(pattern.place, pattern)
    for export in grammar.exports:
        if export.label in labels and export.place not in reached:
            yield f"{export.place}: export {export.label}"
    for pattern in first_of_line.values():
        if pattern.label in labels and pattern.place and pattern.place not in reached:
            if pattern.place.file.endswith(".grm"):
                yield f"{pattern.place}: {format_pattern(pattern)}"
            else:
                entries[pattern.place.file] += 1
    touched = {place.file for place in reached if place}
    for file, count in entries.items():
        if file not in touched:
            yield f"{file}: any of its {count} entries"
