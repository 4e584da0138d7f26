"""Decorators for the inner loops, which run as machine code and release the GIL.

`compiled` is for a loop that Python calls, and `inline` for a small step within such loops. Both
take numbers, arrays and tuples of those, and allocate nothing. What Python calls returns None, a
number or a tuple of numbers.

numba compiles a loop the first time that it is called with some kinds of arguments. After that its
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
    """Like `inline`, for a sum that may be taken in any order, and so in vector registers."""
    return cast(Function, Loop(Definition(function, is_step=True, in_any_order=True)))


@inline
def wide(number: int) -> int:
    """A field of 32 bits as 64, so that the variable which takes it has one type on all paths."""
    return number
