"""Stores a model's grammar as editable `.grm` files, with the standings of its patterns."""

import hashlib
import json
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path, PureWindowsPath

from cascade.grammar.directions import with_backward_apart
from cascade.grammar.fst.exports import Export
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.packed import derived, packed
from cascade.grammar.pattern import Pattern
from cascade.model.disk.folder import EDITABLE, EXPORT_FILE, bounded, read_json, write_json
from cascade.model.disk.renaming import (
    NewNames,
    new_names,
    renamed_line,
    renamed_slots,
    renamed_symbols,
)
from cascade.model.disk.vector_fst import check_sizes, without_folders
from cascade.model.model import Model, in_tokens_of, labels_of
from cascade.search.features import GRAMMAR, INDUCED
from cascade.search.tables.written import Standing
from cascade.support.errors import Place


def _standing(origin: int, uses: float, backward: float | None, forward: float) -> Standing:
    origin = int(bounded(origin, GRAMMAR, INDUCED))
    return Standing(origin, bounded(uses, 0), backward and bounded(backward), bounded(forward))


def is_induced_file(name: str) -> bool:
    return bool(re.fullmatch(rf"{EDITABLE}/(L\d+|categories|patterns)\.grm", name))


def _induced_file(label: str) -> str:
    if re.fullmatch(r"L\d+", label):
        return label
    return "patterns" if is_mending_label(label) else "categories"


def is_mending_label(label: str) -> bool:
    """Return whether `induce` gives this label to the patterns that mend errors."""
    return bool(re.fullmatch(r"(PHRASE|FRAME|ORDER)\d*", label))


def save_grammar(model: Model, folder: Path) -> None:
    """Write one file each for the given grammar, the induced categories, patterns and levels."""
    from cascade.grammar.syntax.writing import format_grammar, format_pattern

    grammar, files = model.grammar, {"given": list[Pattern]()}
    entries = []
    for pattern in grammar.patterns:
        standing = model.standings.get(pattern)
        is_induced = standing is not None and standing.origin == INDUCED
        files.setdefault(_induced_file(pattern.label) if is_induced else "given", []).append(
            pattern
        )
        if standing:
            entries.append([format_pattern(pattern), standing])
    write_json(folder / "standings.json", entries)
    (folder / EDITABLE).mkdir()
    for name, patterns in files.items():
        part = Grammar(tuple(patterns))
        if name == "given":
            part = replace(part, edits=grammar.edits, values=grammar.values, traits=grammar.traits)
            part = replace(part, backward_patterns=grammar.backward_patterns)
        else:
            part = replace(part, cases=tuple(c for c in grammar.cases if c.label in part.labels))
        if text := format_grammar(part):
            (folder / EDITABLE / f"{name}.grm").write_text(text, "utf-8", newline="\n")


def with_grammar(model: Model, folder: Path) -> Model:
    """Return the model with the grammar now in its folder. Edited lines lose their standings."""
    if not any((folder / EDITABLE).glob("*.grm")):
        return model
    from cascade.grammar.syntax.loading import load_grammar

    known = labels_of(model)
    grammar = in_tokens_of(model, load_grammar(folder / EDITABLE, known_labels=known))
    data = (folder / "standings.json").read_bytes()
    inputs = grammar.patterns, hashlib.sha256(data).hexdigest(), sorted(known)
    names, patterns, weighed = derived(
        "standings", inputs, lambda: _matched_standings(grammar, data, known)
    )
    if names:
        model = replace(model, symbols=renamed_symbols(model.symbols, names))
    grammar = merge([model.grammar, replace(grammar, patterns=patterns)])
    return replace(model, grammar=grammar, standings=_Standings(model.standings, patterns, weighed))


def _matched_standings(
    grammar: Grammar, data: bytes, known: Collection[str]
) -> tuple[NewNames, Sequence[Pattern], str]:
    """Return the renamed categories, the patterns with the new names, and the JSON standings."""
    from cascade.grammar.syntax.writing import format_pattern

    # Formats 1 and 2 add where a pattern stood at training, which may be on another machine.
    entries = {line: standing for line, standing, *_ in json.loads(data)}
    lines = list(map(format_pattern, grammar.patterns))
    if names := {old: new for old, new in new_names(entries, lines).items() if new not in known}:
        entries = {renamed_line(line, names): standing for line, standing in entries.items()}
        grammar = renamed_slots(grammar, names)
        lines = list(map(format_pattern, grammar.patterns))
    standings = [standing and _standing(*standing) for standing in map(entries.get, lines)]
    return names, packed(grammar.patterns), json.dumps(standings)


class _Standings(Mapping[Pattern | Export, Standing]):
    """A mapping that parses the patterns' standings on first use, since most runs need none."""

    def __init__(
        self, exported: Mapping[Pattern | Export, Standing], patterns: Sequence[Pattern], rows: str
    ) -> None:
        self._exported, self._patterns, self._rows = exported, patterns, rows

    def __repr__(self) -> str:
        return f"<{self._patterns!r} {hashlib.sha256(self._rows.encode()).hexdigest()}>"

    def __getitem__(self, written: Pattern | Export) -> Standing:
        return (self._exported if isinstance(written, Export) else self._all)[written]

    def __iter__(self) -> Iterator[Pattern | Export]:
        return iter(self._all)

    def __len__(self) -> int:
        return len(self._all)

    @cached_property
    def _all(self) -> dict[Pattern | Export, Standing]:
        rows = zip(self._patterns, json.loads(self._rows), strict=True)
        return {**self._exported, **{pattern: Standing(*row) for pattern, row in rows if row}}


def save_exports(model: Model, folder: Path) -> None:
    """Save the exports compiled, so that the model needs none of their source files.

    Each keeps the name of its file without the folder. A Windows path splits at either slash.
    """
    entries = []
    for number, export in enumerate(model.grammar.both_ways.exports):
        (folder / EXPORT_FILE.format(number)).write_bytes(without_folders(export.data))
        place = export.place and [PureWindowsPath(export.place.file).name, export.place.line]
        entry = [export.label, export.mode, place, model.standings.get(export)]
        entries.append(entry + [export.direction] * bool(export.direction))
    write_json(folder / "exports.json", entries)


def with_exports(model: Model, folder: Path) -> Model:
    exports, standings = [], dict(model.standings)
    for number, entry in enumerate(read_json(folder / "exports.json")):
        label, mode, place, standing, *direction = entry
        data = (folder / EXPORT_FILE.format(number)).read_bytes()
        check_sizes(data)
        exports.append(Export(label, data, mode, place and Place(*place), *direction))
        if standing:
            standings[exports[-1]] = _standing(*standing)
    grammar = with_backward_apart(Grammar(exports=tuple(exports)))
    return replace(model, grammar=grammar, standings=standings)
