"""Reads commands, and starts and ends other processes."""

import os
import shlex
import signal
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress

from cascade.support.system import USES_POSIX

# Give this to `Popen` as `start_new_session`, so that `end_family` finds all that a process starts.
IN_OWN_SESSION = USES_POSIX

_helpers: set[subprocess.Popen[bytes]] = set()


def split_command(command: str) -> list[str]:
    """Split a command at spaces outside quotes. On Windows, a backslash is part of a path."""
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if not USES_POSIX:
        words.escape = ""
    return list(words)


def end_family(process: int) -> None:
    """Kill a process and all that it started. The portable way misses those whose parent ended."""
    if USES_POSIX:
        with suppress(OSError):
            os.killpg(process, signal.SIGKILL)
        return
    import psutil

    with suppress(psutil.Error):
        head = psutil.Process(process)
        for member in head, *head.children(recursive=True):
            with suppress(psutil.Error):
                member.kill()


def has_crashed(status: int) -> bool:
    """Return whether an exit status is that of a signal or, on Windows, of a fault or an abort."""
    return status < 0 or (sys.platform == "win32" and (status >= 0xC0000000 or status == 3))


def run_helper(
    command: list[str], data: bytes, environment: Mapping[str, str]
) -> subprocess.CompletedProcess[bytes]:
    """Work like `subprocess.run`, but let another thread end the process with `end_helpers`."""
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment) as helper:
        _helpers.add(helper)
        try:
            output, complaint = helper.communicate(data)
        finally:
            _helpers.discard(helper)
            helper.kill()
    return subprocess.CompletedProcess(command, helper.returncode, output, complaint)


def end_helpers() -> None:
    for helper in list(_helpers):
        helper.kill()
