"""Subtitles in SRT or WebVTT. A sentence that runs over several cues is one text."""

import html
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, pairwise
from math import ceil
from typing import NamedTuple

from cascade.formats.documents.document import Document
from cascade.formats.documents.kinds import SUBTITLE
from cascade.formats.documents.marks import Mark, pieces_of, runs, span_of, with_tidy_spaces
from cascade.formats.messages.catalogue import RawFile
from cascade.formats.passages.inline import Code, Content, Piece
from cascade.formats.passages.passage import Passage
from cascade.formats.passages.splicing import LINE_END, Lines, Part
from cascade.support.errors import InputError, Place
from cascade.text.layout import is_wide
from cascade.text.wrapping import ends_clause, width_of

_TIME = r"((?:\d+:)?\d+:\d+(?:[.,:]\d+)?)"
_TIMES = re.compile(rf"\s*{_TIME}\s*-->\s*{_TIME}")
_MARKUP = re.compile(
    r"<(?P<slash>/?)(?P<name>[A-Za-z]+)[^<>\r\n]*+>|<\d[\d:.]*+>|\{\\[^{}]*+\}"
    r"|(?P<speaker>(?:^|(?<=[\r\n>}]))[ \t]*(?:[-–—]|>>|&gt;&gt;|♪)+[ \t]*|[ \t]*♪+)"
)
_ENDS = re.compile(r"[\])♪]\s*$")
_LONGEST_PAUSE = 3.0  # seconds, within a sentence
_MOST_CUES = 8  # of one sentence
_USUAL_WIDTH = 42


class _Cue(NamedTuple):
    begins: float
    ends: float
    start: int
    end: int


class _Fragment(NamedTuple):
    """What one speaker says within one cue. It `is_new` if a dash or a name announces it."""

    cue: _Cue
    start: int
    end: int
    pieces: list[Piece]
    is_new: bool

    @property
    def words(self) -> str:
        return " ".join("".join(p for p in self.pieces if isinstance(p, str)).split())


def read(raw: RawFile) -> Document:
    is_web = raw.text.lstrip("\ufeff").startswith("WEBVTT")
    cues = list(_cues(raw, is_web))
    fragments = [each for cue in cues for each in _fragments(raw.text, cue, is_web)]
    widths = (
        width_of(line) for f in fragments for line in LINE_END.split(raw.text[f.start : f.end])
    )
    style = _Style(is_web, max([_USUAL_WIDTH, *widths]), Lines(raw.text[:9999]).end)
    passages, sentences = [], list(_sentences(fragments))
    for own in sentences:
        pieces = [piece for each in own for piece in (" ", *each.pieces)][1:]
        spell = partial(_spelled, style, own)
        passages.append(
            Passage(own[0].start, own[-1].end, Content(pieces, False, raw.gap), spell, SUBTITLE)
        )
    document = Document(raw, passages)
    # A translation has the same times, and so those are the best sign of a sentence's partner.
    document.shapes = [f"{own[0].cue.begins:.1f}" for own in sentences]
    return document


def _cues(raw: RawFile, is_web: bool) -> Iterator[_Cue]:
    text = raw.text
    starts = [*Lines(text).starts, len(text)]
    lines = [text[a:b] for a, b in pairwise(starts)]
    number, is_in_note = 0, is_web
    while number < len(lines):
        line = lines[number].lstrip("\ufeff")
        number += 1
        if times := _TIMES.match(line):
            first = number
            while number < len(lines) and not _ends_cue(lines[number : number + 3], is_web):
                number += 1
            yield _Cue(_seconds(times[1]), _seconds(times[2]), starts[first], starts[number])
            is_in_note = False
        elif not line.strip() or (is_web and line.startswith(("NOTE", "STYLE", "REGION"))):
            is_in_note = bool(line.strip())
        elif "-->" in line or not (is_in_note or "-->" in "".join(lines[number : number + 1])):
            cause = "expected a cue, with times such as 00:00:01,000 --> 00:00:02,000"
            raise InputError(cause, Place(raw.name, number))


def _ends_cue(lines: Sequence[str], is_web: bool) -> bool:
    """Real SRT files have empty lines within a cue, and lack some between two cues."""
    line, following, *_ = *lines, "", ""
    if "-->" in line or (line.strip().isdecimal() and "-->" in following):
        return True
    return is_web and not line.strip("\r\n")


def _seconds(time: str) -> float:
    whole, _, fraction = time.replace(",", ".").partition(".")
    parts = reversed(whole.split(":")[:3])
    return sum(int(part[:9]) * 60.0**power for power, part in enumerate(parts)) + float(
        f"0.{fraction}0"
    )


