"""Chooses the processor family to compile for, so that a wheel's code runs on most machines."""

import functools
from typing import Any

from cascade.support.system import needs, processors

# This psABI level covers x86-64 processors since 2013.
_LEVEL, _LEVEL_FEATURES = "x86-64-v3", "avx avx2 bmi bmi2 f16c fma lzcnt movbe xsave"


@functools.cache
def processor() -> tuple[str, str, str]:
    """Return the system, the architecture, and LLVM's name of the processor family."""
    needs.check_machine()
    system, architecture, features = processors.described()
    family = "generic"
    if architecture == "x86_64":
        family = _LEVEL if features.issuperset(_LEVEL_FEATURES.split()) else "x86-64"
    return system, architecture, family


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
