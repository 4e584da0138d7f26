"""Counts the processors, and tells their kind."""

import os
import sys
from contextlib import suppress
from pathlib import Path

from cascade.support.system import USES_LINUX

_LLVM_NAMES = {"abm": "lzcnt", "bmi1": "bmi"}  # where Linux names a feature otherwise


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if USES_LINUX else os.cpu_count() or 1


def described() -> tuple[str, str, set[str]]:
    """Return the system, the architecture, and the processor's features as LLVM names them."""
    system = sys.platform.capitalize()
    if USES_LINUX:  # This spares loading LLVM.
        flags: list[str] = []
        with suppress(OSError), Path("/proc/cpuinfo").open(encoding="utf-8") as lines:
            flags = next((line.split() for line in lines if line.startswith("flags")), [])
        return system, os.uname().machine, {_LLVM_NAMES.get(flag, flag) for flag in flags}
    import llvmlite.binding as llvm

    features = set()
    with suppress(RuntimeError):  # LLVM cannot tell them on some systems.
        features = {name for name, has in llvm.get_host_cpu_features().items() if has}
    return system, llvm.get_process_triple().partition("-")[0], features
