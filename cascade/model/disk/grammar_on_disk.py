"""A model's grammar as files that a person may edit, with what training found out about it."""

import re
from dataclasses import replace
from pathlib import Path

from cascade.grammar.fst.exports import Export
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.pattern import Pattern
from cascade.grammar.syntax.loading import load_grammar
from cascade.grammar.syntax.writing import format_grammar, format_pattern
from cascade.model.disk.folder import (
    EDITABLE,
    EXPORT_FILE,
    bounded,
    read_json,
    write_json,
)
from cascade.model.disk.renaming import new_names, renamed_line, renamed_slots, renamed_symbols
from cascade.model.disk.vector_fst import check_sizes
from cascade.model.model import Model, in_tokens_of, labels_of
from cascade.search.features import GRAMMAR, INDUCED
from cascade.search.tables.cascade import Standing
from cascade.support.errors import Place


def _standing(origin: int, uses: float, backward: float | None, forward: float) -> Standing:
    origin = int(bounded(origin, GRAMMAR, INDUCED))
    return Standing(origin, bounded(uses, 0), backward and bounded(backward), bounded(forward))


def save_grammar(model: Model, folder: Path) -> None:
    """One file for the given grammar, one for the induced categories, and one for each level."""
    files: dict[str, list[Pattern]] = {"given": []}
    entries = []
    for pattern in model.grammar.patterns:
        standing = model.standings.get(pattern)
        is_induced = standing is not None and standing.origin == INDUCED
        level = pattern.label if re.fullmatch(r"L\d+", pattern.label) else "categories"
        files.setdefault(level if is_induced else "given", []).append(pattern)
        if standing:
            place = pattern.place and [pattern.place.file, pattern.place.line]
            entries.append([format_pattern(pattern), standing, None if is_induced else place])
    write_json(folder / "standings.json", entries)
    (folder / EDITABLE).mkdir()
    for name, patterns in files.items():
        part = Grammar(tuple(patterns))
        if name == "given":
            part = replace(
                part,
                edits=model.grammar.edits,
                values=model.grammar.values,
                traits=model.grammar.traits,
            )
        if part.patterns or part.edits or part.values or part.traits:
            (folder / EDITABLE / f"{name}.grm").write_text(format_grammar(part), "utf-8")


def with_grammar(model: Model, folder: Path) -> Model:
    """Read the grammar as it stands now. Only the lines that are unchanged keep their standing."""
    if not any((folder / EDITABLE).glob("*.grm")):
        return model
    known = labels_of(model)
    grammar = in_tokens_of(model, load_grammar(folder / EDITABLE, known_labels=known))
    entries = {line: rest for line, *rest in read_json(folder / "standings.json")}
    lines = list(map(format_pattern, grammar.patterns))
    if names := {old: new for old, new in new_names(entries, lines).items() if new not in known}:
        model = replace(model, symbols=renamed_symbols(model.symbols, names))
        entries = {renamed_line(line, names): rest for line, rest in entries.items()}
        grammar = renamed_slots(grammar, names)
        lines = list(map(format_pattern, grammar.patterns))
    patterns, standings = [], dict(model.standings)
    for pattern, line in zip(grammar.patterns, lines, strict=True):
        standing, place = entries.get(line, (None, None))
        patterns.append(replace(pattern, place=Place(*place)) if place else pattern)
        if standing:
            standings[pattern] = _standing(*standing)
    grammar = merge([model.grammar, replace(grammar, patterns=tuple(patterns))])
    return replace(model, grammar=grammar, standings=standings)


def save_exports(model: Model, folder: Path) -> None:
    """They are kept compiled, so that the model needs none of the files that they came from."""
    entries = []
    for number, export in enumerate(model.grammar.exports):
        (folder / EXPORT_FILE.format(number)).write_bytes(export.data)
        place = export.place and [export.place.file, export.place.line]
        entries.append([export.label, export.mode, place, model.standings.get(export)])
    write_json(folder / "exports.json", entries)


def with_exports(model: Model, folder: Path) -> Model:
    exports, standings = [], dict(model.standings)
    for number, (label, mode, place, standing) in enumerate(read_json(folder / "exports.json")):
        data = (folder / EXPORT_FILE.format(number)).read_bytes()
        check_sizes(data)
        exports.append(Export(label, data, mode, place and Place(*place)))
        if standing:
            standings[exports[-1]] = _standing(*standing)
    return replace(model, grammar=Grammar(exports=tuple(exports)), standings=standings)
