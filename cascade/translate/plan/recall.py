"""What a translator has ready without a search: its training pairs, and its corrections."""

import re
import threading
from collections.abc import Callable, Sequence
from unicodedata import normalize

from cascade.formats.catalogues.catalogue import Unit
from cascade.formats.pairs import Pair, notes_of
from cascade.learning.experience import Experience, Reader
from cascade.model.correction import Correction
from cascade.model.model import Model
from cascade.support.errors import InputError
from cascade.text.conventions import Conventions
from cascade.translate.plan.alternatives import check_length
from cascade.translate.stored import CorrectionMemory, Stored, memory_of

# Whether a source may have a translation of the training text.
Allows = Callable[[str, Stored], bool]


def checked_pair(pair: Pair) -> Pair:
    if not all(side.strip() for side in pair):
        raise InputError("a correction needs words on both sides")
    for side in pair:
        check_length(len(side), "characters")
        check_length(len(side.split()), "words")
        if re.search(r"[\ud800-\udfff]", side):
            raise InputError("a correction must be valid Unicode; is it in another encoding?")
    return pair


class Recall:
    """Translators that differ only in their settings or rules share one."""

    def __init__(self, model: Model, text: Conventions) -> None:
        self.experience = Experience(model, text)
        self._trained, self._corrected = memory_of(model.pairs), CorrectionMemory()
        self._turn, self._last_number = threading.RLock(), 0

    def __bool__(self) -> bool:
        return bool(self._trained or self._corrected)

    def add(self, pair: Pair, read: Reader) -> Correction:
        """As the correction with the next number."""
        context, plural, form = notes_of(pair)
        sides = normalize("NFC", pair[0]), pair[1]
        with self._turn:
            correction = Correction.of(sides, context=context, plural=plural, form=form)
            correction.number = self._last_number + 1
            self.restore(correction, read)
        return correction

    def restore(self, correction: Correction, read: Reader) -> None:
        with self._turn:
            self.experience.add(correction, read)
            self._corrected.add(correction)
            self._last_number = max(self._last_number, correction.number)

    def find(self, source: str, allows: Allows) -> Stored | None:
        """A correction goes above everything."""
        if self._corrected and (corrected := self._corrected.find(source)):
            return corrected
        stored = self._trained.find(source)
        return stored if stored and allows(source, stored) else None

    def for_unit(self, unit: Unit, allows: Allows) -> Stored | None:
        stored = self._for_entry(unit.source, unit.context, unit.plural, unit.form)
        return stored if stored and (stored.correction or allows(unit.source, stored)) else None

    def has(self, pairs: Sequence[Pair]) -> bool:
        """Whether the last of some translations of one entry would teach nothing new.

        So it is if the entry has that one, or another of them which it has in preference.
        """
        source, target = normalize("NFC", pairs[-1][0]), pairs[-1][1]
        stored = self._for_entry(source, *notes_of(pairs[-1]))
        if stored is None or all(stored.text != own for _, own in pairs):
            return False
        return stored.text == target or (
            not stored.correction and self._trained.has(source, target)
        )

    def _for_entry(self, source: str, context: str, plural: str, form: int | None) -> Stored | None:
        """What was said in the same context goes above a correction in another."""
        found = (
            memory.for_entry(source, context, plural, form, any_context)
            for any_context in (False, True)
            for memory in (self._corrected, self._trained)
        )
        return next(filter(None, found), None)
