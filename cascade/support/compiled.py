"""Decorators for the inner loops, which run as machine code and release the GIL.

`compiled` is for a loop that Python calls, and `inline` for a small step within such loops. Both
take numbers, arrays and tuples of those, and allocate nothing. A loop that Python calls returns
None, a number or a tuple of numbers. An index is never negative: -1 is not the last item, but
out of range.

numba compiles a loop on its first call with each combination of argument types. After that, the
code comes from the cache or the wheel, and numba is not even imported. See `native/`.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from cascade.support.native.definition import Definition
from cascade.support.native.loop import Loop

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    return cast(Function, Loop(Definition(function)))


def inline(function: Function) -> Function:
    return cast(Function, Loop(Definition(function, is_step=True)))


def vectorised(function: Function) -> Function:
    """Compile like `inline`, but allow sums to be reordered so that they use vector registers."""
    return cast(Function, Loop(Definition(function, is_step=True, in_any_order=True)))


@inline
def wide(number: int) -> int:
    """Widen a 32-bit field to 64 bits, so that a variable has the same type on all code paths."""
    return number
