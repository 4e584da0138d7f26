"""Links machine code into this process, and calls it.

The code of a loop is one function `int entry(int64 *arguments, int64 *results)`. It returns 0, or
else the address and the size of a pickled exception are the first two results.
"""

import ctypes
import functools
import pickle
import struct
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import llvmlite.binding as llvm

MOST_RESULTS = 4
# The x86-64 processors since 2013, as their psABI has them.
_LEVEL, _LEVEL_FEATURES = "x86-64-v3", "avx avx2 bmi bmi2 f16c fma lzcnt movbe xsave"

_Entry = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_char_p, ctypes.c_char_p)
_Results = ctypes.c_char * (8 * MOST_RESULTS)


class MachineCode(NamedTuple):
    """`results` has a `struct` code for each number that the loop returns."""

    entry: str
    results: str
    object_file: bytes


@functools.cache
def processor() -> tuple[str, str]:
    """The system and the family of processors to compile for. Code runs on all of a family."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    system = llvm.get_process_triple()
    if not system.startswith("x86_64"):
        return system, "generic"
    features = llvm.get_host_cpu_features()
    return system, _LEVEL if all(map(features.get, _LEVEL_FEATURES.split())) else "x86-64"


def target_machine() -> Any:
    system, family = processor()
    relocation = "static" if system.startswith("x86") else "default"
    return llvm.Target.from_triple(system).create_target_machine(
        cpu=family, opt=3, reloc=relocation, codemodel="jitdefault", jit=True
    )


@functools.cache
def _engine() -> Any:
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())


def linked(code: MachineCode, word_codes: str) -> Callable[[Sequence[Any]], Any]:
    """A function of the arguments' words. Only one thread at a time may link."""
    engine = _engine()
    engine.add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
    engine.finalize_object()
    entry = _Entry(engine.get_function_address(code.entry))
    pack = struct.Struct(f"={word_codes}").pack
    unpack = struct.Struct("=" + code.results.replace("?", "?7x")).unpack_from

    def call(words: Sequence[Any]) -> Any:
        results = _Results()
        if entry(pack(*words), results):
            error, arguments, _ = pickle.loads(ctypes.string_at(*struct.unpack_from("Pn", results)))
            raise error(*arguments or ())
        numbers = unpack(results)
        return numbers if len(numbers) > 1 else numbers[0] if numbers else None

    return call
