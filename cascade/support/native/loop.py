"""A function that runs as machine code."""

import functools
import threading
from collections.abc import Callable, Sequence
from typing import Any

from cascade.support.native.arguments import flatten, word_codes
from cascade.support.native.definition import Definition
from cascade.support.native.sources import digest_of

_preparing = threading.RLock()


class Loop:
    """A compiled function. Python must pass its arguments by position; other loops need not."""

    def __init__(self, definition: Definition) -> None:
        self.definition, self.function = definition, definition.function
        functools.update_wrapper(self, self.function)
        # Hash the sources now, since an upgrade may replace the files before the first call.
        self._sources = digest_of(self.function.__code__.co_filename)
        self._calls: dict[tuple[Any, ...], Callable[[Sequence[Any]], Any]] = {}

    def __call__(self, *arguments: Any) -> Any:
        kinds: list[Any] = []
        words: list[Any] = []
        flatten(arguments, kinds, words)
        key = tuple(kinds)
        return (self._calls.get(key) or self._prepare(key))(words)

    def _prepare(self, kinds: tuple[Any, ...]) -> Callable[[Sequence[Any]], Any]:
        with _preparing:
            from cascade.support.native import linking, store

            if kinds not in self._calls:
                name = store.name_of(self.definition, self._sources, kinds)
                if not (code := store.stored(name)):
                    from cascade.support.native.compiler import machine_code

                    store.store(code := machine_code(self.definition, kinds, name))
                self._calls[kinds] = linking.linked(code, word_codes(kinds))
            return self._calls[kinds]

    @property
    def _numba_type_(self) -> Any:
        """Return the loop's numba type. numba asks for it when another loop calls this one."""
        from cascade.support.native.compiler import type_of

        return type_of(self.definition)

    def __reduce__(self) -> str:
        return self.function.__qualname__
