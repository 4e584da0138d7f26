"""Writes a translation as Markdown, and checks that it reads back with the same marks."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from cascade.formats.documents.markdown_inline import InlineReader, markdown_parser
from cascade.formats.documents.marks import Mark, with_tidy_spaces
from cascade.formats.passages.inline import Code, Piece
from cascade.formats.passages.passage import parts_of
from cascade.formats.passages.splicing import Part
from cascade.text.wrapping import width_of

_SPECIAL = re.compile(r"[\\`*_\[\]<&~|$:{#]")
_BLOCK_START = re.compile(r"(\d+(?=[.)](?:\s|$))|(?=[-+*](?:\s|$)|#{1,6}(?:\s|$)|>))")
_MAY_START_LINE = re.compile(r"""[*_]{0,3}["“„«(]?[^\W\d_]|\[(?![!^])|`[^`]""")


class Layout(NamedTuple):
    """How a block is written. One that is wrapped has a `width`, and its lines start alike."""

    is_cell: bool = False
    opens_block: bool = False
    width: int = 0
    column: int = 0
    new_line: str = "\n"


@dataclass(frozen=True)
class MarkdownSpeller:
    """`marks` are those of the source, and `escapes` are the ones that it uses."""

    text: str
    references: dict[str, Any]
    marks: Sequence[Mark]
    escapes: Mapping[int, str]
    layout: Layout

    def __call__(self, pieces: Sequence[Piece]) -> list[Part]:
        pieces = with_tidy_spaces(
            [re.sub(r"[ \t\r\n]+", " ", p) if isinstance(p, str) else p for p in pieces]
        )
        for own in pieces, _padded(pieces):
            for escaped in self._lightly_escaped, self._fully_escaped:
                parts = parts_of(own, escaped)
                if self.layout.opens_block and isinstance(own[0], str):
                    parts[0] = _as_no_block(str(parts[0]))
                if self._reads_back(parts, own):
                    return self._wrapped(parts) if self.layout.width else parts
        raise ValueError("Markdown would not read its emphasis or its links as they are meant")

    def _lightly_escaped(self, text: str) -> str:
        return text.translate(
            {**({ord("|"): "\\|"} if self.layout.is_cell else {}), **self.escapes}
        )

    def _fully_escaped(self, text: str) -> str:
        return _SPECIAL.sub(r"\\\g<0>", text)

    def _shown(self, part: Part) -> str:
        return part if isinstance(part, str) else self.text[slice(*part)]

    def _reads_back(self, parts: Sequence[Part], pieces: Sequence[Piece]) -> bool:
        line = "".join(map(self._shown, parts))
        marks = InlineReader(line, self.references).marks(0, len(line))
        read = "".join(mark.name for mark in marks if mark.role == "text")
        meant = "".join(piece for piece in pieces if isinstance(piece, str))
        if read.split() != meant.split() or _signature(marks) != _signature(self.marks):
            return False
        if not self.layout.opens_block or line[0].isalpha():
            return True
        return [token.type for token in markdown_parser().parse(line)][:1] == ["paragraph_open"]

    def _wrapped(self, parts: Sequence[Part]) -> list[Part]:
        """Break the lines at the spaces of the texts, before words that can start no block."""
        words: list[list[Part]] = [[]]
        for part in parts:
            first, *rest = part.split(" ") if isinstance(part, str) and part[0] != "]" else [part]
            words[-1].append(first)
            words += ([each] for each in rest)
        result, (*_, width, column, new_line) = list[Part](), self.layout
        shown = ""
        for word in words:
            may_break = not shown.endswith("\\")  # That would be a hard line break.
            shown = "".join(map(self._shown, word))
            is_full = column + 1 + width_of(shown) > width and _MAY_START_LINE.match(shown)
            gap = "" if not result else new_line if is_full and may_break else " "
            column = len(gap.lstrip("\r\n")) + width_of(shown) + column * (gap != new_line)
            result += gap, *word
        return result


def _as_no_block(text: str) -> str:
    found = _BLOCK_START.match(text)
    return f"{found[0]}\\{text[found.end() :]}" if found else text


def _signature(marks: Sequence[Mark]) -> Counter[str]:
    return Counter(mark.name for mark in marks if mark.role != "text")


def _padded(pieces: Sequence[Piece]) -> list[Piece]:
    """Put a space outside each mark of emphasis that touches a letter or another such mark."""
    result: list[Piece] = []
    for before, piece in zip([None, *pieces], pieces, strict=False):
        opens, has_closed = _is_emphasis(piece, "start"), _is_emphasis(before, "end")
        follows_letter = isinstance(before, str) and before[-1].isalnum()
        is_letter = isinstance(piece, str) and piece[0].isalnum()
        result += (
            [" ", piece]
            if (opens and (follows_letter or has_closed)) or (has_closed and is_letter)
            else [piece]
        )
    return result


def _is_emphasis(piece: Piece | None, role: str) -> bool:
    return isinstance(piece, Code) and piece.name[0] == role and piece.written[:1] in "*_~"
