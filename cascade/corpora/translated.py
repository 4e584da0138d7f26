"""A file in one language together with its translation, as one catalogue.

It gives the pairs to learn from. Writing it gives the translated file with what that lacked.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import replace

from cascade.formats.drafts import UNTRANSLATED, Drafts
from cascade.formats.messages.catalogue import Change, State, Unit
from cascade.formats.opening import parsed
from cascade.formats.pairs import UNNAMED, Languages, Message
from cascade.formats.passages.grafting import Path, grafted
from cascade.formats.passages.outline import Node
from cascade.formats.passages.passage import Passage, PassageFile
from cascade.formats.resources.resource import ResourceFile
from cascade.formats.table import Format


class Translated(ABC):
    """Its units are those of the source, with the targets and the states that they have."""

    def __init__(self, source: PassageFile, target: PassageFile, drafts: Drafts) -> None:
        self.source, self.target, self._drafts = source, target, drafts
        self.languages = source.raw.languages
        self.units: list[Unit] = list(source.units)

    def _take(self, number: int, passage: Passage) -> None:
        """Give a unit the text of a passage of the translation."""
        unit = self.units[number]
        text = self.source.passages[number].content.translation(passage.content.pieces)
        draft = self._drafts.find(unit.context, passage.content.text)
        state: State = "unreviewed" if draft else "reviewed"
        if not (draft and draft.doubts.startswith(UNTRANSLATED)):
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
        self._replaceable: dict[int, Path] = {}
        for number, unit in enumerate(source.units):
            node, depth = _nearest(target.root, unit.key)
            if depth == len(unit.key) and node.passage and not node.is_empty:
                self._take(number, node.passage)
                self._found[number], self._replaceable[number] = node.passage, unit.key
                # The texts within it may have been reviewed.
                if node.children and self.units[number].state != "reviewed":
                    self._lock(number)
            elif node.is_empty and depth:
                self._replaceable[number] = unit.key[:depth]
            elif depth == len(unit.key) or (depth and node.inner is None):
                self._lock(number)  # The translator has given this entry another shape.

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
        # Every plural gets the target's forms, so that the graft adds no form of the source's.
        same = {n: Change(each.content.text) for n, each in enumerate(self.source.passages)}
        text = self.source.text_with(same | dict(changes), languages)
        new = parsed(self.source.raw._replace(text=text, languages=UNNAMED), self._format).catalogue
        assert isinstance(new, ResourceFile)
        replaced = {self._replaceable[number] for number in changes.keys() & self._replaceable}
        return grafted(self.target.raw.text, self._root, text, new.root, replaced)

    def unpaired(self) -> Iterator[str]:
        lacking = {unit.entry: unit for unit in self.units if unit.state == "empty"}
        for unit in self.units:
            if unit.state != "empty":
                lacking.pop(unit.entry, None)
        if first := next(iter(lacking.values()), None):
            example = first.context or first.source
            yield f"{len(lacking):,} key(s) have no translation, such as {example!r}"


def _nearest(root: Node, path: Path) -> tuple[Node, int]:
    """Return the last node on a path that the outline has, and how many keys lead to it."""
    node = root
    for depth, key in enumerate(path):
        if key not in node.by_key:
            return node, depth
        node = node.by_key[key]
    return node, len(path)
