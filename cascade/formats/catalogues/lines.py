"""A text file as a catalogue: each line is a unit, and its translation takes its place."""

import re
from collections.abc import Mapping
from unicodedata import normalize

from cascade.formats.messages.catalogue import Change, RawFile, Unit
from cascade.formats.pairs import UNNAMED, Languages, Message

_LINE_END = re.compile(r"(\r\n|\r|\n)")
_MARK = "\ufeff"


def read(raw: RawFile) -> "LineCatalogue":
    return LineCatalogue(raw.text)


class LineCatalogue:
    """Blank lines, indents and line ends are written as they were."""

    languages = UNNAMED

    def __init__(self, text: str) -> None:
        self._mark = _MARK * text.startswith(_MARK)
        self._pieces = _LINE_END.split(text.removeprefix(_MARK))
        self.units = [
            Unit((str(number),), number, number + 1, normalize("NFC", line.strip()), "", "empty")
            for number, line in enumerate(self._pieces[::2])
            if line.strip()
        ]

    def pairs(self) -> list[Message]:
        return []

    def fault(self, number: int, text: str) -> str | None:
        return "a line of a text file cannot hold a line break" if _LINE_END.search(text) else None

    def written(self, changes: Mapping[int, Change], languages: Languages) -> str:
        pieces = list(self._pieces)
        for number, change in changes.items():
            place = 2 * self.units[number].entry
            pieces[place] = pieces[place].replace(pieces[place].strip(), change.text.strip(), 1)
        return self._mark + "".join(pieces)
