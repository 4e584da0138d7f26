"""Chooses the processor family to compile for, so that a wheel's code runs on most machines."""

import functools
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

# This psABI level covers x86-64 processors since 2013. The flags are named as Linux shows them.
_LEVEL, _LEVEL_FLAGS = "x86-64-v3", "abm avx avx2 bmi1 bmi2 f16c fma movbe xsave"


@functools.cache
def processor() -> tuple[str, str, str]:
    """Return the system, the architecture, and LLVM's name of the processor family."""
    system = os.uname()
    family = "generic"
    if system.machine == "x86_64":
        family = _LEVEL if _flags().issuperset(_LEVEL_FLAGS.split()) else "x86-64"
    return system.sysname, system.machine, family


def _flags() -> set[str]:
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        return set(next((line.split() for line in lines if line.startswith("flags")), ()))
    return set()


def target_machine() -> Any:
    """Return an LLVM target whose code may be loaded at any distance from the C library."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    _, architecture, family = processor()
    relocation = "static" if architecture == "x86_64" else "default"
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        cpu=family, opt=3, reloc=relocation, codemodel="jitdefault", jit=True
    )
