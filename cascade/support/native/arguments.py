"""How arguments reach machine code: as a row of 64-bit words, one for each number and array.

An array's word is the address of the fields of numpy's `PyArrayObject`, which are part of numpy's
stable ABI. Reading them in Python would take longer than many loops do.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

_HEADER = object.__basicsize__


class Number(NamedTuple):
    """A scalar's kind: the `struct` code of its word, and the name of its type within the loop."""

    code: str
    name: str


_WHOLE, _FLAG = Number("q", "int64"), Number("q", "boolean")
_DOUBLE, _SINGLE = Number("d", "float64"), Number("d", "float32")
_NUMBERS: dict[type, Number] = {
    **dict.fromkeys((int, np.int8, np.int16, np.int32, np.int64, np.longlong), _WHOLE),
    **dict.fromkeys((np.uint8, np.uint16, np.uint32), _WHOLE),
    **{bool: _FLAG, np.bool_: _FLAG, float: _DOUBLE, np.float64: _DOUBLE, np.float32: _SINGLE},
}


def flatten(values: Iterable[Any], kinds: list[Any], words: list[Any]) -> None:
    """Append the values' kinds and words to the two lists. The caller keeps the arrays alive.

    A kind is a `Number`, an array's (dtype, dimensions, is contiguous, is writable), or a tuple's
    (class, length), which is followed by the kinds of its members.
    """
    for value in values:
        if isinstance(value, np.ndarray):
            flags = value.flags
            kinds.append((value.dtype, value.ndim, flags.c_contiguous, flags.writeable))
            words.append(id(value) + _HEADER)
        elif isinstance(value, tuple):
            kinds.append((type(value), len(value)))
            flatten(value, kinds, words)
        elif number := _NUMBERS.get(type(value)):
            kinds.append(number)
            words.append(bool(value) if number is _FLAG else value)
        else:
            raise TypeError(f"a compiled loop cannot take a {type(value).__name__}")


def is_tuple(kind: Any) -> bool:
    return isinstance(kind[0], type)


def word_codes(kinds: Iterable[Any]) -> str:
    """Return the `struct` format of the argument words."""
    return "".join(k.code if isinstance(k, Number) else "q" for k in kinds if not is_tuple(k))


def described(kinds: Iterable[Any]) -> str:
    """Describe the kinds by a text that is the same in every process and version of numpy."""
    parts = []
    for first, *rest in kinds:
        if isinstance(first, np.dtype):
            first = first.descr, first.itemsize
        elif isinstance(first, type):
            first = first.__name__, getattr(first, "_fields", ())
        parts.append((first, *rest))
    return repr(parts)
