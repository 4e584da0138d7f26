"""Finds the sentences of a line, and the marks that stand round them.

`find_walls` says where sentences end. `lay_out` cuts the line there, and takes off the marks that
enclose a whole sentence, so that each piece is translated as it would be on a line of its own.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from cascade.text.casing import is_initial
from cascade.text.conventions import Conventions
from cascade.text.markup.conservation import SENTENCE_ENDS
from cascade.text.markup.enclosures import Enclosure
from cascade.text.tokenizer import Kind, Scanned, kind_of

LONGEST_ABBREVIATION = 4
DEEPEST = 20  # Marks within so many others are left to the search.
_COLUMN_GAP = re.compile(r"\t| {3}")
_BLOCK_TAG = re.compile(r"<(/?)(?:p|div|li|[uod]l|d[td]|t[dhr]|h[1-6]|(br|hr))\b", re.IGNORECASE)
_ITEM_NUMBER = re.compile(r"[#>]*[\d.]+\.")
_BULLETS = frozenset({"-", "*", "•", "·", "–", "—", ">", "#"})


class Piece(NamedTuple):
    """The tokens from `start` up to `end`: text, or one mark of `enclosure`, or a bullet."""

    start: int
    end: int
    is_text: bool = True
    enclosure: Enclosure = ()


def is_wide(mark: str) -> bool:
    return unicodedata.east_asian_width(mark[0]) in "WF"


def find_walls(
    scanned: Scanned,
    enclosures: Sequence[Enclosure],
    text: Conventions,
    is_known: Callable[[str], bool],
) -> list[int]:
    """The tokens that start a sentence or a column, other than the first."""
    closing = {marks[-1] for marks in enclosures}
    walls: set[int] = set()
    for number, (gap, token) in enumerate(scanned):
        is_option = number and len(gap) > 1 and kind_of(scanned[number - 1][1]) is Kind.CODE
        if len(gap) > 1 or gap == "\t":
            walls.update([number] if is_option or _COLUMN_GAP.search(gap) else ())
        if token[0] == "<" and (block := _BLOCK_TAG.match(token)):
            walls.update((number, number + 1) if block[2] else [number + bool(block[1])])
        elif token == "\\n" or (token == "|" and (gap or scanned[0][1] == "|")):
            walls.update((number, number + 1))
        elif token in SENTENCE_ENDS or token in ("...", "…"):
            after = number + 1
            while after in closing:
                after += 1
            if after < len(scanned) and _ends_sentence(scanned, number, after, text, is_known):
                walls.add(after)
    return sorted(walls - {0, len(scanned)})


def _ends_sentence(
    scanned: Scanned, end: int, after: int, text: Conventions, is_known: Callable[[str], bool]
) -> bool:
    mark, (gap, following) = scanned[end][1], scanned[after]
    if (
        not (gap or is_wide(mark))
        or following in SENTENCE_ENDS
        or following in ",;:、，"
        or not end
    ):
        return False
    ahead = (token for _, token in scanned[after : after + 4] if token[0].isalnum())
    word, before = next(ahead, following), scanned[end - 1][1]
    if mark in ("...", "…"):
        return word[0].istitle()
    if after > end + 1 and not text.verbatim_text and word[0].islower():
        return False  # "Why?" she asked.
    if mark != "." or kind_of(before) not in (Kind.WORD, Kind.NUMBER):
        return True
    casing = text.casing
    if kind_of(before) is Kind.NUMBER:
        may_be_ordinal = len(before) <= 2 or "." in before
        return (
            casing.opens_sentence(word)
            if may_be_ordinal
            else not word[0].islower() or text.verbatim_text
        )
    is_short = len(before) <= LONGEST_ABBREVIATION
    if before in casing.abbreviations and (is_short or not text.verbatim_text):
        return False
    has_no_vowel = text.closed_words.has_no_vowel(before) and not before.isupper()
    if is_short and text.closed_words.is_title(before) and (has_no_vowel or not is_known(before)):
        return False
    goes_on = not (word[0].istitle() or text.verbatim_text)
    is_unknown = not is_known(before) and (is_short or goes_on)
    return casing.opens_sentence(word) if is_initial(before) or has_no_vowel or is_unknown else True


def lay_out(
    scanned: Scanned,
    enclosures: Sequence[Enclosure],
    walls: Collection[int],
    is_settled: Callable[[int, int], bool],
    has_bullets: bool,
) -> list[Piece]:
    """A stretch that `is_settled`, as by a stored translation, is not cut."""
    opening = {marks[0]: marks for marks in enclosures}

    def pieces(start: int, end: int, depth: int) -> Iterator[Piece]:
        marks = opening.get(start, ())
        if start == end:
            return
        if depth > DEEPEST or is_settled(start, end):
            yield Piece(start, end)
        elif marks and marks[-1] == end - 1:
            for mark, following in zip(marks, [*marks[1:], end], strict=True):
                yield Piece(mark, mark + 1, False, marks)
                yield from pieces(mark + 1, following, depth + 1)
        elif cuts := list(_outer_walls(start, end, opening, walls)):
            for first, stop in zip([start, *cuts], [*cuts, end], strict=True):
                yield from pieces(first, stop, depth + 1)
        elif has_bullets and not marks and _is_bullet(scanned, start, end):
            yield Piece(start, start + 1, False)
            yield from pieces(start + 1, end, depth + 1)
        elif start == 0 and end < len(scanned) and _numbers_an_item(scanned[:end]):
            yield from (Piece(number, number + 1, False) for number in range(end))
        else:
            yield Piece(start, end)

    return list(pieces(0, len(scanned), 0))


def _outer_walls(
    start: int, end: int, opening: dict[int, Enclosure], walls: Collection[int]
) -> Iterator[int]:
    position = start
    while walls and (position := opening.get(position, (position,))[-1] + 1) < end:
        if position in walls:
            yield position


def _is_bullet(scanned: Scanned, start: int, end: int) -> bool:
    if end - start < 2 or scanned[start][1] not in _BULLETS:
        return False
    gap, following = scanned[start + 1]
    return bool(gap) and not following[0].isdigit()


def _numbers_an_item(scanned: Scanned) -> bool:
    return len(scanned) < 9 and bool(_ITEM_NUMBER.fullmatch("".join(t for _, t in scanned)))
