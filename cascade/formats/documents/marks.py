"""Finds the runs of prose in a row of texts and tags, and gives each as pieces with codes."""

import html
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from cascade.formats.passages.inline import Code, Piece, word_code
from cascade.formats.passages.splicing import Part
from cascade.text.wrapping import ends_clause

# A `word` takes the place of a word, as code does, while a tag that is `alone` does not. A `break`
# starts a new line, and a `block` ends any run.
Role = Literal["text", "open", "close", "word", "alone", "break", "block"]

SPACES = " \t\r\n\f"
ENTITY = r"&#?\w{1,32};"
TEMPLATE = r"\{\{(?:(?!\{\{).){1,500}?\}\}|\{%(?:(?!\{%).){1,500}?%\}"
_ALIKE = {"strong": "b", "em": "i", "del": "s", "strike": "s"}


class Mark(NamedTuple):
    """A stretch of a file.

    Attributes:
        name: pairs a `close` with its `open`. Of a text, it is that text without its escapes.
        is_bound: the pair stays in a run even if all the run lies within it.
        label: is shown for it, in place of one that is made from its name.
        parts: are written for it, in place of the stretch itself.
    """

    role: Role
    start: int
    end: int
    name: str = ""
    is_bound: bool = False
    label: str = ""
    parts: tuple[Part, ...] = ()


def runs(marks: Iterable[Mark]) -> Iterator[list[Mark]]:
    """Yield the stretches to translate. Each has words, balanced pairs and no space at its ends."""
    row: list[Mark] = []
    for mark in *marks, Mark("block", 0, 0):
        if mark.role != "block":
            row.append(mark)
            continue
        waiting = [_balanced(row)] if any(map(_has_letters, row)) else []
        while waiting:
            if len(parts := _parts(run := waiting.pop())) == 1 and parts[0] == run:
                yield run
            else:
                waiting += reversed(parts)
        row = []


def _has_letters(mark: Mark) -> bool:
    return mark.role == "text" and any(map(str.isalpha, mark.name))


def _balanced(row: Sequence[Mark]) -> list[Mark]:
    """Return the marks, in which an `open` or a `close` without a partner is alone."""
    marks, opened, names = list(row), list[int](), Counter[str]()
    for place, mark in enumerate(row):
        if mark.role == "open":
            opened.append(place)
            names[mark.name] += 1
        if mark.role in ("open", "close"):
            marks[place] = mark._replace(role="alone")
        while mark.role == "close" and names[mark.name]:
            first = row[start := opened.pop()]
            names[first.name] -= 1
            if first.name == mark.name:
                marks[start], marks[place] = first, mark
                break
    return marks


def _outermost(run: Sequence[Mark]) -> list[list[Mark]]:
    """Return the run in groups: a pair with all that it encloses, or a single mark."""
    groups, depth = list[list[Mark]](), 0
    for mark in run:
        if not depth:
            groups.append([])
        groups[-1].append(mark)
        depth += (mark.role == "open") - (mark.role == "close")
    return groups


def _parts(run: list[Mark]) -> list[list[Mark]]:
    """Cut a run at its breaks, or into its pairs if it is a row of links, or else trim it."""
    groups = _outermost(run)
    cuts = [
        n for n, group in enumerate(groups) if group[0].role == "break" and _parts_at(groups, n)
    ]
    if cuts:
        spans = zip([0, *(n + 1 for n in cuts)], [*cuts, len(groups)], strict=True)
        parts = [[mark for group in groups[start:end] for mark in group] for start, end in spans]
    elif not any(_has_letters(group[0]) for group in groups):
        pairs = (group for group in groups if len(group) > 1)
        parts = [group if group[0].is_bound else group[1:-1] for group in pairs]
    else:
        parts = [_trimmed(run)]
    return [part for part in parts if any(map(_has_letters, part))]


