"""Decides which grammar is checked next, and publishes only what holds for the newest texts."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from time import monotonic

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from cascade.workbench.language_server.marks import Marks, marks_of
from cascade.workbench.language_server.project import Members, Project
from cascade.workbench.language_server.reports import Job, Report
from cascade.workbench.language_server.running import Runner

_SLOW = 1.0  # Seconds after which a check shows what it has, and lets waiting ones go first.
_VERY_SLOW = 8.0
_EXCUSES = {
    "loading": "still compiling {}",
    "warming": "compiling inner loops for this machine, only once; the tests of {} follow",
    "testing": "still running the tests of {}",
}


@dataclass
class _Grammar:
    """`opened` are the open files that belong to it, and `read` all that loading it reads."""

    members: Members
    opened: list[Path] = field(default_factory=list)
    read: set[Path] = field(default_factory=set)
    marks: Marks = field(default_factory=dict)
    levels: Mapping[str, int] = field(default_factory=dict)
    is_due: bool = True
    has_waited: bool = False


class Diagnostics:
    def __init__(self, server: LanguageServer, project: Project) -> None:
        self._server, self._project, self._runner = server, project, Runner()
        self._grammars: list[_Grammar] = []  # In the order in which they get their turns.
        self._shown: dict[Path, lsp.PublishDiagnosticsParams] = {}
        self._changed: dict[Path, None] = {}
        self._edited: Path | None = None
        self._task: asyncio.Task[None] | None = None

    def levels(self, path: Path) -> Mapping[str, int]:
        return next((each.levels for each in self._grammars if path in each.opened), {})

    def changed(self, path: Path) -> None:
        """A file was opened, edited, closed or written."""
        self._changed[path], self._edited = None, path
        if path in self._shown and path not in self._project.open:
            self._shown[path].version = None
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._work())

    def close(self) -> None:
        if self._task:
            self._task.cancel()
        self._runner.close()

    async def _work(self) -> None:
        while True:
            if self._changed:
                self._regroup()
            if not (due := [each for each in self._grammars if each.is_due]):
                return
            await self._check(due[0])

    def _regroup(self) -> None:
        """Any edit can change which files belong together."""
        project, before = self._project, self._grammars
        changed, self._changed = self._changed, {}
        project.refresh()
        known, now = {each.members: each for each in before}, dict[Members, _Grammar]()
        for path in filter(project.is_grammar, project.open):
            members = project.members(path)
            if members not in now:
                grammar = now[members] = _Grammar(members, [], set(project.with_all_read(members)))
                grammar.levels = self.levels(path)
                if old := known.get(members):
                    is_touched = old.read != grammar.read or not old.read.isdisjoint(changed)
                    grammar.is_due = old.is_due or is_touched
                    grammar.marks = {p: m for p, m in old.marks.items() if p not in changed}
            now[members].opened.append(path)
        self._grammars = sorted(now.values(), key=lambda each: self._edited not in each.opened)
        for path in list(self._shown):
            if not any(path in each.read for each in self._grammars):
                self._publish(path)

    async def _check(self, grammar: _Grammar) -> None:
        project, started = self._project, monotonic()
        texts = {str(path): project.text(path).content for path in project.open}
        indir = project.indir_of(grammar.opened[0])
        job = Job([*map(str, grammar.members)], str(self._edited), texts, str(indir))
        report, is_slow, is_excused = Report(), False, False

        def is_unwanted() -> bool:
            others = (each for each in self._grammars if each is not grammar and each.is_due)
            may_wait = is_slow and not grammar.has_waited and report.stage != "warming"
            return bool(self._changed) or (may_wait and any(others))

        async for news in self._runner.run(job, is_unwanted):
            if self._changed:
                continue
            seconds, report = monotonic() - started, news or report
            if news or (seconds > _SLOW and not is_slow):
                is_slow = seconds > _SLOW
                self._show(grammar, report, is_slow)
            if seconds > _VERY_SLOW and not is_excused and report.stage in _EXCUSES:
                is_excused = True
                excuse = _EXCUSES[report.stage].format(grammar.opened[0].name)
                message = lsp.ShowMessageParams(lsp.MessageType.Info, excuse)
                self._server.window_show_message(message)
        grammar.is_due, grammar.has_waited = report.stage != "done", True
        self._grammars.sort(key=lambda each: each is grammar)

    def _show(self, grammar: _Grammar, report: Report, is_slow: bool) -> None:
        """A file's marks are replaced once they are complete, so that they do not flicker."""
        grammar.levels = report.levels or grammar.levels
        marks = marks_of(self._project, report.problems, grammar.opened)
        for path in sorted(grammar.read, key=lambda path: path != self._edited):
            has_marks = marks.get(path) or (path in self._shown and self._shown[path].diagnostics)
            if not (report.is_final_for(str(path)) or (is_slow and has_marks)):
                continue
            if path in grammar.opened or not self._belongs_elsewhere(path, grammar, marks):
                grammar.marks[path] = marks.get(path, [])
                self._publish(path)

    def _belongs_elsewhere(self, path: Path, grammar: _Grammar, marks: Marks) -> bool:
        """A grammar that merely borrows a file's labels has no say in that file."""
        if any(path in each.opened for each in self._grammars):
            return True
        is_marked_member = path in grammar.members and path in marks
        return is_marked_member and self._project.members(path) != grammar.members

    def _publish(self, path: Path) -> None:
        marks: list[lsp.Diagnostic] = []
        owners = [each for each in self._grammars if path in each.opened]
        for grammar in owners or self._grammars:
            marks += [mark for mark in grammar.marks.get(path, []) if mark not in marks]
        document = self._project.open.get(path)
        shown = self._shown.get(path)
        uri = shown.uri if shown and not document else self._project.uri_of(path)
        news = lsp.PublishDiagnosticsParams(uri, marks, document.version if document else None)
        if news != shown and (marks or document or (shown and shown.diagnostics)):
            self._shown[path] = news
            self._server.text_document_publish_diagnostics(news)
