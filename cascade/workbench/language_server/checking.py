"""Loads a grammar from unsaved texts and runs its tests, reporting as it goes."""

import functools
import logging
import os
import re
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from cascade.formats.streams.reading import read_text
from cascade.grammar.fst.exports import Export
from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Case
from cascade.grammar.syntax.loading import load_unsaved
from cascade.support.errors import InputError, Place
from cascade.support.progress import log
from cascade.workbench.category import Categories
from cascade.workbench.language_server.index import Index
from cascade.workbench.language_server.reports import Job, Problem, Report
from cascade.workbench.language_server.text import Text
from cascade.workbench.testing import Check, assertion_checks, run_case

_MOST_ERRORS = 20
_MOST_ANSWERS = 25_000  # that each method of an export remembers


def check(job: Job, before_tests: Callable[[], None]) -> Iterator[Report | None]:
    """Each report holds all that is known so far. A None is only a chance to stop."""
    problems: list[Problem] = []
    grammar = yield from _load(job, problems)
    if grammar is None:
        yield Report(problems, stage="done")
        return
    levels = {label: level + 1 for label, level in grammar.both_ways.level_of.items()}
    problems += (_failure(each) for each in assertion_checks(grammar) if not each.passed)
    cases: dict[str, list[Case]] = {}
    for case in grammar.cases:
        cases.setdefault(os.path.realpath(case.place.file if case.place else ""), []).append(case)
    if cases:
        yield Report(problems, levels, [*cases], "warming")
        before_tests()
        yield Report(problems, levels, [*cases], "testing")
    forward, backward = (
        tuple(_Remembering(**_fields_of(export)) for export in own)
        for own in (grammar.exports, grammar.backward_exports)
    )
    reader = Categories(replace(grammar, exports=forward, backward_exports=backward))
    for file in sorted(cases, key=lambda file: file != job.edited):
        for case in cases.pop(file):
            yield None
            try:
                if not (outcome := run_case(reader, case)[0]).passed:
                    problems.append(_failure(outcome))
            except InputError as error:
                problems.append(_problem("test", error.cause, case.place))
        if cases:
            yield Report(problems, levels, [*cases], "testing")
    yield Report(problems, levels, stage="done")


def _load(job: Job, problems: list[Problem]) -> Generator[Report, None, Grammar | None]:
    """The loader stops at an error, so it is run again without that line, to find the others."""
    texts, known = dict(job.texts), set[str]()
    for errors in range(_MOST_ERRORS):
        try:
            with _warnings_into(problems):
                grammar = load_unsaved([*map(Path, job.members)], texts, job.indir, known)
            return None if errors else grammar
        except InputError as error:
            problems.append(problem := _problem("error", error.cause, error.place))
        if not _leave_out(problem, texts, known):
            break
        yield Report(problems)
    return None


def _leave_out(problem: Problem, texts: dict[str, str], known: set[str]) -> bool:
    """Blank a line that nothing but its label depends on, if the problem lies in such a one."""
    if not (problem.line and problem.file.endswith(".grm")):
        return False
    try:
        index = Index(text := Text(texts.get(problem.file) or read_text(problem.file)))
    except InputError:
        return False
    spans = [each for each in index.statements if text.line_at(each.start) < problem.line]
    if not spans or (span := spans[-1]).is_thrax or span.kind == "include":
        return False
    # A line with features may be all that gives another line's demand its value.
    if "[" in index.written(span) or text.line_at(span.start) != problem.line - 1:
        return False
    known.update(each.name for each in index.definitions("label") if each.statement == span)
    blank = re.sub(".", " ", text.content[span.start : span.end])
    texts[problem.file] = text.content[: span.start] + blank + text.content[span.end :]
    return True


@contextmanager
def _warnings_into(problems: list[Problem]) -> Iterator[None]:
    def keep(record: logging.LogRecord) -> bool:
        said = record.args[0] if isinstance(record.args, tuple) and record.args else None
        if not isinstance(said, InputError):
            return True
        problems.append(_problem("warning", said.cause, said.place))
        return False

    log.addFilter(keep)
    try:
        yield
    finally:
        log.removeFilter(keep)


def _failure(outcome: Check) -> Problem:
    # On one line, as many editors show only the first beside the text.
    message = f"expected: {outcome.expected}; actual: {outcome.actual}"
    return _problem("test", message, outcome.place)


def _problem(kind: str, message: str, place: Place | None) -> Problem:
    if place is None:
        return Problem(kind, message)
    return Problem(kind, message, os.path.realpath(place.file), place.line, place.column)


def _fields_of(export: Export) -> dict[str, Any]:
    return {field.name: getattr(export, field.name) for field in fields(export)}


class _Memory:
    def __init__(self, export: Export) -> None:
        cached, self.export = functools.lru_cache(_MOST_ANSWERS), export
        self.outputs, self.may_continue = cached(export.outputs), cached(export.may_continue)
        self.inverted = functools.cache(export.inverted)


_memory_of = functools.lru_cache(256)(_Memory)


class _Remembering(Export):
    """An edit rarely changes an export, so what it gave in earlier checks still holds."""

    @functools.cached_property
    def _memory(self) -> _Memory:
        return _memory_of(Export(**_fields_of(self)))

    @functools.cached_property
    def fst(self) -> Any:
        return self._memory.export.fst

    def inverted(self) -> Export:
        return _Remembering(**_fields_of(self._memory.inverted()))

    def outputs(self, text: str, count: int = 1) -> list[tuple[str, float]]:
        return list(self._memory.outputs(text, count))

    def may_continue(self, text: str, gap: str = " ") -> bool:
        return self._memory.may_continue(text, gap)
