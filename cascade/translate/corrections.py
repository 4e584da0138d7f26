"""The corrections that a saved model keeps: adding, listing and taking back."""

import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from cascade.formats.pairs import Pair
from cascade.learning.checkpoints import discard_from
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
    sift_log,
)
from cascade.model.disk.folder import read_manifest
from cascade.model.disk.logged_corrections import STRIDE, LoggedCorrections, open_log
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
        self._lines, self._identity = bytearray(), list[tuple[int, int]]()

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
        # If the log has passed a checkpoint, the next start should find it in the cache.
        if (pipeline := self._pipeline) and len(pipeline.corrections) % STRIDE < len(stored):
            self._learned(pipeline.model, bytes(self._lines))
        return stored

    def _learned(self, model: Model, lines: bytes) -> Pipeline:
        """Return a pipeline with these lines of a log. What they teach is then in the cache."""
        return Pipeline(Setup(replace(model, corrections=open_log(lines, self._folder))))

    def _store(
        self, entries: Sequence[Sequence[Pair]], wordings: Mapping[str, Set[str]]
    ) -> list[Correction]:
        pipeline = self._caught_up(mend_log(self._folder))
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
        self._lines += lines
        self._pipeline = pipeline
        return new

    def _caught_up(self, lines: bytes, anew: bool = False) -> Pipeline:
        """Bring the pipeline up to date with the log's `lines`. The caller holds the lock."""
        # Only a new model has a new symbol table. Its inode alone may be that of an earlier one.
        tables = map(Path.stat, self._folder.glob("symbols.json"))
        identity = [(table.st_ino, table.st_mtime_ns) for table in tables]
        pipeline = self._pipeline
        is_same = identity == self._identity and lines.startswith(self._lines)
        if pipeline is None or anew or not is_same:
            model = load_model(self._folder)
            pipeline, self._lines = Pipeline(Setup(model)), bytearray(lines)
        elif more := lines[len(self._lines) :]:
            memory, read = pipeline.resources.memory, pipeline.resources.builder.categories_in
            corrections, damaged = sift_log(more)
            if damaged:
                parse_log(lines, self._folder)  # It names the line.
            for correction in corrections:
                memory.restore(correction, read)
            self._lines += more
        self._pipeline, self._identity = pipeline, identity
        return pipeline

    def remove(self, numbers: Iterable[int]) -> list[Correction]:
        """Take these back, and return them. The model is then as if it had never seen them."""
        wanted = set(numbers)
        with locked(self._folder):
            log = open_log(mend_log(self._folder), self._folder)
            model, every = load_model(self._folder), list(log)
            if missing := wanted - {each.number for each in every}:
                cause = f"there is no correction {min(missing)}"
                raise InputError(cause, Place(str(self._folder / LOG)))
            gone = [each for each in every if each.number in wanted]
            first = next((n for n, each in enumerate(every) if each.number in wanted), len(every))
            # The later ones were aligned with their help.
            later = [each for each in every[first:] if each.number not in wanted]
            lines = _aligned_anew(model, log.first(first), later)
            note_forgotten(self._folder, (each._stamp for each in gone))
            replace_log(self._folder, lines)
        discard_from(log, first)
        self._learned(model, lines)
        return gone


class FollowedCorrections(Corrections):
    """Corrections with access to the pipeline that has learned them. This is no public API."""

    def current(self, anew: bool = False) -> Pipeline:
        """Return a pipeline with all the corrections. `anew` also reads the model again."""
        with locked(self._folder):
            return self._caught_up(read_log(self._folder), anew)

    def is_current(self, pipeline: Pipeline) -> bool:
        return self._pipeline is pipeline

    def align_anew(self) -> None:
        """Align all the corrections again, as is due once the model has another grammar."""
        with locked(self._folder):
            if read_log(self._folder) and os.access(self._folder, os.W_OK):
                log = open_log(mend_log(self._folder), self._folder)
                model = load_model(self._folder)
                replace_log(self._folder, lines := _aligned_anew(model, log.first(0), list(log)))
                self._learned(model, lines)


def _aligned_anew(model: Model, earlier: LoggedCorrections, later: Sequence[Correction]) -> bytes:
    """Return the log of the `earlier` corrections as they are, and the `later` with new links."""
    resources = Pipeline(Setup(replace(model, corrections=earlier))).resources
    for each in later:
        each._analysis = None
        resources.memory.restore(each, resources.builder.categories_in)
    return earlier.data + log_lines(later)
