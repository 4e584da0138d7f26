"""Finds where the sentences and columns of a line begin, and where to cut a very long one."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Container, Sequence

from cascade.support.expressions import expression
from cascade.text.casing import is_initial
from cascade.text.conventions import Conventions
from cascade.text.markup.conservation import SENTENCE_ENDS
from cascade.text.markup.enclosures import Enclosure
from cascade.text.tokenizer import Kind, Tokens

LONGEST_ABBREVIATION = 4
_COLUMN_GAP = expression(r"\t| {3}")
_BLOCK_TAG = expression(r"<(/?)(?:p|div|li|[uod]l|d[td]|t[dhr]|h[1-6]|(br|hr))\b", re.IGNORECASE)


def is_wide(mark: str) -> bool:
    return unicodedata.east_asian_width(mark[0]) in "WF"


def find_walls(
    tokens: Tokens,
    enclosures: Sequence[Enclosure],
    text: Conventions,
    is_known: Callable[[str], bool],
) -> list[int]:
    """Return the numbers of the tokens that start a sentence or a column, other than the first."""
    closing = {marks[-1] for marks in enclosures}
    walls: set[int] = set()
    for number, (gap, _, token, _) in enumerate(tokens):
        if gap == " " and token.isalpha():
            continue
        is_option = number and len(gap) > 1 and tokens[number - 1].kind is Kind.CODE
        if len(gap) > 1 or gap == "\t":
            walls.update([number] if is_option or _COLUMN_GAP.search(gap) else ())
        if token[0] == "<" and (block := _BLOCK_TAG.match(token)):
            walls.update((number, number + 1) if block[2] else [number + bool(block[1])])
        elif token[:2] == "{#" and number + 1 == len(tokens):  # A heading's id stays at its end.
            walls.add(number)
        elif token == "\\n" or (token == "|" and (gap or tokens[0].word == "|")):
            walls.update((number, number + 1))
        elif token in SENTENCE_ENDS or token in ("...", "…"):
            after = number + 1
            while after in closing:
                after += 1
            if after < len(tokens) and _ends_sentence(tokens, number, after, text, is_known):
                walls.add(after)
    return sorted(walls - {0, len(tokens)})


def _ends_sentence(
    tokens: Tokens, end: int, after: int, text: Conventions, is_known: Callable[[str], bool]
) -> bool:
    mark, (gap, _, following, _) = tokens[end].word, tokens[after]
    if (
        not (gap or is_wide(mark))
        or following in SENTENCE_ENDS
        or following in ",;:、，"
        or not end
    ):
        return False
    ahead = (token.word for token in tokens[after : after + 4] if token.word[0].isalnum())
    word, (_, _, before, kind) = next(ahead, following), tokens[end - 1]
    if mark in ("...", "…"):
        return word[0].istitle()
    if after > end + 1 and not text.verbatim_text and word[0].islower():
        return False  # "Why?" she asked.
    if mark != "." or kind not in (Kind.WORD, Kind.NUMBER):
        return True
    casing = text.casing
    if kind is Kind.NUMBER:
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


def find_seams(tokens: Tokens, barred: Container[int], longest: int) -> list[int]:
    """Return tokens before which to cut, so that few stretches have more than `longest` tokens.

    No cut comes before a `barred` token, so a long row of those becomes a stretch of its own.
    """
    places = [n for n in range(1, len(tokens)) if n not in barred]
    seams, start = [], 0
    while len(tokens) - start > longest:
        first, middle, stop = (bisect_right(places, start + n) for n in (0, longest // 2, longest))
        if first == len(places):
            break
        near = places[middle:stop] or [places[max(stop - 1, first)]]
        seams.append(start := max(near, key=lambda place: (_fitness(tokens, place), place)))
    return seams


def parts_words(tokens: Tokens, place: int) -> bool:
    """Return whether a language that writes spaces would have one before the token."""
    before, after = tokens[place - 1], tokens[place]
    return bool(after.gap) or before.word in ",;，、" or Kind.UNSPACED in (before.kind, after.kind)


def _fitness(tokens: Tokens, place: int) -> tuple[bool, ...]:
    """Rate a cut. It is best after a clause, away from numbers, and before no capital."""
    before, after = tokens[place - 1], tokens[place]
    is_plain = {before.kind, after.kind}.isdisjoint((Kind.NUMBER, Kind.PLACEHOLDER))
    return (
        parts_words(tokens, place),
        is_plain,
        before.word in ",;:，、",
        after.word.isalpha(),
        not after.word[0].isupper(),
    )
