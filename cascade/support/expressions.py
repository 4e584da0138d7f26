"""Regular expressions that are compiled on first use, since a run needs few of them."""

import importlib
import re
from typing import TYPE_CHECKING, Any, cast

if TYPE_CHECKING:
    import regex


class _Expression:
    """Stands for a compiled pattern. It keeps the methods that it fetches, so calls stay quick."""

    def __init__(self, library: str, pattern: str, flags: int) -> None:
        self._library, self.pattern, self._flags = library, pattern, flags

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # `copy` and `pickle` look for their hooks on an empty object.
            raise AttributeError(name)
        if "_compiled" not in vars(self):
            library = importlib.import_module(self._library)
            self._compiled = library.compile(self.pattern, self._flags)
        setattr(self, name, found := getattr(self._compiled, name))
        return found


def expression(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """Do as `re.compile` does, but late. Call the result's methods; `re`'s functions refuse it."""
    return cast(re.Pattern[str], _Expression("re", pattern, flags))


def unicode_expression(pattern: str) -> "regex.Pattern[str]":
    """Do the same with the library `regex`, which knows Unicode's classes and is imported late."""
    return cast("regex.Pattern[str]", _Expression("regex", pattern, 0))
