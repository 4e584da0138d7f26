"""What the compiler needs to know of a loop."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Definition(NamedTuple):
    """A Python function, and how it is to be compiled."""

    function: Callable[..., Any]
    is_step: bool = False  # Its code is copied into each loop that calls it.
    in_any_order: bool = False  # Its floating-point sums may be reordered.
