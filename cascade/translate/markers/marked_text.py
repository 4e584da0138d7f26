"""A message in which `[X12X]` replaces the tag or placeholder that started at offset 12."""

import re
from collections import defaultdict, deque
from collections.abc import Mapping
from itertools import pairwise

MARKER = re.compile(r"\[X\d{1,9}X\]")
Originals = Mapping[str, str]  # For each marker, this has the text that it is taken to replace.


class MarkedText:
    """The `markers` of a text, and the `gaps` before, between and after them.

    Two offsets and the gap between them give the length of what the first marker replaced. So
    `lengths` lacks the last marker, and it is empty if the numbers cannot be offsets.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self.markers: list[str] = MARKER.findall(text)
        self.gaps: list[str] = MARKER.split(text)
        self._spans = [marker.span() for marker in MARKER.finditer(text)]
        offsets = [int(marker[2:-2]) for marker in self.markers]
        steps = zip(pairwise(offsets), self.gaps[1:], strict=False)
        lengths = [end - start - len(gap) for (start, end), gap in steps]
        are_offsets = offsets[:1] == [len(self.gaps[0])] and all(n > 0 for n in lengths)
        self.lengths = dict(zip(self.markers, lengths, strict=False)) if are_offsets else {}

    def between(self, first: int, last: int) -> str:
        """Return the text between the markers with these numbers."""
        return self.text[self._spans[first][1] : self._spans[last][0]]

    def masked(self, translation: str, originals: Originals) -> str:
        """Put the markers into a translation of the filled text. Equal originals go in order."""
        pattern, waiting = pattern_of(originals), defaultdict[str, deque[str]](deque)
        for gap, marker in zip(self.gaps, [*self.markers, ""], strict=True):
            for visible in pattern.findall(gap):
                waiting[visible].append(visible)
            if marker:
                waiting[originals[marker]].append(marker)

        def next_marker(found: re.Match[str]) -> str:
            own = waiting[found[0]]
            return own.popleft() if len(own) > 1 else own[0]

        return pattern.sub(next_marker, translation)


def filled(text: str, originals: Originals) -> str:
    return MARKER.sub(lambda marker: originals.get(marker[0], marker[0]), text)


def pattern_of(originals: Originals) -> re.Pattern[str]:
    longest_first = sorted(set(originals.values()), key=len, reverse=True)
    return re.compile("|".join(map(re.escape, longest_first)))
