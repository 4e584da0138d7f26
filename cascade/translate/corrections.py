"""The corrections that a saved model keeps: adding, listing and taking back."""

import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from cascade.formats.pairs import Pair
from cascade.model.correction import Correction, entry_of
from cascade.model.disk.correction_log import (
    LOG,
    append_lines,
    log_lines,
    mend_log,
    note_forgotten,
    parse_log,
    read_log,
    replace_log,
)
from cascade.model.disk.folder import read_manifest
from cascade.model.disk.storage import load_model
from cascade.model.model import Model, check_can_learn
from cascade.support.disk.locking import locked
from cascade.support.errors import InputError, Place
from cascade.support.parallel.shards import batches
from cascade.translate.knowledge.translation_memory import checked_pair
from cascade.translate.pipeline import Pipeline
from cascade.translate.resources import Setup

BATCH = 64  # So many pairs are written to the disk at once.


class Corrections:
    """The corrections in a model's folder, oldest first. Threads and processes may all write."""

    def __init__(self, model: str | Path) -> None:
        self._folder = Path(model)
        read_manifest(self._folder)
        # The pipeline has learned just these lines of the log, in just this folder.
        self._pipeline: Pipeline | None = None
        self._lines, self._identity = b"", list[tuple[int, int]]()

    def __iter__(self) -> Iterator[Correction]:
        return iter(parse_log(read_log(self._folder), self._folder))

    def add(
        self, pairs: Iterable[Pair], on_stored: Callable[[Correction], object] | None = None
    ) -> list[Correction]:
        """Learn the pairs that the model does not give already, and return those.

        `on_stored` is called with each as soon as it is safe on the disk.
        """
        entries: dict[object, list[Pair]] = {}
        wordings: dict[str, set[str]] = {}
        for pair in map(checked_pair, pairs):
            wordings.setdefault(pair[0], set()).add(pair[1])
            entries[entry_of(pair)] = [*entries.pop(entry_of(pair), ()), pair]
        stored = []
        for batch in list(batches(entries.values(), BATCH)) or [[]]:
            with locked(self._folder):
                new = self._store(batch, wordings)
            stored += new
            if on_stored:
                for correction in new:
                    on_stored(correction)
        return stored

    def _store(
        self, entries: Sequence[Sequence[Pair]], wordings: Mapping[str, Set[str]]
    ) -> list[Correction]:
        mend_log(self._folder)
        pipeline = self._caught_up()
        check_can_learn(pipeline.model)
        now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        self._pipeline = None  # It runs ahead of the disk, and must go if the write fails.
        new, stamp = [], 0
        for own in entries:
            if not pipeline.resources.memory.has(own, wordings[own[-1][0]]):
                new.append(pipeline.learn(own[-1]))
                stamp = max(stamp + 1, time.time_ns())
                new[-1].time, new[-1]._stamp = now, stamp
        if lines := log_lines(new):
            append_lines(self._folder / LOG, lines)
        self._pipeline, self._lines = pipeline, self._lines + lines
        return new

    def _caught_up(self, anew: bool = False) -> Pipeline:
        """Bring the pipeline up to date with other writers. The caller holds the lock."""
        # Only a new model has a new symbol table. Its inode alone may be that of an earlier one.
        tables = map(Path.stat, self._folder.glob("symbols.json"))
        identity = [(table.st_ino, table.st_mtime_ns) for table in tables]
        lines, pipeline = read_log(self._folder), self._pipeline
        is_same = identity == self._identity and lines.startswith(self._lines)
        if pipeline is None or anew or not is_same:
            pipeline = Pipeline(Setup(load_model(self._folder)))
        elif more := lines[len(self._lines) :]:
            memory, read = pipeline.resources.memory, pipeline.resources.builder.categories_in
            for correction in parse_log(more, self._folder, self._lines.count(b"\n") + 1):
                memory.restore(correction, read)
        self._pipeline, self._lines, self._identity = pipeline, lines, identity
        return pipeline

    def remove(self, numbers: Iterable[int]) -> list[Correction]:
        """Take these back, and return them. The model is then as if it had never seen them."""
        wanted = set(numbers)
        with locked(self._folder):
            mend_log(self._folder)
            model = load_model(self._folder)
            if missing := wanted - {each.number for each in model.corrections}:
                cause = f"there is no correction {min(missing)}"
                raise InputError(cause, Place(str(self._folder / LOG)))
            gone = [each for each in model.corrections if each.number in wanted]
            kept = [each for each in model.corrections if each.number not in wanted]
            places = (n for n, each in enumerate(model.corrections) if each.number in wanted)
            # The later ones were aligned with their help.
            lines = _aligned_anew(model, kept, next(places, len(kept)))
            note_forgotten(self._folder, (each._stamp for each in gone))
            replace_log(self._folder, lines)
        return gone


class FollowedCorrections(Corrections):
    """Corrections with access to the pipeline that has learned them. This is no public API."""

    def current(self, anew: bool = False) -> Pipeline:
        """Return a pipeline with all the corrections. `anew` also reads the model again."""
        with locked(self._folder):
            return self._caught_up(anew)

    def is_current(self, pipeline: Pipeline) -> bool:
        return self._pipeline is pipeline

    def align_anew(self) -> None:
        """Align all the corrections again, as is due once the model has another grammar."""
        with locked(self._folder):
            if read_log(self._folder) and os.access(self._folder, os.W_OK):
                mend_log(self._folder)
                model = load_model(self._folder)
                replace_log(self._folder, _aligned_anew(model, model.corrections, 0))


def _aligned_anew(model: Model, corrections: Sequence[Correction], first: int) -> bytes:
    """Return the log of the corrections, with new links for those from place `first` on."""
    for each in corrections[first:]:
        each._analysis = None
    return log_lines(Pipeline(Setup(replace(model, corrections=corrections))).corrections)
