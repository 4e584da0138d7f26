"""The one kind of request that the pipeline takes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from cascade.formats.messages.limits import Limit
from cascade.formats.pairs import Pair, notes_of
from cascade.search.lattice import Lattice
from cascade.support.errors import InputError

if TYPE_CHECKING:
    from cascade.formats.messages.catalogue import Unit


@dataclass(frozen=True, slots=True)
class Request:
    """A text to translate, what is known about it, and what the caller wants back."""

    source: str | Lattice
    count: int = 1  # The result has at most this many candidates.
    widens: bool = True  # If the usual beam finds fewer, a wider one is tried.
    wants_scores: bool = False  # Even a lone candidate gets its score and its features.
    wants_confidence: bool = False  # The best candidate is rated by its rivals.
    prefix: str = ""  # The translation must start with this text.
    wanted: str = ""  # A translation to compare with. Each segment is told its part of it.
    is_message: bool = False  # Line breaks, tabs and the spaces at both ends are kept.
    # These describe a catalogue's entry, as in `Unit`. The context is None outside a catalogue.
    context: str | None = None
    plural: str = ""
    form: int | None = None
    formats: tuple[str, ...] = ()
    limits: tuple[Limit, ...] = ()
    keep: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()

    @property
    def is_scored(self) -> bool:
        return self.wants_scores or self.count > 1


def request_for_unit(unit: "Unit", wants_confidence: bool = False) -> Request:
    """Ask for a unit's translation. Raises InputError if its flags or limits cannot be read."""
    if unit.flaw:
        raise InputError(unit.flaw)
    return Request(
        unit.source,
        wants_confidence=wants_confidence,
        is_message=True,
        context=unit.context,
        plural=unit.plural,
        form=unit.form,
        formats=unit.formats,
        limits=unit.limits,
        keep=unit.keep,
        codes=unit.codes,
    )


def request_for_pair(pair: Pair) -> Request:
    """Ask for the source of a pair, with the context and the plural form that its file gave it."""
    context, plural, form = notes_of(pair)
    return Request(pair[0], is_message=True, context=context, plural=plural, form=form)
