"""Starts the checker, hands it one job at a time, and stops a job that is no longer wanted."""

import asyncio
import json
import os
import sys
from collections.abc import AsyncIterator, Callable
from time import monotonic

from cascade.support.system.processes import IN_OWN_SESSION, end_family
from cascade.workbench.language_server.reports import Job, Problem, Report

_TICK = 0.02
_PATIENCE = 3.0  # Seconds for a test to give way. Compiled code can only be killed.


class Runner:
    def __init__(self) -> None:
        self._process: asyncio.subprocess.Process | None = None

    async def run(self, job: Job, is_unwanted: Callable[[], bool]) -> AsyncIterator[Report | None]:
        """The reports, and a None at each tick without one. An unwanted job ends without `done`."""
        process = self._process = await self._ready()
        assert process.stdin and process.stdout
        process.stdin.write(json.dumps(job).encode() + b"\n")
        report, unwanted_since = Report(), None
        while report.stage not in ("done", "stopped"):
            if unwanted_since or is_unwanted():
                unwanted_since = unwanted_since or monotonic()
                if report.stage == "testing" and monotonic() - unwanted_since > _PATIENCE:
                    self.close()
                    return
                process.stdin.write(b"\n")  # At each tick, as a compiler may just be starting.
            try:
                async with asyncio.timeout(_TICK):
                    line = await process.stdout.readline()
            except TimeoutError:
                line = None
            if line is not None:
                report = _parsed(line) if line.endswith(b"\n") else await self._obituary(process)
            if not unwanted_since:
                yield None if line is None else report

    async def _ready(self) -> asyncio.subprocess.Process:
        if self._process and self._process.returncode is None:
            return self._process
        process = self._process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "cascade.workbench.language_server.checker"),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=IN_OWN_SESSION,
            limit=1 << 30,
        )
        assert process.stdout
        await process.stdout.readline()
        return process

    async def _obituary(self, process: asyncio.subprocess.Process) -> Report:
        end_family(process.pid)  # For a compiler that it left behind.
        status = await process.wait()
        cause = f"the check ended with status {status}; it runs again at the next edit"
        self._process = None
        return Report([Problem("error", cause)], stage="done")

    def close(self) -> None:
        if self._process and self._process.returncode is None:
            end_family(self._process.pid)
        self._process = None


def _parsed(line: bytes) -> Report:
    problems, *rest = json.loads(line)
    return Report([Problem(*each) for each in problems], *rest)
