"""Ends this process when its time is up, even within code that holds the GIL and heeds no signal.

POSIX counts processor time, so that a busy machine gives the same result as an idle one. The
portable way is the watchdog thread of `faulthandler`, which counts the time of the clock.
"""

import faulthandler
import re
import signal
import time

from cascade.support.system import USES_POSIX

_LEAST_SECONDS = 1e-3  # Both timers take zero for something else.
_WATCHDOG = re.compile(rb"^Timeout \([\d:.]+\)!", re.MULTILINE)
_end = 0.0


def end_after(seconds: float) -> None:
    """Set the deadline, in place of an earlier one."""
    global _end
    seconds = max(seconds, _LEAST_SECONDS)
    if USES_POSIX:
        signal.setitimer(signal.ITIMER_PROF, seconds)
    else:
        _end = time.monotonic() + seconds
        faulthandler.dump_traceback_later(seconds, exit=True)


def seconds_left() -> float:
    return signal.getitimer(signal.ITIMER_PROF)[0] if USES_POSIX else _end - time.monotonic()


def was_late(status: int, complaint: bytes) -> bool:
    """Return whether its deadline ended a process with this exit status and error output."""
    return status == -signal.SIGPROF if USES_POSIX else bool(_WATCHDOG.search(complaint))
