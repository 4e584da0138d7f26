"""The files that an editor has open, those around them, and which of them form one grammar."""

# The tests of os.path answer False for an unreadable or overlong name, where pathlib's raise.
# ruff: noqa: PTH110, PTH113

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from pygls.uris import from_fs_path, to_fs_path

from cascade.formats.streams.reading import read_verbatim
from cascade.support.disk.folders import shipped
from cascade.support.errors import InputError
from cascade.workbench.language_server.index import Index, Mention
from cascade.workbench.language_server.text import Text

_MOST_FOLDERS = 2000  # That are searched for references, since the root may be a home folder.
_NOT_SEARCHED = ".", "__", "node_modules"
_TABLES = (".tsv", ".csv", ".tab", ".txt", ".sym")
_NOTHING = Text("")

# The files that are loaded together, as on the command line of `cascade test`.
Members = tuple[Path, ...]


class Document(NamedTuple):
    uri: str
    version: int
    text: Text


class Project:
    """Every path is a real one. Call `refresh` before each question, as the disk may change."""

    def __init__(self, indir: Path | None) -> None:
        self._indir, self.roots = indir, list[Path]()
        self.open: dict[Path, Document] = {}
        self._saved: dict[Path, tuple[tuple[int, int], Text]] = {}
        self._indexes: dict[Path, Index] = {}
        self.refresh()

    def refresh(self) -> None:
        self._texts: dict[Path, Text] = {}
        self._folders: dict[Path, list[Path]] = {}
        self._targets: dict[tuple[Path, str], list[Path]] = {}
        self._labels: dict[Path, tuple[set[str], set[str]]] = {}
        self._suppliers: dict[Path, list[list[Path]]] = {}

    def indir_of(self, path: Path) -> Path:
        """Return `--indir`, or else the editor's folder that holds the file, or else its first."""
        holding = (root for root in self.roots if path.is_relative_to(root))
        return self._indir or next(holding, self.roots[0] if self.roots else Path.cwd())

    def path_of(self, uri: str) -> Path:
        """A text that has no file yet gets a name in a folder of its own, without neighbours."""
        path = to_fs_path(uri) or Path(".untitled") / uri.replace("/", "_")
        return Path(os.path.realpath(path))

    def uri_of(self, path: Path) -> str:
        return self.open[path].uri if path in self.open else from_fs_path(str(path)) or ""

    def text(self, path: Path) -> Text:
        if path not in self._texts:
            self._texts[path] = self.open[path].text if path in self.open else self._read(path)
        return self._texts[path]

    def _read(self, path: Path) -> Text:
        with suppress(OSError, InputError):
            status = path.stat()
            stamp = status.st_mtime_ns, status.st_size
            if path not in self._saved or self._saved[path][0] != stamp:
                # Positions must fit the file as an editor will open it: as it is, without its mark.
                raw = read_verbatim(path)[0] if path.is_file() else ""
                self._saved[path] = stamp, Text(raw.removeprefix("\ufeff"))
            return self._saved[path][1]
        return Text("")

    def is_grammar(self, path: Path) -> bool:
        return path.suffix == ".grm" or (path in self.open and path.suffix.lower() not in _TABLES)

    def index(self, path: Path) -> Index:
        text = self.text(path) if self.is_grammar(path) else _NOTHING
        if path not in self._indexes or self._indexes[path].text is not text:
            self._indexes[path] = Index(text)
        return self._indexes[path]

    def grammars_in(self, folder: Path) -> list[Path]:
        if folder not in self._folders:
            found = {path for path in self.open if path.parent == folder and path.suffix == ".grm"}
            with suppress(OSError):
                found.update(Path(os.path.realpath(path)) for path in folder.glob("[!.]*.grm"))
            self._folders[folder] = sorted(found)
        return self._folders[folder]

    def all_grammars(self) -> list[Path]:
        """Under the editor's folders, and beside and above the open files."""
        folders = [folder for path in self.open for folder in path.parents[:2]]
        for root in self.roots:
            folders += islice(_folders_under(root), _MOST_FOLDERS)
        found = [path for folder in dict.fromkeys(folders) for path in self.grammars_in(folder)]
        return list(dict.fromkeys([*self.open, *found]))

    def find(self, name: str, user: Path) -> list[Path]:
        """The file of this name, or the grammars in the folder, looked for as the loader does."""
        if (user.parent, name) not in self._targets:
            folders = user.parent, self.indir_of(user), shipped("grammars"), shipped("lexicons")
            names = [] if "\0" in name else [name, f"{name}.grm"]
            paths = [Path(os.path.realpath(folder / each)) for folder in folders for each in names]
            groups = (
                [path] if os.path.isfile(path) else self.grammars_in(path)
                for path in paths
                if os.path.exists(path)
            )
            self._targets[user.parent, name] = next(filter(None, groups), [])
        return self._targets[user.parent, name]

    def named_by(self, path: Path, kind: str = "") -> Iterator[tuple[Mention, Path]]:
        """The files that the statements of this kind name, or that any statement does."""
        for mention in self.index(path).files:
            if kind in ("", mention.statement.kind):
                yield from ((mention, target) for target in self.find(mention.name, path))

    def with_included(self, paths: Iterable[Path]) -> list[Path]:
        """The files whose labels count."""
        return _closure(paths, lambda path: (to for _, to in self.named_by(path, "include")))

    def grammar_of(self, path: Path) -> list[Path]:
        """Return the files that share their labels with this one, which comes first."""
        return self.with_included([path, *self.members(path)])

    def with_all_read(self, paths: Iterable[Path]) -> list[Path]:
        """Imports, lexicons and data files too."""
        return _closure(paths, lambda path: (to for _, to in self.named_by(path)))

    def members(self, path: Path) -> Members:
        """A file, those that supply the labels which it lacks, and neighbours that need these.

        A neighbour that has several suppliers for a label does not draw them together, since they
        may be unrelated grammars that happen to use the same label.
        """
        neighbours = self.grammars_in(path.parent)

        def linked(member: Path) -> Iterator[Path]:
            yield from (each for choice in self._suppliers_of(member) for each in choice)
            yield from (each for each in neighbours if [member] in self._suppliers_of(each))

        return tuple(sorted(_closure([path], linked)))

    def _suppliers_of(self, path: Path) -> list[list[Path]]:
        """A file that includes this one, or else the neighbours that define each missing label."""
        if path not in self._suppliers:
            self._suppliers[path] = list(self._find_suppliers(path))
        return self._suppliers[path]

    def _find_suppliers(self, path: Path) -> Iterator[list[Path]]:
        if not (missing := self._labels_of(path)[1]):
            return
        near = [each for folder in path.parents[:2] for each in self.grammars_in(folder)]
        definers = (each for each in near if missing & self._labels_of(each)[0])
        if wholes := [each for each in definers if path in self.with_included([each])]:
            yield [min(wholes, key=lambda each: len(self._labels_of(each)[1]))]
            return
        neighbours = self.grammars_in(path.parent)
        for label in missing:
            own = [each for each in neighbours if label in self.index(each).defined_labels]
            yield own or [each for each in neighbours if label in self._labels_of(each)[0]]

    def _labels_of(self, path: Path) -> tuple[set[str], set[str]]:
        """Those that a file defines with all that it includes, and those that it still lacks."""
        if path not in self._labels:
            indexes = [self.index(each) for each in self.with_included([path])]
            defined = {label for index in indexes for label in index.defined_labels}
            used = {label for index in indexes for label in index.used_labels}
            self._labels[path] = defined, used - defined
        return self._labels[path]


def _closure(start: Iterable[Path], onward: Callable[[Path], Iterable[Path]]) -> list[Path]:
    reached = list(dict.fromkeys(start))
    for path in reached:  # which grows
        reached += [each for each in dict.fromkeys(onward(path)) if each not in reached]
    return reached


def _folders_under(root: Path) -> Iterator[Path]:
    for folder, inner, _ in os.walk(root):
        inner[:] = sorted(name for name in inner if not name.startswith(_NOT_SEARCHED))
        yield Path(folder)
