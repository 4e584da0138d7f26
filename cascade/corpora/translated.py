"""A file in one language together with its translation, as one catalogue.

It gives the pairs to learn from. Writing it gives the translated file with what that lacked.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from cascade.corpora.folders import listed
from cascade.formats.drafts import Draft, digest_of, rows_by_unit, wording
from cascade.formats.messages.catalogue import Change, State, Unit
from cascade.formats.opening import parsed
from cascade.formats.pairs import UNNAMED, Languages, Message
from cascade.formats.passages.grafting import KeyPath, can_take, grafted
from cascade.formats.passages.outline import Node
from cascade.formats.passages.passage import Passage, PassageFile
from cascade.formats.resources.resource import ResourceFile
from cascade.formats.table import Format
from cascade.support.progress import log

Gloss = Callable[[Sequence[str]], list[str]]  # It translates texts roughly.


class Drafts(NamedTuple):
    """The rows of a translation's report, and whether the user has said that they `are_read`."""

    rows: Sequence[Draft]
    are_read: bool = False


class Translated(ABC):
    """Its units are those of the source, with the targets and the states that they have."""

    def __init__(self, source: PassageFile, target: PassageFile, drafts: Drafts) -> None:
        self.source, self.target, self._are_read = source, target, drafts.are_read
        found = rows_by_unit(drafts.rows, target)
        self._rows = {target.passages[number]: rows for number, rows in found.items()}
        self.languages = source.raw.languages
        self.units: list[Unit] = list(source.units)

    def _take(self, number: int, passage: Passage) -> None:
        """Give a unit the text of a passage of the translation."""
        unit = self.units[number]
        text = self.source.passages[number].content.translation(passage.content.pieces)
        rows = self._rows.get(passage, [])
        is_untouched = any(row.digest == digest_of(self.target, passage) for row in rows)
        is_current = any(wording(row.source) == wording(unit.source) for row in rows)
        is_sound = is_current and not rows[0].is_untranslated
        state: State = "reviewed" if not rows or (self._are_read and is_sound) else "unreviewed"
        if state == "unreviewed" and not is_untouched:
            state = "locked"  # It is neither learned nor replaced.
        if state != "unreviewed" or is_sound:  # Otherwise it is as good as empty.
            self.units[number] = replace(unit, target=text, state=state)

    def _lock(self, number: int) -> None:
        self.units[number] = replace(self.units[number], state="locked")

    def fault(self, number: int, text: str) -> str | None:
        return self.source.fault(number, text)

    @abstractmethod
    def pairs(self) -> list[Message]: ...

    @abstractmethod
    def written(self, changes: Mapping[int, Change], languages: Languages) -> str | bytes: ...

    @abstractmethod
    def unpaired(self) -> Iterator[str]:
        """Yield a sentence for each kind of text that has no partner in the other file."""


class TranslatedResource(Translated):
    """Pairs the entries by their keys."""

    def __init__(
        self, source: ResourceFile, target: ResourceFile, drafts: Drafts, format: Format
    ) -> None:
        super().__init__(source, target, drafts)
        self._format, self._root, self._found = format, target.root, dict[int, Passage]()
        self._replaceable: dict[int, KeyPath] = {}
        self._misfits: dict[str, None] = {}
        for number, unit in enumerate(source.units):
            node, ours, depth = _nearest(target.root, source.root, unit.key)
            if depth == len(unit.key) and node.passage and not node.is_empty:
                self._take(number, node.passage)
                self._found[number], self._replaceable[number] = node.passage, unit.key
                # The texts within it may have been reviewed.
                if node.children and self.units[number].state != "reviewed":
                    self._lock(number)
            elif node.is_empty and depth:
                self._replaceable[number] = unit.key[:depth]
            elif depth == len(unit.key) or ((depth or node.children) and not can_take(node, ours)):
                self._lock(number)  # The translator has given this entry another shape.
                if node.children and (node.is_list or node.inner is not None):
                    self._misfits[".".join(unit.key[:depth])] = None

    def pairs(self) -> list[Message]:
        pairs = []
        for number, passage in self._found.items():
            unit, content = self.units[number], self.source.passages[number].content
            if unit.state != "reviewed":
                continue
            pair = unit.pair(unit.target, self.languages)
            is_sound = not content.fault(unit.target, bool(unit.plural))
            pairs.append(
                pair if is_sound else Message.of(content.pair(passage.content.pieces), pair)
            )
        return pairs

    def written(self, changes: Mapping[int, Change], languages: Languages) -> str:
        for sentence in self._of_misfits():
            log.warning(f"{self.target.raw.name}: {sentence}")
        copies = sum(u.state == "reviewed" and u.target == u.source for u in self.units)
        if 2 * copies > len(self.units):
            cause = f"{copies:,} entries have the source's text; take them out to have them filled"
            log.warning(f"{self.target.raw.name}: {cause}")
        # Every plural gets the target's forms, so that the graft adds no form of the source's.
        same = {n: Change(each.content.text) for n, each in enumerate(self.source.passages)}
        text = self.source.text_with(same | dict(changes), languages)
        new = parsed(self.source.raw._replace(text=text, languages=UNNAMED), self._format).catalogue
        assert isinstance(new, ResourceFile)
        replaced = {self._replaceable[number] for number in changes.keys() & self._replaceable}
        return grafted(self.target.raw.text, self._root, text, new.root, replaced)

    def _of_misfits(self) -> Iterator[str]:
        if self._misfits:
            keys = listed(list(self._misfits))
            yield f"these have another length or style than in the source, and are left out: {keys}"

    def unpaired(self) -> Iterator[str]:
        yield from self._of_misfits()
        lacking = {unit.entry: unit for unit in self.units if unit.state == "empty"}
        for unit in self.units:
            if unit.state != "empty":
                lacking.pop(unit.entry, None)
        if first := next(iter(lacking.values()), None):
            example = first.context or first.source
            yield f"{len(lacking):,} key(s) have no translation, such as {example!r}"


def _nearest(theirs: Node, ours: Node, path: KeyPath) -> tuple[Node, Node, int]:
    """Return the last node on a path that the translation has, the source's, and their depth.

    The items of lists of different lengths do not correspond.
    """
    for depth, key in enumerate(path):
        is_uneven = theirs.is_list and len(theirs.children) != len(ours.children)
        if key not in theirs.by_key or is_uneven:
            return theirs, ours, depth
        theirs, ours = theirs.by_key[key], ours.by_key.get(key, ours)
    return theirs, ours, len(path)
