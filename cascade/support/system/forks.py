"""Copies of this process that do its tasks, so that Python code can use several cores."""

import os
import pickle
import queue
import signal
import sys
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple, NoReturn

from cascade.support.system import USES_LINUX
from cascade.support.system.libc import c_library

CAN_FORK = USES_LINUX  # Windows has no fork, and the system libraries of macOS crash after one.
_ON_PARENTS_DEATH = 1  # This is `PR_SET_PDEATHSIG`, the signal that a process then gets.


class _Fork(NamedTuple):
    process: int
    tasks: BinaryIO
    results: BinaryIO


class Forks:
    """Does as `work` does, in up to `count` other processes. Threads may share it.

    Make it while no other thread is within `work`, since a lock that one holds is copied as held.
    """

    def __init__(self, work: Callable[[Any], Any], count: int) -> None:
        self._work, self._all, self._idle = work, list[_Fork](), queue.SimpleQueue[_Fork]()
        with suppress(OSError):  # The system may allow fewer processes, or none.
            for _ in range(count):
                self._all.append(self._fork())
                self._idle.put(self._all[-1])

    def __call__(self, task: Any) -> Any:
        if not self._all:
            return self._work(task)
        fork = self._idle.get()
        try:
            pickle.dump(task, fork.tasks)
            fork.tasks.flush()
            result, error = pickle.load(fork.results)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise OSError(
                "a worker process was ended, perhaps for lack of memory; try -j 1"
            ) from None
        finally:
            self._idle.put(fork)
        if error:
            raise error
        return result

    def kill(self) -> None:
        """End the processes, and so all calls that wait for one."""
        for fork in self._all:
            os.kill(fork.process, signal.SIGKILL)

    def close(self) -> None:
        """Free what the killed processes leave."""
        for fork in self._all:
            with suppress(OSError):
                os.waitpid(fork.process, 0)
            with suppress(OSError), fork.results:
                fork.tasks.close()

    def _fork(self) -> _Fork:
        (their_tasks, tasks), (results, their_results) = os.pipe(), os.pipe()
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            process = os.fork()  # Python warns of any other thread, even of an idle one.
        if not process:
            ours = (pipe.fileno() for fork in self._all for pipe in (fork.tasks, fork.results))
            self._serve(their_tasks, their_results, [tasks, results, *ours])
        os.close(their_tasks)
        os.close(their_results)
        return _Fork(process, os.fdopen(tasks, "wb"), os.fdopen(results, "rb"))

    def _serve(self, reading: int, writing: int, unused: list[int]) -> NoReturn:
        """Answer tasks until the parent is gone. Its buffers and files are not ours to finish."""
        try:
            c_library().prctl(_ON_PARENTS_DEATH, signal.SIGKILL.value)
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            for descriptor in unused:
                os.close(descriptor)
            # A progress bar may have put its own stream here, with a lock that is held.
            sys.stderr = os.fdopen(2, "w", 1, "utf-8", "backslashreplace", closefd=False)
            tasks, results = os.fdopen(reading, "rb"), os.fdopen(writing, "wb")
            while True:
                results.write(pickle.dumps(self._outcome(pickle.load(tasks))))
                results.flush()
        finally:
            os._exit(0)

    def _outcome(self, task: Any) -> tuple[Any, Exception | None]:
        try:
            return self._work(task), None
        except Exception as error:
            error.add_note(traceback.format_exc())  # Pickling drops the traceback itself.
            return None, error
