"""Writes a model's levels as `.grm` text."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from math import exp

import numpy as np

from cascade.grammar.pattern import Direction, Pattern
from cascade.grammar.syntax.writing import directed, format_edit, format_pattern, format_values
from cascade.model.disk.folder import EXPORT_FILE
from cascade.model.model import Model, build_cascade
from cascade.search.tables.cascade import Cascade
from cascade.support.errors import InputError


def export_levels(model: Model, levels: Collection[int] = ()) -> Iterator[str]:
    """Yield the lines of a grammar with the model's patterns and their estimated probabilities.

    Levels count from 1; the default is all of them, and the edits. The categories that the chosen
    levels use are included, so that the text loads on its own.
    """
    cascade = build_cascade(model)
    rows = _rows_of_levels(model, cascade)
    for level in levels:
        if not 1 <= level <= len(rows):
            raise InputError(f"there is no level {level}: the model has levels 1 to {len(rows)}")
    chosen = (cascade.pattern(row) for level in levels for row in rows[level - 1])
    used = {slot.label for pattern in chosen for slot in pattern.slots}
    needed = used | model.grammar.below(used).level_of.keys()
    blocks: list[list[str]] = []
    for level in range(len(rows), 0, -1):
        is_chosen = not levels or level in levels
        if not is_chosen and rows[level - 1][0] < cascade.first_written:
            continue
        patterns = [_estimated(cascade, row) for row in rows[level - 1]]
        patterns = [pattern for pattern in patterns if is_chosen or pattern.label in needed]
        exported = dict.fromkeys(pattern.label for pattern in patterns if not pattern.source)
        if patterns:
            is_learned = rows[level - 1][0] < cascade.first_written
            corpus = is_learned and cascade.corpora.get(patterns[0].label)
            title = f"# Level {level}" + (f": the background {corpus!r}" if corpus else "")
            blocks.append([title, *(line for name in exported for line in _loads(model, name))])
            blocks[-1] += (format_pattern(pattern) for pattern in patterns if pattern.source)
    for block in reversed(blocks):
        yield from block
    if not levels:
        forward = {export.label for export in model.grammar.exports}
        backward = dict.fromkeys(export.label for export in model.grammar.backward_exports)
        for label in (label for label in backward if label not in forward):
            yield from _loads(model, label)
        yield from map(format_pattern, model.grammar.backward_patterns)
        yield from map(format_edit, (*model.grammar.edits, *model.learned_edits))
        yield from format_values(model.grammar)


def _rows_of_levels(model: Model, cascade: Cascade) -> list[list[int]]:
    rows: list[list[int]] = [[] for _ in model.grammar.levels]
    for row, pattern in enumerate(cascade.written, cascade.first_written):
        rows[model.grammar.level_of[pattern.label]].append(row)
    labels = cascade.tables.patterns["label"][: cascade.first_written]
    return rows + [np.flatnonzero(labels == n).tolist() for n in np.unique(labels)]


def _loads(model: Model, label: str) -> Iterator[str]:
    """Yield Thrax lines that load the export's compiled transducers from the model's folder."""
    exports = enumerate(model.grammar.both_ways.exports)
    own = [(number, each.direction) for number, each in exports if each.label == label]
    ways: list[Direction] = ["forward", "backward"] if any(way for _, way in own) else [""]
    for direction in ways:
        files = [model.folder / EXPORT_FILE.format(n) for n, way in own if way in ("", direction)]
        quoted = [str(file).replace("\\", "\\\\").replace("'", "\\'") for file in files]
        if loads := " | ".join(f"LoadFst['{file}']" for file in quoted):
            yield directed(direction, f"export {label} = {loads};")


def _estimated(cascade: Cascade, row: int) -> Pattern:
    probability = exp(-cascade.tables.patterns["backward"][row])
    return replace(cascade.pattern(row), probability=min(1.0, float(f"{probability:.4g}")))
