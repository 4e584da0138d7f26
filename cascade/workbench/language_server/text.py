"""A file as the grammar loader reads it, and its columns as an editor counts them."""

import re
import unicodedata
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate

from lsprotocol.types import Position, Range

_LINE_END = re.compile(r"\r\n|\r|\n")


class Text:
    """Offsets count the characters of `content`, in normal form C. Positions count UTF-16 units."""

    def __init__(self, raw: str) -> None:
        self._raw_lines = _LINE_END.split(raw)
        self.lines = list(map(_normal, self._raw_lines))
        self.content = "\n".join(self.lines)
        self.line_ends: list[str] = list(dict.fromkeys(_LINE_END.findall(raw)))

    @cached_property
    def starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.lines[:-1])]

    def line_at(self, offset: int) -> int:
        return bisect_right(self.starts, offset) - 1

    def offset(self, position: Position) -> int:
        if position.line >= len(self.lines):
            return len(self.content)
        units = self._raw_lines[position.line].encode("utf-16-le", "replace")
        before = units[: 2 * position.character].decode("utf-16-le", "ignore")
        return self.starts[position.line] + len(_normal(before))

    def position(self, offset: int) -> Position:
        line = self.line_at(offset)
        raw, column = self._raw_lines[line], offset - self.starts[line]
        if raw != self.lines[line]:
            ends = range(len(raw) + 1)
            column = bisect_right(ends, column, key=lambda end: len(_normal(raw[:end]))) - 1
        return Position(line, len(raw[:column].encode("utf-16-le", "replace")) // 2)

    def range(self, start: int, end: int) -> Range:
        return Range(self.position(start), self.position(end))


def _normal(line: str) -> str:
    return unicodedata.normalize("NFC", line.lstrip("\ufeff"))
