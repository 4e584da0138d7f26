"""A stretch of a file that holds one text, and a file as a catalogue of such stretches."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from cascade.formats.messages.catalogue import Change, RawFile, Unit
from cascade.formats.messages.directives import fault_in_directives
from cascade.formats.pairs import Languages, Message
from cascade.formats.passages.inline import Code, Content, Piece
from cascade.formats.passages.splicing import Edit, Lines, Part, spliced
from cascade.support.errors import InputError, Place

# This writes a translation in the file's syntax, or raises ValueError with the reason why not.
Speller = Callable[[Sequence[Piece]], Sequence[Part]]


@dataclass(frozen=True, eq=False)
class Passage:
    """`kind` is that of a document's block, and `formats` are as in `Unit`."""

    start: int
    end: int
    content: Content
    spell: Speller
    kind: str = ""
    formats: tuple[str, ...] = ()

    @classmethod
    def of_string(
        cls, start: int, end: int, pieces: Sequence[Piece], quoted: Callable[[str], str]
    ) -> Self:
        """Return the passage of a string, which is `quoted` as a whole with its codes."""

        def spell(own: Sequence[Piece]) -> Sequence[Part]:
            return [quoted("".join(p.written if isinstance(p, Code) else p for p in own))]

        return cls(start, end, Content(pieces, True, ""), spell)

    @property
    def has_words(self) -> bool:
        texts = (piece for piece in self.content.pieces if isinstance(piece, str))
        return any(letter.isalpha() for text in texts for letter in text)

    def parts(self, text: str) -> Sequence[Part]:
        return self.spell(self.content.pieces_of(text))


def parts_of(pieces: Sequence[Piece], escaped: Callable[[str], str]) -> list[Part]:
    """Return the codes as the file has them, and the texts between them `escaped`."""
    return [
        part
        for piece in pieces
        for part in ([escaped(piece)] if isinstance(piece, str) else piece.parts or [piece.written])
    ]


class PassageFile:
    """A file in one language. Its translation is the same file with other passages.

    Attributes:
        passages: has the one that each unit is translated from.
        language_mark: the place where the file names its language, if it does.
    """

    def __init__(self, raw: RawFile, language_mark: Passage | None = None) -> None:
        self.raw, self.lines, self.language_mark = raw, Lines(raw.text), language_mark
        self.languages = Languages(language_mark.content.text if language_mark else "")
        self.units: list[Unit] = []
        self.passages: list[Passage] = []

    def pairs(self) -> list[Message]:
        return []

    def fault(self, number: int, text: str) -> str | None:
        passage, unit = self.passages[number], self.units[number]
        if fault := passage.content.fault(text, bool(unit.plural)):
            return fault
        try:
            passage.parts(text)
        except ValueError as error:
            return str(error)
        return fault_in_directives(
            unit.plural or unit.source, text, unit.formats, bool(unit.plural)
        )

    def parts(self, number: int, text: str) -> Sequence[Part]:
        """Return what is written for a unit's translation. An unchanged text keeps its spelling."""
        passage = self.passages[number]
        if text == passage.content.text:
            return [(passage.start, passage.end)]
        if fault := self.fault(number, text):
            place = Place(self.raw.name, self.units[number].line)
            raise InputError(f"this translation cannot be written, since {fault}", place)
        return passage.parts(text)

    def edits(self, changes: Mapping[int, Change]) -> Iterator[Edit]:
        for number, change in changes.items():
            passage = self.passages[number]
            yield Edit(passage.start, passage.end, self.parts(number, change.text))

    def text_with(self, changes: Mapping[int, Change], languages: Languages) -> str:
        edits, mark = list(self.edits(changes)), self.language_mark
        if changes and mark and (code := self.raw.languages.target or languages.target):
            edits.append(Edit(mark.start, mark.end, mark.parts(code)))
        return spliced(self.raw.text, edits)

    def packed(self, text: str) -> str | bytes:
        """Return the file that has this text. An archive is put together again."""
        return text

    def written(self, changes: Mapping[int, Change], languages: Languages) -> str | bytes:
        return self.packed(self.text_with(changes, languages))
