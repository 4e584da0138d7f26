"""The process that checks grammars: a job on each line of its input, reports on its output.

An empty line ends the Thrax compiler, and makes this process drop its job at the next step. It
says `stopped` then, and once when it is ready.
"""

import gc
import json
import os
import threading
import traceback
from queue import SimpleQueue
from typing import BinaryIO

from cascade.grammar.syntax.loading import parse_grammar
from cascade.support.system import processes, streams
from cascade.workbench.category import Categories
from cascade.workbench.language_server.checking import check
from cascade.workbench.language_server.reports import Job, Problem, Report


class _Checker:
    def __init__(self, reports: BinaryIO) -> None:
        self.reports = reports
        self.is_dropped = False
        self.warming = threading.Thread(target=_warm_up, daemon=True)

    def drop(self) -> None:
        self.is_dropped = True
        processes.end_helpers()

    def send(self, report: Report) -> None:
        self.reports.write(json.dumps(report).encode() + b"\n")
        self.reports.flush()

    def run(self, job: Job) -> None:
        self.is_dropped = False
        try:
            for report in check(job, self._wait_until_warm):
                if self.is_dropped:
                    self.send(Report(stage="stopped"))
                    return
                if report:
                    self.send(report)
        except Exception as error:  # A fault of ours must not end the editing.
            traceback.print_exc()
            self.send(Report([Problem("error", f"the check failed: {error!r}")], stage="done"))

    def _wait_until_warm(self) -> None:
        if self.warming.ident is None:
            self.warming.start()
        while self.warming.is_alive() and not self.is_dropped:
            self.warming.join(0.01)


def _warm_up() -> None:
    """Load the parser's loops. The first time, that takes a minute, which no edit may cut short."""
    reader = Categories(parse_grammar("@A # a # b\n@B # @A , c # @A d\n"))
    for line in ("a , c", "a, c"):
        reader.read("B", line, 2)
    gc.freeze()  # Or a collection sweeps all of numba's objects in the middle of a check.


def _listen(lines: BinaryIO, jobs: SimpleQueue[Job], checker: _Checker) -> None:
    try:
        for line in lines:
            if line.strip():
                jobs.put(Job(*json.loads(line)))
            else:
                checker.drop()
    finally:  # The server is gone.
        checker.drop()
        os._exit(0)


def main() -> None:
    lines, reports = streams.take_for_protocol()
    checker, jobs = _Checker(reports), SimpleQueue[Job]()
    threading.Thread(target=_listen, args=[lines, jobs, checker], daemon=True).start()
    checker.send(Report(stage="stopped"))
    while True:
        checker.run(jobs.get())


if __name__ == "__main__":
    main()
