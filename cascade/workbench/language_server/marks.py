"""The problems of a grammar as the diagnostics of its files."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path

from lsprotocol import types as lsp

from cascade.workbench.language_server.project import Project
from cascade.workbench.language_server.reports import Problem

Severity = lsp.DiagnosticSeverity
Marks = dict[Path, list[lsp.Diagnostic]]

_TOKEN = re.compile(r"""@?-?\w+(?:[-.]\w+)*|"(?:\\.|[^"\\])*"|'[^']*'|\S+""")


def marks_of(project: Project, problems: Sequence[Problem], opened: Collection[Path]) -> Marks:
    """An error keeps all tests from running, so each of the `opened` files hears of it."""
    marks: Marks = defaultdict(list)
    for problem in dict.fromkeys(problems):
        if problem.file:
            severity = Severity.Warning if problem.kind == "warning" else Severity.Error
            where = _range(project, problem)
            marks[Path(problem.file)].append(_mark(where, problem.message, severity, problem.kind))
    errors = [problem for problem in problems if problem.kind == "error"]
    for path in opened:
        if errors and all(error.file != str(path) for error in errors):
            marks[path].append(_pointer(project, path, errors[0]))
    return marks


def _range(project: Project, problem: Problem) -> lsp.Range:
    """The token at the column, or else the line."""
    text = project.text(Path(problem.file))
    number = min(max(problem.line, 1), len(text.lines)) - 1
    line = text.lines[number]
    start, end = len(line) - len(line.lstrip()), len(line.rstrip())
    if problem.column > start + 1:
        token, last = _TOKEN.match(line, problem.column - 1), min(problem.column, end)
        start, end = token.span() if token else (last - 1, last)
    return text.range(text.starts[number] + max(0, min(start, end)), text.starts[number] + end)


def _pointer(project: Project, path: Path, error: Problem) -> lsp.Diagnostic:
    """At the statement that leads to the faulty file. A neighbour's fault is no error here."""
    top = _range(project, Problem("", "", str(path)))
    if not error.file:
        return _mark(top, error.message, Severity.Error, "error")
    faulty = Path(error.file)
    message = f"{faulty.name}{f':{error.line}' if error.line else ''}: {error.message}"
    notice = f"no test runs until this is mended: {message}"
    mark = _mark(top, notice, Severity.Information, "elsewhere")
    for mention, target in project.named_by(path):
        # A sheet of a workbook is called `file[sheet]`.
        if faulty in project.with_all_read([target]) or error.file.startswith(f"{target}["):
            where = project.text(path).range(mention.start, mention.end)
            mark = _mark(where, message, Severity.Error, "error")
            break
    place = lsp.Location(project.uri_of(faulty), _range(project, error))
    mark.related_information = [lsp.DiagnosticRelatedInformation(place, error.message)]
    return mark


def _mark(where: lsp.Range, message: str, severity: Severity, code: str) -> lsp.Diagnostic:
    return lsp.Diagnostic(where, message, severity, code, source="cascade")
