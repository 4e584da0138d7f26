"""Lets a file's reviewed entries serve its drafts, without putting them into the model."""

import threading
from collections.abc import Collection, Sequence

from cascade.model.correction import Correction
from cascade.serve.documents import Document
from cascade.support.errors import InputError
from cascade.support.parallel.stopping import unstoppable
from cascade.translate.knowledge.translation_memory import TranslationMemory, checked_pair
from cascade.translate.pipeline import Pipeline

FIRST_NUMBER = 10**9  # An entry is learned as the correction with this plus its unit's number.
MOST_ENTRIES = 5000  # Each takes a millisecond or two to align.
_AT_ONCE = 200  # More than these are learned in the background.


class FileMemory:
    """Has the file's entries that the model lacks, and after those the model's corrections."""

    def __init__(self, document: Document) -> None:
        self._model, self._turn = document.model, threading.Lock()
        live = self._model.pipeline
        reviewed = ((n, unit) for n, unit in enumerate(document.units) if unit.state == "reviewed")
        self._entries = {
            number: Correction.of(
                pair := unit.pair(unit.target), pair, number=FIRST_NUMBER + number
            )
            for number, unit in reviewed
            if _can_learn(unit.source, unit.target) and live.model.word_links is not None
        }
        self._own: Pipeline | None = None
        self._basis: tuple[Pipeline, frozenset[int]] | None = None
        self._followed = 0
        lacking = len(self.lacking(()))
        self.is_ready = not lacking or lacking + len(live.corrections) <= _AT_ONCE
        if not self.is_ready:
            threading.Thread(target=self._prepare, daemon=True).start()

    def _prepare(self) -> None:
        self._current(frozenset())
        self.is_ready = True

    def lacking(self, reopened: Collection[int]) -> list[Correction]:
        """Return the entries that the model does not give, but for the `reopened` units."""
        has = self._model.pipeline.resources.memory.has
        return [
            own
            for n, own in self._entries.items()
            if n not in reopened and not has([own], {own[1]})
        ]

    def pipeline(self, reopened: Collection[int]) -> Pipeline:
        """`reopened` are the units that the file has as reviewed, and the user has reopened."""
        if not (self._entries and self.is_ready):
            return self._model.pipeline
        return self._current(frozenset(self._entries.keys() & reopened))

    def _current(self, reopened: frozenset[int]) -> Pipeline:
        with self._turn, unstoppable():
            live = self._model.pipeline
            if self._basis != (live, reopened):
                self._own, self._basis, self._followed = None, (live, reopened), 0
                if entries := self.lacking(reopened)[:MOST_ENTRIES]:
                    self._own = _with_own_memory(live)
                    _restore(self._own, entries)
            if self._own is None:
                return live
            _restore(self._own, new := live.corrections[self._followed :])
            self._followed += len(new)
            return self._own


def _with_own_memory(live: Pipeline) -> Pipeline:
    setup = live.resources.setup
    return Pipeline(setup, memory=TranslationMemory(setup.model, live.resources.builder.text))


def _restore(pipeline: Pipeline, corrections: Sequence[Correction]) -> None:
    for correction in corrections:
        pipeline.resources.memory.restore(correction, pipeline.resources.builder.categories_in)


def _can_learn(source: str, target: str) -> bool:
    try:
        return bool(checked_pair((source, target)))
    except InputError:
        return False
