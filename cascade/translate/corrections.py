"""The corrections that a saved model keeps: adding, listing and taking back."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from cascade.formats.pairs import Pair
from cascade.model.correction import Correction, entry_of
from cascade.model.disk.correction_log import (
    LOG,
    append_to_log,
    locked,
    log_lines,
    parse_log,
    read_log,
    replace_log,
)
from cascade.model.disk.folder import read_manifest
from cascade.model.disk.storage import load_model
from cascade.model.model import check_can_learn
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
        self._lines, self._identity = b"", self._folder.stat()

    def __iter__(self) -> Iterator[Correction]:
        return iter(parse_log(read_log(self._folder), self._folder))

    def add(
        self, pairs: Iterable[Pair], on_stored: Callable[[Correction], object] | None = None
    ) -> list[Correction]:
        """Learn the pairs that the model does not give already, and return those.

        `on_stored` is called with each as soon as it is safe on the disk.
        """
        entries: dict[object, list[Pair]] = {}
        for pair in map(checked_pair, pairs):
            entries[entry_of(pair)] = [*entries.pop(entry_of(pair), ()), pair]
        stored = []
        for batch in list(batches(entries.values(), BATCH)) or [[]]:
            with locked(self._folder):
                new = self._store(batch)
            stored += new
            if on_stored:
                for correction in new:
                    on_stored(correction)
        return stored

    def _store(self, entries: Sequence[Sequence[Pair]]) -> list[Correction]:
        pipeline = self._caught_up()
        check_can_learn(pipeline.model)
        time = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        self._pipeline = None  # It runs ahead of the disk, and must go if the write fails.
        new = []
        for own in entries:
            if not pipeline.resources.memory.has(own):
                new.append(pipeline.learn(own[-1]))
                new[-1].time = time
        if lines := log_lines(new):
            append_to_log(self._folder, len(self._lines), lines)
        self._pipeline, self._lines = pipeline, self._lines + lines
        return new

    def _caught_up(self, anew: bool = False) -> Pipeline:
        """Bring the pipeline up to date with other writers. The caller holds the lock."""
        lines, identity, pipeline = read_log(self._folder), self._folder.stat(), self._pipeline
        is_same = os.path.samestat(identity, self._identity) and lines.startswith(self._lines)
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
            model = load_model(self._folder)
            if missing := wanted - {each.number for each in model.corrections}:
                cause = f"there is no correction {min(missing)}"
                raise InputError(cause, Place(str(self._folder / LOG)))
            kept = [each for each in model.corrections if each.number not in wanted]
            for each in kept:
                if wanted and each.number > min(wanted):
                    each._analysis = None  # It was aligned with their help.
            realigned = Pipeline(Setup(replace(model, corrections=kept))).corrections
            replace_log(self._folder, log_lines(realigned))
        return [each for each in model.corrections if each.number in wanted]


class FollowedCorrections(Corrections):
    """Corrections whose pipeline a server translates with. This is no part of the API."""

    def current(self, anew: bool = False) -> Pipeline:
        """Return a pipeline with all the corrections. `anew` also reads the model again."""
        with locked(self._folder):
            return self._caught_up(anew)

    def is_current(self, pipeline: Pipeline) -> bool:
        return self._pipeline is pipeline
