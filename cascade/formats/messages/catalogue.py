"""What all translatable files have in common: units to translate, each with a state."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from cascade.formats.messages.limits import Limit
from cascade.formats.pairs import UNNAMED, Languages, Message

# An `unreviewed` target is a machine's, or a fuzzy match. A `locked` unit is not to be touched.
State = Literal["empty", "unreviewed", "reviewed", "locked"]


@dataclass(frozen=True)
class Unit:
    """A message, one form of a plural, or a segment. XLIFF's inline codes are tags such as `<1>`.

    Attributes:
        key: finds the same unit in another translation of the file.
        entry: units with the same number are filled together or not at all.
        line: where it starts.
        plural: the source for the counts other than 1, if it is a form of a plural.
        form: names it by the least count from 1 on that it serves, or else 0.
        formats: the syntaxes of its placeholders, in gettext's names: `c`, `python-brace`.
        limits: how long its translation may be.
        keep: regular expressions, as the `regex` package reads them, for its own placeholders.
        flaw: why its flags or limits cannot be read. That matters only if it is to be translated.
        codes: the labels of its inline codes, all of which a translation must have.
        comment: what the developers wrote about it.
    """

    key: tuple[str, ...]
    entry: int
    line: int
    source: str
    target: str
    state: State
    context: str = ""
    plural: str = ""
    form: int | None = None
    formats: tuple[str, ...] = ()
    limits: tuple[Limit, ...] = ()
    keep: tuple[str, ...] = ()
    flaw: str = ""
    codes: tuple[str, ...] = ()
    comment: str = ""

    def pair(self, target: str, languages: Languages = UNNAMED) -> Message:
        """Return its source with a translation, which remember its context and its plural form."""
        notes = {"context": self.context, "plural": self.plural, "form": self.form}
        return Message.of((self.source, target), None, languages=languages, **notes)


class RawFile(NamedTuple):
    """What a format's reader is given.

    Attributes:
        text: the whole file as it is, with any byte-order mark.
        languages: stand in for those that the file does not name.
        gap: goes round each inline code, for a model of tokenized text.
        data: the bytes of a format that is not text.
        is_unicode: the file that is to be written has letters beyond ASCII, so needs no escapes.
    """

    text: str
    name: str
    encoding: str = "utf-8"
    languages: Languages = UNNAMED
    gap: str = ""
    data: bytes = b""
    is_unicode: bool = False


class Change(NamedTuple):
    """A new target. `remark` tells a reviewer what to check."""

    text: str
    is_reviewed: bool = False
    remark: str = ""
    is_typed: bool = False  # A person wrote the text, and no machine.


def note_on(changes: Collection[Change]) -> str:
    """Return what a comment says of an entry that is not reviewed."""
    is_typed = all(change.is_typed for change in changes)
    remarks = dict.fromkeys(change.remark for change in changes if change.remark)
    return "; ".join(["typed, but not confirmed" if is_typed else "machine translation", *remarks])


class Catalogue(Protocol):
    @property
    def languages(self) -> Languages: ...

    @property
    def units(self) -> Sequence[Unit]: ...

    def pairs(self) -> list[Message]:
        """What people have translated or reviewed, to learn from."""

    def fault(self, number: int, text: str) -> str | None:
        """Why the format cannot take `text` as the target of `units[number]`, if it cannot."""

    def written(self, changes: Mapping[int, Change], languages: Languages) -> str | bytes:
        """The file with new targets for these units, and all else as it was.

        `languages` are entered where the file names none.
        """
