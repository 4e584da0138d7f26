"""Changes some stretches of a text, and no other character of it."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

Span = tuple[int, int]
# A span stands for that stretch of the old text, with any edits that lie within it.
Part = str | Span
LINE_END = re.compile(r"\r\n?|\n")


class Edit(NamedTuple):
    start: int
    end: int
    parts: Sequence[Part]


def spliced(text: str, edits: Iterable[Edit]) -> str:
    """Return the text with the edits. One edit may lie within a span of another's parts."""
    return splicer(text, edits)((0, len(text)))


def splicer(text: str, edits: Iterable[Edit]) -> Callable[[Span], str]:
    """Return a function that gives any span of the text with the edits that lie within it."""
    ordered = sorted(edits, key=lambda edit: (edit.start, edit.end > edit.start, -edit.end))
    starts = [edit.start for edit in ordered]

    def pieces(start: int, end: int, within: tuple[int, ...]) -> Iterator[str]:
        done = start
        for number in range(bisect_left(starts, start), bisect_right(starts, end)):
            first, last, parts = ordered[number]
            is_at_edge = bool(within) and first == last and first in (start, end)
            if first >= done and last <= end and number not in within and not is_at_edge:
                yield text[done:first]
                for part in parts:
                    yield from [part] if isinstance(part, str) else pieces(*part, (*within, number))
                done = last
        yield text[done:end]

    return lambda span: "".join(pieces(*span, ()))


class Lines:
    """Where the lines of a text start, and how they end."""

    def __init__(self, text: str) -> None:
        self.starts = [0, *(found.end() for found in LINE_END.finditer(text))]
        self.end = found[0] if (found := LINE_END.search(text)) else "\n"

    def number(self, offset: int) -> int:
        return bisect_right(self.starts, offset)

    def start(self, offset: int) -> int:
        return self.starts[self.number(offset) - 1]
