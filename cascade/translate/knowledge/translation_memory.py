"""The translation memory: the training pairs, and the corrections that go above them."""

import re
import threading
from collections.abc import Sequence
from unicodedata import normalize

from cascade.formats.pairs import Pair, notes_of
from cascade.learning.experience import Experience, Reader
from cascade.model.correction import Correction
from cascade.model.model import Model
from cascade.support.errors import InputError
from cascade.text.conventions import Conventions
from cascade.translate.knowledge.pair_index import CorrectionIndex, Stored, index_of
from cascade.translate.sentences.readings import check_length


def checked_pair(pair: Pair) -> Pair:
    if not all(side.strip() for side in pair):
        raise InputError("a correction needs words on both sides")
    for side in pair:
        check_length(len(side), "characters")
        check_length(len(side.split()), "words")
        if re.search(r"[\ud800-\udfff]", side):
            raise InputError("a correction must be valid Unicode; is it in another encoding?")
    return pair


class TranslationMemory:
    """Finds whole stored translations. Its `experience` has the phrases of the corrections."""

    def __init__(self, model: Model, text: Conventions) -> None:
        self.experience = Experience(model, text)
        self.knows = self.experience.knows
        self._trained, self._corrected = index_of(model.pairs), CorrectionIndex()
        self._turn, self._last_number = threading.RLock(), 0

    def add(self, pair: Pair, read: Reader) -> Correction:
        """Learn a pair as the correction with the next number."""
        context, plural, form = notes_of(pair)
        sides = normalize("NFC", pair[0]), pair[1]
        with self._turn:
            correction = Correction.of(sides, context=context, plural=plural, form=form)
            correction.number = self._last_number + 1
            self.restore(correction, read)
        return correction

    def restore(self, correction: Correction, read: Reader) -> None:
        """Learn a correction that has its number already."""
        with self._turn:
            self.experience.add(correction, read)
            self._corrected.add(correction)
            self._last_number = max(self._last_number, correction.number)

    def find(self, source: str) -> Stored | None:
        """Find the latest correction of a line, or else its translation in the training text."""
        if self._corrected and (corrected := self._corrected.find(source)):
            return corrected
        return self._trained.find(source) if self._trained else None

    def has(self, pairs: Sequence[Pair]) -> bool:
        """Return whether the last of several translations of one entry would teach nothing new.

        That is so if the entry has this translation, or if it was trained on it but prefers one of
        the others.
        """
        source, target = normalize("NFC", pairs[-1][0]), pairs[-1][1]
        stored = self.for_entry(source, *notes_of(pairs[-1]))
        if stored is None or all(stored.text != own for _, own in pairs):
            return False
        return stored.text == target or (
            not stored.correction and self._trained.has(source, target)
        )

    def for_entry(self, source: str, context: str, plural: str, form: int | None) -> Stored | None:
        """Find a catalogue's entry. A pair of the same context beats a correction of another."""
        source = normalize("NFC", source)
        found = (
            memory.for_entry(source, context, plural, form, any_context)
            for any_context in (False, True)
            for memory in (self._corrected, self._trained)
        )
        return next(filter(None, found), None)
