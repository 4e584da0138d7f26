"""Derives from a sentence's marks, numbers and placeholders what the search may not do."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from cascade.search.constraints import Constraints
from cascade.support.expressions import expression
from cascade.text.layout import is_wide
from cascade.text.markup.conservation import SENTENCE_ENDS, Conservation, is_ordered
from cascade.text.markup.enclosures import Enclosure
from cascade.text.tokenizer import Kind, Token, Tokens

LONGEST_SUFFIX = 2  # So many letters belong to the placeholder or sign before them: %dx, °C.
_PROSE_MARKS = SENTENCE_ENDS | frozenset({*",;:¿¡…—", "...", "--"})
_DIGIT_GROUP = expression(r"\d+([.,]\d+)?")


def constraints_of(
    tokens: Tokens,
    starts: Sequence[int],
    enclosures: Sequence[Enclosure],
    walls: Sequence[int],
    conservation: Conservation,
) -> Constraints:
    """Return the constraints on a lattice in which token n starts at position `starts[n]`."""
    words = [token.word for token in tokens]
    marks = {mark for enclosure in enclosures for mark in enclosure}
    odd = [n for n, word in enumerate(words) if not (word.isalpha() or word in ".,")]
    if not odd and not walls:
        return Constraints(starts[-1])
    writes = {mark: words[mark] for mark in marks}
    for first, *_, last in enclosures:
        pair = words[first], words[last]
        writes[first], writes[last] = conservation.enclosures.get(pair, pair)
    tight = list(_tight_runs(tokens, marks)) if any(_is_core(tokens[n]) for n in odd) else []
    sealed = {n for run in tight for n in run}
    glued = {n for run in tight for n in run[1:]}
    for n in odd:
        if n and tokens[n].gap and _are_one_amount(words[n - 1], words[n]):
            glued.add(n)
            sealed.update((n - 1, n) if words[n - 1].isdigit() and words[n][0].isdigit() else ())
    # In "from page 3 to page 5", only their order tells the numbers apart.
    labels = {n: words[n - 1].lower() for n in odd if n and words[n].isdigit()}
    repeats = Counter(label for label in labels.values() if len(label) > 2)
    ordered = (
        n
        for n in odd
        if n not in marks and (is_ordered(words[n]) or repeats[labels.get(n, "")] > 1)
    )
    return Constraints(
        starts[-1],
        tuple(tuple(starts[mark] for mark in enclosure) for enclosure in enclosures),
        frozenset(starts[wall] for wall in walls),
        frozenset(starts[n] for n in glued),
        frozenset(p for n in sealed for p in range(starts[n], starts[n + 1])),
        frozenset(starts[n] for n in ordered),
        writes={starts[mark]: word for mark, word in writes.items()},
    )


def _tight_runs(tokens: Tokens, marks: set[int]) -> Iterator[list[int]]:
    """Yield numbers and markup with the signs that touch them: `-5`, `3–5`, `%H:%M`, `{a}/{b}`."""
    chunk, keys = 0, []
    for number, token in enumerate(tokens):
        chunk += bool(token.gap)
        keys.append(chunk if number not in marks and _may_touch(token) else -1)
    for key, numbers in groupby(range(len(tokens)), keys.__getitem__):
        run = list(numbers) if key >= 0 else []
        while run and (tokens[run[-1]].word in _PROSE_MARKS or tokens[run[-1]].word == "-"):
            run.pop()
        while run and tokens[run[0]].word in _PROSE_MARKS - {"."}:
            del run[0]
        if len(run) > 1 and any(_is_core(tokens[n]) for n in run):
            yield run


def _is_core(token: Token) -> bool:
    """Return whether the token is a number or markup, of which each tight run has one."""
    return token.word[0].isdigit() or token.is_markup


def _may_touch(token: Token) -> bool:
    """Return whether the token may be part of a tight run."""
    _, _, word, kind = token
    if kind is Kind.WORD:
        return word[0].isdigit() or (len(word) <= LONGEST_SUFFIX and word.isalpha())
    if kind is Kind.SYMBOL:
        return not (is_wide(word) and unicodedata.category(word[0])[0] == "P") and word != "␣"
    return kind not in (Kind.UNSPACED, Kind.TAG)


def _are_one_amount(left: str, right: str) -> bool:
    """Return whether two spaced words are one amount: `1 250,50`, `20 %`, `€ 5`, `− 5`."""
    if _DIGIT_GROUP.fullmatch(right):
        return left.isdigit() or left in "+−±§№¶" or _is_unit(left)
    return left[-1].isdigit() and _is_unit(right)


def _is_unit(token: str) -> bool:
    return len(token) == 1 and (token in "%‰°" or unicodedata.category(token) == "Sc")
