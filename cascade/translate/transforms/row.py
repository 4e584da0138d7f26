"""Translates parts that stand in a row, and shares out a typed text among them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cascade.support.expressions import expression
from cascade.text.conventions import Conventions
from cascade.text.layout import find_walls
from cascade.text.markup import icu
from cascade.text.markup.conservation import SENTENCE_ENDS
from cascade.text.markup.enclosures import find_enclosures
from cascade.text.tokenizer import Tokens
from cascade.translate.result import Candidate, Piece, concatenated
from cascade.translate.sentences.sentence import Segment
from cascade.translate.transforms.base import Split

_BREAK = expression(r"\s*[\n\r\t\v\f]")


class Part(NamedTuple):
    """A segment after its gap. If it has a `mark`, that is written and nothing is translated."""

    gap: str | None  # None leaves the space to the target language.
    segment: Segment
    mark: str | None = None
    goes_on: bool = False  # It goes on with the sentence of the part before it.


def in_a_row(whole: Segment, parts: Sequence[Part], target: Conventions) -> Split:
    """Split a segment into the parts. A part that the prefix covers whole is not translated."""
    number, start = _share_out(whole.typed, parts, target)
    if prefix := whole.prefix:
        still_open = _from_the_open_part(prefix, start, parts[number:])
        parts = [Part("", whole, prefix[:start]), *still_open]

    def join(texts: Sequence[str]) -> str:
        line = ""
        for part, text in zip(parts, texts, strict=True):
            gap = _gap_after(line, part, target) if part.gap is None else part.gap
            line += text if part.gap is None and line[-1:].isspace() else gap + text
        return line

    own = [
        segment if mark is None else Candidate(mark, (Piece(segment, mark),))
        for _, segment, mark, _ in parts
    ]
    return Split(own, lambda results: concatenated(results, join, whole.request.count))


def _gap_after(line: str, part: Part, target: Conventions) -> str:
    if part.goes_on:
        return target.spacing.after_word(line[-1:])
    end = next((mark for mark in reversed(line[-3:]) if mark in SENTENCE_ENDS), "")
    return target.spacing.after_sentence(end) if end else " "


def _from_the_open_part(prefix: str, start: int, parts: Sequence[Part]) -> list[Part]:
    """Return the parts left to write, given that `prefix[start:]` is typed of the first one."""
    if not parts:
        return []
    (gap, segment, mark, _), typed = parts[0], prefix[start:]
    spaces = prefix[len(prefix.rstrip()) :]
    if mark is not None and typed:
        gap, mark = "", typed + mark[_overlap(typed, mark) :]
    elif typed or (spaces and not _BREAK.match(gap or "")):
        gap = ""
    elif spaces:
        gap = (gap or "").removeprefix(spaces if _BREAK.match(spaces) else "")
    return [Part(gap, segment, mark), *parts[1:]]


def _share_out(typed: str, parts: Sequence[Part], target: Conventions) -> tuple[int, int]:
    """Give each part its stretch of `typed`.

    Returns the index of the part in which `typed` ends, and the offset at which that part begins.
    """
    for part in parts:
        part.segment.typed = ""
    start, walls = 0, None
    for number, part in enumerate(parts):
        start = len(typed) - len(typed[start:].lstrip())
        rest, following = typed[start:], parts[number + 1] if number + 1 < len(parts) else None
        if not rest:
            return number, start
        if part.mark is not None:
            end = _after_mark(rest, part)
        elif following and _BREAK.match(following.gap or "") and following.mark is None:
            end = found.start() if (found := _BREAK.search(rest)) else None
        elif following and following.mark is not None:
            end = _before_mark(rest, part.segment.text, following)
        elif following:
            walls = list(_sentence_ends(typed, target)) if walls is None else walls
            ends = (wall - start for wall in walls if wall > start)
            end = next((n for n in ends if _may_be_whole(rest[:n], part.segment, target)), None)
        else:
            end = None
        part.segment.typed = rest[:end]
        if end is None:
            return number, start
        start += end
    return len(parts), len(typed)


def _after_mark(text: str, part: Part) -> int | None:
    """Return where a mark ends in the text, as the target or else as the source writes it."""
    marks = (mark for mark in (part.mark, part.segment.text) if mark is not None and mark in text)
    return next((text.index(mark) + len(mark) for mark in marks), None)


def _before_mark(text: str, source: str, following: Part) -> int | None:
    """Return where the mark after `source` starts in its translation, even if it is half typed."""
    for mark in filter(None, (following.mark, following.segment.text)):
        pieces = text.split(mark, source.count(mark) + 1)
        if len(pieces) > source.count(mark) + 1:
            return len(text) - len(pieces[-1]) - len(mark)
        half = mark[: _overlap(text, mark)]
        if half and _count(half, text) > _count(half, source):
            return len(text) - len(half)
    return None


def _count(half: str, text: str) -> int:
    """Count half a mark outside the placeholder for a count, which a translation may leave out."""
    return text.replace(icu.NUMBER, "").count(half)


def _overlap(text: str, mark: str) -> int:
    """Return how many characters of the mark's beginning the text ends with."""
    return next(n for n in range(min(len(mark), len(text)), -1, -1) if text.endswith(mark[:n]))


def _sentence_ends(text: str, target: Conventions) -> Iterator[int]:
    """Yield the offsets at which a sentence or a column of the text ends and another may begin."""
    tokens = target.scan(f"{text}Xx")
    walls, end = set(find_walls(tokens, find_enclosures(tokens), target, bool)), 0
    for number, token in enumerate(tokens):
        if number in walls:
            yield end
        if (place := text.find(token.written, end)) >= 0:
            end = place + len(token.written)


def _may_be_whole(translation: str, segment: Segment, target: Conventions) -> bool:
    """Return whether a text may translate all of a segment, by its length and its markup."""
    tokens = target.scan(translation)
    has_marks = len(find_enclosures(tokens)) >= len(find_enclosures(segment.tokens))
    is_long = 2 * len(tokens) > len(segment.tokens)
    return has_marks and is_long and _markup(segment.tokens) <= _markup(tokens)


def _markup(tokens: Tokens) -> Counter[str]:
    return Counter(token.word for token in tokens if token.is_markup)
