"""The Thrax statements of a file and of all that it imports, and where its data files are."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from cascade.formats.streams.reading import read_text
from cascade.grammar.pattern import Direction
from cascade.grammar.syntax.diagnostics import TokenError, closest
from cascade.grammar.syntax.scanning import Statement, scan
from cascade.support.disk.reads import note_read
from cascade.support.errors import InputError, Place
from cascade.support.expressions import expression

_DEEPEST_IMPORT = 100
_GAP = r"(?:\s|#[^\n]*)*+"
_IMPORT = expression(rf"import{_GAP}'([^'\n]+)'{_GAP}as\b{_GAP}(\w+){_GAP};")


@dataclass(eq=False)
class SourceFile:
    """`folders` are where it looks for files, and `imports` go by their aliases."""

    name: str
    folders: list[Path]
    statements: list[Statement]
    imports: dict[str, "SourceFile"] = field(default_factory=dict)

    @property
    def is_archive(self) -> bool:
        return self.name.endswith(".far")

    @cached_property
    def family(self) -> list["SourceFile"]:
        """All that this file imports, directly or not, then itself. Imports precede their users."""
        below = (member for each in self.imports.values() for member in each.family)
        return [*dict.fromkeys(below), self]


class Spot(NamedTuple):
    """A position that stays true when the lines around its statement change."""

    source: SourceFile
    statement: int
    offset: int = 0

    @property
    def direction(self) -> Direction:
        return self.source.statements[self.statement].direction

    @property
    def place(self) -> Place:
        statement = self.source.statements[self.statement]
        *above, before = statement.text[: self.offset].split("\n")
        column = len(before) + (1 if above else statement.column)
        return Place(self.source.name, statement.place.line + len(above), column)


@dataclass
class Importer:
    """Reads each imported file once. `texts` gathers the text of every file by its name."""

    folders: list[Path]
    encoding: str | None
    texts: dict[str, str]
    unsaved: Mapping[str, str] = field(default_factory=dict)  # texts by real path, not yet on disk
    known: dict[str, SourceFile] = field(default_factory=dict)
    open: dict[str, str] = field(default_factory=dict)

    def read(self, path: Path) -> str:
        text = self.unsaved.get(os.path.realpath(path))
        return read_text(path, self.encoding) if text is None else text

    def source(self, name: str, text: str, path: Path | None) -> SourceFile:
        """The Thrax of a file, or of a text that has no `path`."""
        self.texts[name] = text
        identity = os.path.realpath(path) if path else name
        if identity not in self.known:
            statements = [each for each in scan(text, name) if each.kind == "thrax"]
            folders = [path.parent, *self.folders] if path else self.folders
            source = SourceFile(name, folders, statements)
            self.open[identity] = name
            for number, statement in enumerate(statements):
                if match := _IMPORT.fullmatch(statement.text):
                    if match[2] in source.imports:
                        cause = f"two imports are called {match[2]}; give this one another name"
                        raise InputError(cause, Spot(source, number, match.start(2)).place)
                    place = Spot(source, number, match.start(1) - 1).place
                    source.imports[match[2]] = self._imported(match[1], source, place)
            del self.open[identity]
            self.known[identity] = source
        return self.known[identity]

    def _imported(self, name: str, user: SourceFile, place: Place) -> SourceFile:
        path = find_file(name, user.folders, place)
        identity = os.path.realpath(path)
        if identity in self.open:
            names = list(self.open.values())[list(self.open).index(identity) :]
            cycle = " -> ".join([*names, names[0]])
            fix = "move what they share into a file of its own"
            raise InputError(f"files import each other in a cycle: {cycle}; {fix}", place)
        if len(self.open) > _DEEPEST_IMPORT:
            raise InputError(f"imports nest more than {_DEEPEST_IMPORT} deep; join files", place)
        if path.suffix == ".far":
            cause = f"only a .grm is imported; use LoadFstFromFar['{name}', 'NAME']"
            raise InputError(cause, place)
        if identity in self.known:
            return self.known[identity]
        return self.source(str(path), self.read(path), path)


def archive_source(path: Path) -> SourceFile:
    """A FAR, as a file whose one statement names it. Reading it is as guarded as compiling."""
    statement = Statement("thrax", path.name, Place(str(path)), 0)
    return SourceFile(str(path), [path.parent], [statement])


def find_file(name: str, folders: Sequence[Path], place: Place | None) -> Path:
    """The file in the first of the folders that has it."""
    # Unlike pathlib, os.path answers False for an unreadable or overlong name.
    for folder in folders:
        note_read(folder / name)
        if os.path.isfile(folder / name):  # noqa: PTH113
            return folder / name
    homes = [home for folder in folders if os.path.isdir(home := (folder / name).parent)]  # noqa: PTH112
    alike = (each for home in homes for each in home.glob("*") if each.suffix == Path(name).suffix)
    close = closest(Path(name).name, (each.name for each in alike))
    fix = f"did you mean '{Path(name).parent / close}'?" if close else "name its root with --indir"
    searched = ", ".join(dict.fromkeys(map(str, folders)))
    raise TokenError(f"cannot find {name!r}; looked in {searched}; {fix}", place, name)


def file_digest(path: Path) -> str:
    note_read(path)
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
