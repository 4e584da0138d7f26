"""What the compiler needs to know of a loop."""

import os
from collections.abc import Callable
from typing import Any, NamedTuple


class Definition(NamedTuple):
    """A Python function, and how it is to be compiled."""

    function: Callable[..., Any]
    is_step: bool = False  # Its code is copied into each loop that calls it.
    in_any_order: bool = False  # Its floating-point sums may be reordered.
    # An index out of range raises IndexError. That is slower, and meant for tests.
    checks_bounds: bool = os.environ.get("CASCADE_CHECK_BOUNDS") == "1"
