"""A document as a catalogue, with a unit for each block of prose."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import accumulate

from cascade.formats.messages.catalogue import RawFile, Unit
from cascade.formats.passages.passage import Passage, PassageFile
from cascade.formats.passages.splicing import Span

_SHAPE = 12  # So many characters before a block show its kind.


class Document(PassageFile):
    """A unit's context is the kind of its block. A passage within another comes after that."""

    may_grow = True  # Blocks can be copied into it from another version.

    def __init__(
        self, raw: RawFile, passages: Iterable[Passage], language_mark: Passage | None = None
    ) -> None:
        super().__init__(raw, language_mark)
        self.passages = sorted(
            (p for p in passages if p.has_words), key=lambda p: (p.start, -p.end)
        )
        for number, passage in enumerate(self.passages):
            content, line = passage.content, self.line_of(passage, number)
            unit = Unit((str(number),), number, line, content.text, "", "empty", passage.kind)
            self.units.append(replace(unit, codes=content.codes))

    def line_of(self, passage: Passage, number: int) -> int:
        return self.lines.number(passage.start)

    @cached_property
    def shapes(self) -> list[str]:
        """The kind of each block, with the markup right before it, which a translation shares."""
        shapes = []
        for passage, reached in zip(self.passages, self._reached, strict=False):
            start = max(self.lines.start(passage.start), passage.start - _SHAPE, reached)
            shapes.append(
                passage.kind + re.sub(r"[\s\d]", "", self.raw.text[start : passage.start])
            )
        return shapes

    @cached_property
    def _reached(self) -> list[int]:
        """How far the passages before each one reach."""
        return [0, *accumulate((passage.end for passage in self.passages), max)]

    def is_nested(self, number: int) -> bool:
        return number < len(self.passages) and self.passages[number].start < self._reached[number]

    def between(self, before: int, after: int) -> Span | None:
        """Return the stretch between two blocks, unless some block reaches into it or beyond."""
        if self.is_nested(before + 1) or self.is_nested(after):
            return None
        end = self.passages[after].start if after < len(self.passages) else len(self.raw.text)
        return max(self._reached[before + 1], int(self.raw.text.startswith("\ufeff"))), end
