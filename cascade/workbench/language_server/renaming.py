"""Renames a category, or a Thrax rule or function, in every file that means the same by it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from lsprotocol import types as lsp

from cascade.grammar.features import view_of, written_label
from cascade.grammar.syntax.sides import LABEL
from cascade.grammar.thrax.functions import FUNCTIONS
from cascade.support.disk.folders import shipped
from cascade.support.errors import InputError
from cascade.workbench.language_server.index import Index, Mention
from cascade.workbench.language_server.navigation import Found, definitions_of, imported_file
from cascade.workbench.language_server.project import Project
from cascade.workbench.language_server.tokens import tokens_of


class Renaming:
    """All the places of one name. Raises InputError if it cannot be renamed, and says why."""

    def __init__(self, project: Project, path: Path, mention: Mention) -> None:
        self._project, self._name = project, mention.name.rpartition(".")[2]
        self._files = project.with_all_read(project.all_grammars())
        # The files in which it is a label, and all those that are loaded with one of them.
        self._users, self._scope = list[Path](), set[Path]()
        self._rules = [] if mention.kind == "label" else [self._rule_at(path, mention)]
        if mention.kind == "label":
            self._name = mention.name
            self._spread(path)
        elif self._rules[0].mention.statement.kind == "export":
            self._spread(self._rules.pop().path)
        self._places = list(self._labels())
        exports = (each for each in self._places if each.mention.statement.kind == "export")
        self._rules += exports
        self._places += (use for rule in self._rules for use in self._uses_of(rule))
        self._check_places()

    def edits(self, new_name: str) -> dict[Path, list[lsp.TextEdit]]:
        """Return the edits of each file. Raises InputError if the new name is bad or taken."""
        name = unicodedata.normalize("NFC", new_name.strip().removeprefix("@"))
        if name == self._name:
            return {}
        self._check_form(name)
        self._check_free(name)
        edits: dict[Path, list[lsp.TextEdit]] = defaultdict(list)
        for path, start, end in sorted({(p, each.start, each.end) for p, each in self._places}):
            edits[path].append(lsp.TextEdit(self._project.text(path).range(start, end), name))
        return dict(edits)

    def notice(self) -> str:
        """Return a warning if the label stays in a file that `cascade test FOLDER` would load."""
        left = [path.name for path in self._neighbours() if self._has_label(path, self._name)]
        if not left:
            return ""
        reason = "which is read as another grammar; an `include` would tie the files together"
        return f"@{self._name} keeps its name in {', '.join(left)}, {reason}"

    def _rule_at(self, path: Path, mention: Mention) -> Found:
        role = _role(self._project.index(path), mention)
        if mention.kind != "name" or role == "alias":
            raise InputError("only a category, or a Thrax rule or function, can be renamed")
        for found in definitions_of(self._project, path, mention):
            if _role(self._project.index(found.path), found.mention) == role:
                return found
        why = "is built in" if mention.name in FUNCTIONS else "is not defined"
        raise InputError(f"{mention.name} {why}")

    def _spread(self, start: Path) -> None:
        """A file may be part of several grammars, and then the label changes in all of them."""
        grammars = {frozenset(self._project.grammar_of(path)) for path in [start, *self._files]}
        self._users = [start]
        for path in self._users:  # which grows
            added = {each for files in grammars if path in files for each in files} - self._scope
            self._scope |= added
            self._users += sorted(f for f in added - {start} if self._has_label(f, self._name))

    def _has_label(self, path: Path, label: str) -> bool:
        index = self._project.index(path)
        return label in index.defined_labels or label in index.used_labels

    def _labels(self) -> Iterator[Found]:
        for path in self._users:
            for each in self._project.index(path).mentions:
                if each.kind == "label" and each.name == self._name:
                    yield Found(path, each)

    def _uses_of(self, rule: Found) -> Iterator[Found]:
        """Yield the Thrax names that lead to a definition, in its file and in its importers."""
        role = _role(self._project.index(rule.path), rule.mention)
        for path in dict.fromkeys([rule.path, *self._files]):
            index = self._project.index(path)
            for each in index.mentions:
                *aliases, name = each.name.split(".")
                if each.kind != "name" or name != self._name or _role(index, each) != role:
                    continue
                if imported_file(self._project, path, aliases) == rule.path:
                    yield Found(path, each)

    def _neighbours(self) -> list[Path]:
        folders = dict.fromkeys(path.parent for path in self._users)
        near = (path for folder in folders for path in self._project.grammars_in(folder))
        return [path for path in near if path not in self._users]

    def _check_places(self) -> None:
        homes = [shipped(name).resolve() for name in ("grammars", "lexicons", "examples")]
        for found in _definitions_first(self._places):
            if any(found.path.is_relative_to(home) for home in homes):
                place = self._place(found)
                raise InputError(f"{self._name} is in {place}, and a shipped file is never edited")
        if not any(each.mention.defines for each in self._places):
            raise InputError(f"no .grm file of this grammar defines @{self._name}")

    def _check_form(self, name: str) -> None:
        if self._rules:
            kinds = [token.kind for token in tokens_of("rule", name, 0, len(name))]
            if not re.fullmatch(r"[^\W\d]\w*", name):
                form = "letters, digits and `_`, and starts with no digit"
                raise InputError(f"{name!r} is no name in Thrax, where one holds {form}")
            if kinds != ["name"] or name in FUNCTIONS:
                raise InputError(f"{name} has a meaning of its own in Thrax")
        elif not re.fullmatch(LABEL, name):
            form = "letters, digits and `_`, with single `-` or `.` between them"
            raise InputError(f"{name!r} is no label; a label holds {form}")
        elif view_of(name):
            raise InputError(f"@{name} is the name that is kept for @{written_label(name)}")

    def _check_free(self, name: str) -> None:
        def mentions(paths: Iterable[Path], *kinds: str) -> list[Found]:
            found = (Found(path, m) for path in paths for m in self._project.index(path).mentions)
            return [each for each in found if each.mention.kind in kinds]

        # A folder may be loaded as one grammar, where two categories of one name would merge.
        taken = mentions([*sorted(self._scope), *self._neighbours()], "label")
        taken += mentions((rule.path for rule in self._rules), "name", "local")
        for found in _definitions_first(taken):
            if found.mention.name == name:
                raise InputError(f"{name} is taken, in {self._place(found)}")

    def _place(self, found: Found) -> str:
        line = self._project.text(found.path).line_at(found.mention.start) + 1
        return f"{found.path.parent.name}/{found.path.name}:{line}"


def _definitions_first(found: list[Found]) -> list[Found]:
    return sorted(found, key=lambda each: not each.mention.defines)


def _role(index: Index, mention: Mention) -> str:
    """Return `alias`, `function` or `name`, since Thrax lets one of each be spelled alike."""
    if mention.statement.kind == "import":
        return "alias"
    tokens = index.tokens(mention.statement)
    return next((token.kind for token in tokens if token.start == mention.start), "")
