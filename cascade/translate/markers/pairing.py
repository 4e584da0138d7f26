"""Tells from their lengths and from the text that they lean on which markers are pairs of tags."""

import re
from typing import NamedTuple

from cascade.text.markup.conservation import SENTENCE_ENDS
from cascade.translate.markers.marked_text import MarkedText
from cascade.translate.sentences.constraints import LONGEST_SUFFIX

_DEEPEST = 20  # A marker can close only one of the last so many that may have opened a pair.
_SHORTEST_TAG = len("<b>")
_CLOSING_TAG = range(len("</a>"), len("</blockquote>") + 1)
_BREAK_TAG = range(len("<br>"), len("<br />") + 1)
# An opening tag is followed by another marker, or by a word that is no ending such as `'s`.
_OPENS = re.compile(r"\Z|(?!['’-]\w)[^\w\s]*\w")
_STANDS_FREE = re.compile(r"\s[^\w\s]*\Z")
_WORD = re.compile(rf"[^\W\d_]{{{LONGEST_SUFFIX + 1}}}")


class TagPair(NamedTuple):
    """The numbers of two markers. Unless it `is_sure`, they may be placeholders, as in `%sOK%s`."""

    first: int
    last: int
    is_sure: bool


def is_break(message: MarkedText, number: int) -> bool:
    """Return whether a marker stands between two sentences as `<br>` would."""
    before, after = message.gaps[number : number + 2]
    length = message.lengths.get(message.markers[number], _BREAK_TAG[0])
    return before[-1:] in SENTENCE_ENDS and after[:1].isupper() and length in _BREAK_TAG


def pairs_in(message: MarkedText, spaced: bool = False) -> list[TagPair]:
    """Return pairs that do not overlap, in the order in which they close.

    `spaced` allows `<b> this </b>` too, which mostly looks the same as two placeholders.
    """
    pairs, opened = [], list[int]()
    for number, marker in enumerate(message.markers):
        # The last marker has no length to go by, but it must close the outermost pair.
        near = opened[-_DEEPEST:][:: -1 if marker in message.lengths else 1]
        fits = [_fit(message, first, number, spaced) for first in near]
        if any(fits):
            first = near[fits.index(max(fits))]
            del opened[opened.index(first) :]
            pairs.append(TagPair(first, number, _is_sure(message, first, number)))
        elif marker in message.lengths and not is_break(message, number):
            before, after = message.gaps[number : number + 2]
            may_be_spaced = after[:1] == " " and (spaced or _WORD.fullmatch(before[-3:]))
            if _OPENS.match(after) or may_be_spaced:
                opened.append(number)
    return pairs


def _fit(message: MarkedText, first: int, last: int, spaced: bool) -> int:
    """Return how much speaks for a pair, which is 0 if the two markers cannot be one."""
    opening, closing = (message.lengths.get(message.markers[n], 0) for n in (first, last))
    start, end = message.gaps[first + 1], message.gaps[last]
    has_word, is_twin = bool(_WORD.match(start)), _are_twins(opening, closing)
    leans = spaced or not _STANDS_FREE.search(end[-4:]) or bool(_WORD.match(message.gaps[last + 1]))
    if (last == first + 1 and not start) or not (leans or (has_word and opening >= _SHORTEST_TAG)):
        return 0
    if opening < _SHORTEST_TAG:  # These are `*` and `**`, but `%dx%d` is no pair.
        return int(closing in (0, opening) and ((opening == 1 and start[:1] != " ") or has_word))
    has_attributes = closing in _CLOSING_TAG and opening > closing + 1
    may_fit = not closing or is_twin or (leans and (has_attributes or closing == opening - 2))
    return may_fit * (1 + has_word + 2 * is_twin)


def _are_twins(opening: int, closing: int) -> bool:
    """Return whether the lengths are those of a tag without attributes and of its end."""
    return closing == opening + 1 and closing in _CLOSING_TAG


def _is_sure(message: MarkedText, first: int, last: int) -> bool:
    opening, closing = (message.lengths.get(message.markers[n], 0) for n in (first, last))
    is_free = not (message.gaps[first][-1:].isalnum() or message.gaps[last + 1][:1].isalnum())
    start, end = message.gaps[first + 1], message.gaps[last]
    hugs = bool(_WORD.match(start)) and not _STANDS_FREE.search(end[-4:])
    return opening >= _SHORTEST_TAG and is_free and (hugs or _are_twins(opening, closing))
