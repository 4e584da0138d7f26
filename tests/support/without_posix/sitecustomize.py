"""With this folder in `PYTHONPATH`, a process and its children lack what Windows lacks."""

import ctypes  # noqa: F401
import mmap
import os
import re
import signal
import subprocess
import sys
import types

# These have ways of their own for Windows, but here they take those of Linux.
import portalocker  # noqa: F401
import psutil

os.environ["NUMPY_MADVISE_HUGEPAGE"] = "0"  # Or numpy asks `os.uname` on Linux.
subprocess.signal = psutil.signal = types.SimpleNamespace(**vars(signal))

for name in "fcntl", "grp", "pwd", "resource", "termios":
    sys.modules[name] = None
for module, names in {
    os: r"[lf]?chown|fork|get(e?[ug]id|pgid)|killpg|p(read|write)v?|sched_.*|setsid|sysconf|uname"
    r"|O_(DIRECTORY|NOFOLLOW|NONBLOCK)",
    signal: r"SIG(ALRM|HUP|KILL|PIPE|PROF|USR\d)|ITIMER_.*|[gs]etitimer|alarm|pthread_.*",
    mmap: r"(MADV|MAP|PROT)_.*",
}.items():
    for name in filter(re.compile(names).fullmatch, dir(module)):
        delattr(module, name)


def refuse(event, arguments):
    if event == "ctypes.dlopen" and arguments[0] is None:
        raise TypeError("Windows has no library of the whole process")
    if event == "open" and isinstance(arguments[0], str | os.PathLike):
        by_us = sys._getframe(1).f_globals["__name__"].startswith("cascade.")
        if by_us and os.path.isdir(arguments[0]):  # noqa: PTH112
            raise PermissionError(13, "Windows cannot open a folder", arguments[0])
    if event == "os.rename":
        process, renamed = psutil.Process(), os.path.realpath(arguments[0])
        for used in *process.open_files(), *process.memory_maps():
            if f"{used.path}/".startswith(f"{renamed}/"):
                raise PermissionError(13, "Windows cannot rename what is open", used.path)


sys.addaudithook(refuse)
