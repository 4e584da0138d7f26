"""The translation memory: the training pairs, and the corrections that go above them."""

import re
import threading
from collections.abc import Callable, Sequence, Set
from functools import cached_property, partial
from unicodedata import normalize

from cascade.formats.pairs import Pair, notes_of
from cascade.learning.checkpoints import learn_log
from cascade.learning.experience import Experience, Reader
from cascade.model.correction import Correction
from cascade.model.disk.logged_corrections import LoggedCorrections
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
        self._pairs, self._trained, shelf = (
            model.pairs,
            index_of(model.pairs),
            self.experience.shelf,
        )
        self._corrected = CorrectionIndex(self.experience.corrections, shelf)
        self._turn, self._numbers = threading.RLock(), shelf.table("numbers", int)

    def add(self, pair: Pair, read: Reader) -> Correction:
        """Learn a pair as the correction with the next number."""
        context, plural, form = notes_of(pair)
        sides = normalize("NFC", pair[0]), pair[1]
        with self._turn:
            correction = Correction.of(sides, context=context, plural=plural, form=form)
            correction.number = self._numbers["highest"] + 1
            self.restore(correction, read)
        return correction

    def restore(self, correction: Correction, read: Reader) -> None:
        """Learn a correction that has its number already."""
        with self._turn:
            self.experience.add(correction, read)
            self._corrected.add(len(self.experience.corrections) - 1)
            self._numbers["highest"] = max(self._numbers["highest"], correction.number)

    def restore_all(
        self, corrections: Sequence[Correction], read: Reader, grammar: Callable[[], object]
    ) -> None:
        """Give a new memory a model's corrections. `grammar()` is as in `learn_log`."""
        if isinstance(corrections, LoggedCorrections) and corrections.checkpoints():
            learn_log(corrections, self.experience, partial(self.restore, read=read), grammar())
        else:
            for correction in corrections:
                self.restore(correction, read)

    def find(self, source: str) -> Stored | None:
        """Find the latest correction of a line, or else its translation in the training text."""
        if self._corrected and (corrected := self._corrected.find(source)):
            return corrected
        return self._trained.find(source) if self._trained else None

    def nearest(self, source: str, count: int) -> list[tuple[float, Pair]]:
        """Return the stored pairs and corrections that are most like a source, with percentages."""
        from rapidfuzz.fuzz import token_sort_ratio
        from rapidfuzz.process import extract

        corrections = self.experience.corrections[::-1]
        found = [
            (float(likeness), pairs[number])
            for pairs, sources in (
                (corrections, [s for s, _ in corrections]),
                (self._pairs, self._sources),
            )
            for _, likeness, number in extract(
                source, sources, scorer=token_sort_ratio, limit=2 * count
            )
        ]
        by_source: dict[str, tuple[float, Pair]] = {}
        for likeness, pair in sorted(found, key=lambda each: -each[0]):
            by_source.setdefault(pair[0], (likeness, pair))
        return list(by_source.values())[:count]

    @cached_property
    def _sources(self) -> list[str]:
        return [source for source, _ in self._pairs]

    def as_message(self, source: str) -> Stored | None:
        """Find a program's message, as a correction or else in the training text."""
        return self._corrected.as_message(source) or self._trained.as_message(source)

    def has(self, pairs: Sequence[Pair], wordings: Set[str]) -> bool:
        """Return whether the last of several translations of one entry would teach nothing new.

        That is so if the entry has this translation, or if it was trained on it but prefers one of
        the others. What it only borrows from another context may change, and does not count.
        `wordings` are the translations that are given for its source in any context. If the entry
        has no context, the plain line must get one of those too.
        """
        source, target, notes = normalize("NFC", pairs[-1][0]), pairs[-1][1], notes_of(pairs[-1])
        stored = self._for_entry(source, notes, any_context=False)
        if stored is None or all(stored.text != own for _, own in pairs):
            return False
        line = None if any(notes) else self.find(source)
        if line and line.text.split() not in map(str.split, wordings):
            return False
        return stored.text == target or (
            not stored.correction and self._trained.has(source, target)
        )

    def for_entry(self, source: str, context: str, plural: str, form: int | None) -> Stored | None:
        """Find a catalogue's entry. A pair of the same context beats a correction of another."""
        source, notes = normalize("NFC", source), (context, plural, form)
        return self._for_entry(source, notes, False) or self._for_entry(source, notes, True)

    def _for_entry(
        self, source: str, notes: tuple[str, str, int | None], any_context: bool
    ) -> Stored | None:
        corrected = self._corrected.for_entry(source, *notes, any_context)
        return corrected or self._trained.for_entry(source, *notes, any_context)
