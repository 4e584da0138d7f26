"""Links machine code into this process, and calls it.

The code of a loop is one function `int entry(int64 *arguments, int64 *results)`. It returns 0 on
success. Otherwise the first two results are the address and the size of a pickled exception.
"""

import ctypes
import functools
import pickle
import struct
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from cascade.support.errors import InputError
from cascade.support.native.processor import target_machine
from cascade.support.system import elf

MOST_RESULTS = 4

_Entry = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_char_p, ctypes.c_char_p)
_Results = ctypes.c_char * (8 * MOST_RESULTS)


class MachineCode(NamedTuple):
    """A compiled loop. `results` has a `struct` code for each number that the loop returns."""

    entry: str
    results: str
    object_file: bytes


@functools.cache
def _engine() -> Any:
    import llvmlite.binding as llvm

    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())


def _load_with_llvm(data: bytes, entry: str) -> int:
    import llvmlite.binding as llvm

    try:
        llvm.check_jit_execution()
        engine = _engine()
        engine.add_object_file(llvm.ObjectFileRef.from_data(data))
        engine.finalize_object()
        if address := engine.get_function_address(entry):
            return int(address)
        fault = f"{entry} is not found"
    except (OSError, RuntimeError) as error:
        fault = str(error)
    advice = "let Python make memory executable, or use another machine"
    raise InputError(f"this system does not run the compiled loops ({fault}); {advice}")


def linked(code: MachineCode, word_codes: str) -> Callable[[Sequence[Any]], Any]:
    """Link the code, and return a function of its argument words. This is not thread-safe."""
    file = code.object_file, code.entry
    entry = _Entry(elf.load(*file) or _load_with_llvm(*file))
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