def _parts_at(groups: Sequence[Sequence[Mark]], place: int) -> bool:
    """A line break parts two texts, unless a sentence goes on over it."""
    before, after = (
        "".join(mark.name for group in own for mark in group if mark.role == "text").strip()
        for own in (groups[max(place - 3, 0) : place], groups[place + 1 : place + 4])
    )
    return ends_clause(before) or not after[:1].islower()


def _trimmed(run: Sequence[Mark]) -> list[Mark]:
    def is_kept(mark: Mark) -> bool:
        return (
            bool(mark.name.strip()) if mark.role == "text" else mark.role not in ("alone", "break")
        )

    kept = [number for number, mark in enumerate(run) if is_kept(mark)]
    return list(run[kept[0] : kept[-1] + 1])


def span_of(run: Sequence[Mark], text: str) -> tuple[int, int]:
    """Return where a run starts and ends, without the white space of its outer texts."""
    first, last = (text[mark.start : mark.end] for mark in (run[0], run[-1]))
    return run[0].end - len(first.lstrip(SPACES)), run[-1].start + len(last.rstrip(SPACES))


def pieces_of(run: Sequence[Mark], text: str) -> list[Piece]:
    pieces, opened = list[Piece](), list[Code]()
    for role, start, end, name, _, label, parts in run:
        written, parts, kind = text[start:end], parts or ((start, end),), _ALIKE.get(name, name)
        kind = re.sub(r"\W", "", kind) or "x"
        if role == "text":
            pieces.append(name)
        elif role == "word":
            pieces.append(word_code(written, label, parts))
        elif role == "open":
            own = label or f"<{kind}>"
            opened.append(Code(written, ("start", kind, written), label=own, parts=parts))
            pieces.append(opened[-1])
        elif role == "close":
            pieces.append(Code(written, ("end", kind, written), partner=opened.pop(), parts=parts))
        else:
            own = label or f"<{kind}/>"
            pieces.append(Code(written, ("alone", kind, written), None, label=own, parts=parts))
    if isinstance(pieces[0], str):
        pieces[0] = pieces[0].lstrip(SPACES)
    if isinstance(pieces[-1], str):
        pieces[-1] = pieces[-1].rstrip(SPACES)
    return pieces


def with_tidy_spaces(pieces: Sequence[Piece]) -> list[Piece]:
    """Move the spaces at the inner edges of a pair outside it, where they belong."""
    result: list[Piece] = []
    has_space = False
    for piece in pieces:
        if isinstance(piece, str):
            has_space, words = has_space or piece[0] == " ", piece.strip(" ")
        else:
            words = ""
        if has_space and (words or (isinstance(piece, Code) and not piece.partner)):
            place = len(result)
            while place and _is_start(result[place - 1]):
                place -= 1
            result.insert(place, " " * (place > 0))
            has_space = False
        result.append(words if isinstance(piece, str) else piece)
        has_space |= isinstance(piece, str) and piece[-1] == " "
    return [piece for piece in result if piece]


def _is_start(piece: Piece) -> bool:
    return not piece or (isinstance(piece, Code) and piece.name[0] == "start")


def spellings(
    run: Sequence[Mark], text: str, escape: str = ENTITY, read: Callable[[str], str] = html.unescape
) -> dict[int, str]:
    """Return, for `str.translate`, the letters that a run only ever writes as an escape."""
    written = "".join(text[mark.start : mark.end] for mark in run if mark.role == "text")
    plain, found = re.sub(escape, "", written), re.findall(escape, written)
    return {ord(own): each for each in found if len(own := read(each)) == 1 and own not in plain}


def text_marks(text: str, start: int, end: int) -> Iterator[Mark]:
    """Yield a text with character references, and the expressions of a template that it holds."""
    for found in re.compile(TEMPLATE, re.DOTALL).finditer(text, start, end):
        yield Mark("text", start, found.start(), html.unescape(text[start : found.start()]))
        yield Mark("word" if found[0][1] == "{" else "alone", *found.span())
        start = found.end()
    yield Mark("text", start, end, html.unescape(text[start:end]))
