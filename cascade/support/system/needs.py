"""Says in a sentence what a system lacks, and what to do about it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from cascade.support.errors import InputError

_OPENFST = (
    "this needs pynini, which {fault}; install it with `conda install -c conda-forge pynini`,"
    " or on x86-64 Linux with `pip install pynini`"
)
_LLVM = (
    "the inner loops need numba and llvmlite, and {name} {fault};"
    " install both with `pip install --force-reinstall numba llvmlite`"
)
_ADVICE = {
    **dict.fromkeys(["pynini", "_pynini", "pywrapfst", "_pywrapfst"], _OPENFST),
    **dict.fromkeys(["numba", "llvmlite"], _LLVM),
    "psutil": "this system needs psutil, which {fault}; install it with `pip install psutil`",
}


def check_machine() -> None:
    """Raise `InputError` unless this Python lays out numbers as models and loops expect."""
    if sys.maxsize < 1 << 32:
        raise InputError("this Python has 32 bits; install cascade in a 64-bit Python")
    if sys.byteorder != "little":
        raise InputError("this machine is big-endian; run cascade on an x86-64 or ARM64 machine")
    if sys.implementation.name != "cpython":
        raise InputError(f"this Python is {sys.implementation.name}; install cascade in CPython")


@contextmanager
def checked() -> Iterator[None]:
    """Check the machine, and turn the lack of one of these packages into an `InputError`."""
    check_machine()
    try:
        yield
    except ImportError as error:
        name = (error.name or "").partition(".")[0]
        if name not in _ADVICE:
            raise
        is_absent = isinstance(error, ModuleNotFoundError)
        fault = "is not installed" if is_absent else f"does not load ({error})"
        raise InputError(_ADVICE[name].format(name=name, fault=fault)) from None