def _fragments(text: str, cue: _Cue, is_web: bool) -> Iterator[_Fragment]:
    marks, done, written = list[Mark](), cue.start, text[cue.start : cue.end]

    def add_text(end: int) -> None:
        marks.append(Mark("text", done, end, (html.unescape if is_web else str)(text[done:end])))

    for found in _MARKUP.finditer(written):
        start, end = (cue.start + offset for offset in found.span())
        add_text(start)
        if found["speaker"] or (found["name"] == "v" and not found["slash"]):
            marks.append(Mark("block", start, end))
        elif found["name"]:
            marks.append(
                Mark("close" if found["slash"] else "open", start, end, found["name"].lower())
            )
        else:
            marks.append(Mark("alone", start, end))
        done = end
    add_text(cue.end)
    for run in runs(marks):
        start, end = span_of(run, text)
        is_new = any(mark.role == "block" and mark.end <= start for mark in marks[:50])
        yield _Fragment(cue, start, end, pieces_of(run, text), is_new)


def _sentences(fragments: Sequence[_Fragment]) -> Iterator[list[_Fragment]]:
    """In captions without stops, only a small letter shows that a sentence goes on."""
    has_stops = 5 * sum(ends_clause(each.words) for each in fragments) > len(fragments)
    own = list(fragments[:1])
    for before, fragment in pairwise(fragments):
        words, following = before.words, fragment.words
        is_small = following.lstrip(".… ")[:1].islower()
        is_open = not ends_clause(words) or (words.endswith(("...", "…")) and is_small)
        is_near = fragment.cue.begins - before.cue.ends <= _LONGEST_PAUSE and len(own) < _MOST_CUES
        is_aside = fragment.is_new or _ENDS.search(words) or following[0] in "[("
        if not (
            is_open and is_near and not is_aside and (is_small or has_stops or words[-1] == ",")
        ):
            yield own
            own = []
        own.append(fragment)
    yield from [own] * bool(own)


class _Style(NamedTuple):
    is_web: bool
    width: int
    line_end: str


def _spelled(style: _Style, fragments: Sequence[_Fragment], pieces: Sequence[Piece]) -> list[Part]:
    """Share the words out among the cues, by the lengths of their sources."""
    words = _words(with_tidy_spaces(pieces))
    ends = {piece.partner: piece for piece in pieces if isinstance(piece, Code)}
    shares = _shared_out(words, [len(each.words) for each in fragments])
    parts, opened = list[Part](), list[Code]()
    for before, fragment, own in zip([None, *fragments], fragments, shares, strict=False):
        parts += [(before.end, fragment.start)] if before else []
        parts += (code.written for code in opened)
        count = ceil(sum(map(_width, own)) / style.width) or 1
        for number, line in enumerate(_shared_out(own, [1] * min(count, len(own)))):
            written = "".join(_written(piece, style) for word in line for piece in word).strip(" ")
            parts.append(style.line_end * bool(number) + written)
        for code in (p for word in own for p in word if isinstance(p, Code)):
            opened = opened[:-1] if code.partner else [*opened, code] if code in ends else opened
        parts += (ends[code].written for code in reversed(opened))
    return parts


def _written(piece: Piece, style: _Style) -> str:
    if isinstance(piece, Code):
        return piece.written
    return html.escape(piece, quote=False) if style.is_web else piece.replace("-->", "->")


def _words(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """Cut a text where a line may end. Each word has the space after it, and its tags."""
    words: list[list[Piece]] = [[]]
    is_ended = False
    for piece in pieces:
        for each in re.sub(r"\s*[\r\n]\s*", " ", piece) if isinstance(piece, str) else [piece]:
            starts = not each.partner if isinstance(each, Code) else each != " "
            is_letter = isinstance(each, str) and each.isalpha() and is_wide(each)
            if (
                starts
                and (is_ended or (is_letter and _width(words[-1])))
                and each not in ("!", "?", ":")
            ):
                words.append([])
            words[-1].append(each)
            is_ended = each == " "
    return words


def _width(word: Sequence[Piece]) -> int:
    return width_of("".join(piece for piece in word if isinstance(piece, str)))


def _shared_out(words: Sequence[list[Piece]], sizes: Sequence[int]) -> list[Sequence[list[Piece]]]:
    """Cut the words in these proportions, by preference after a mark. Too few are repeated."""
    if len(words) < len(sizes):
        return [words] * len(sizes)
    reached, cuts = [0, *accumulate(map(_width, words))], [0]
    for number, size in enumerate(accumulate(sizes[:-1]), 1):
        aim = reached[-1] * size / sum(sizes)

        def cost(cut: int, aim: float = aim) -> float:
            last = "".join(piece for piece in words[cut - 1] if isinstance(piece, str)).strip()[-1:]
            return abs(reached[cut] - aim) - 6 * (last in ",.;:!?，。、")

        cuts.append(min(range(cuts[-1] + 1, len(words) - len(sizes) + number + 1), key=cost))
    return [words[start:end] for start, end in pairwise([*cuts, len(words)])]
