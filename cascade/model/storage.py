"""Saves and loads models as text, JSON, an OpenFst transducer and numpy arrays, never pickles."""

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cascade.grammar.const_fst import Tree, map_tree, write_tree
from cascade.grammar.exports import Export
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.loading import load_grammar
from cascade.grammar.pattern import Edit, Pattern
from cascade.grammar.writing import format_grammar, format_pattern
from cascade.lm.automaton import Automata, LanguageModel, is_sound
from cascade.model.folder import (
    EDITABLE,
    EXPORT_FILE,
    check_files,
    check_replaceable,
    read_manifest,
    write_json,
    write_manifest,
)
from cascade.model.model import Model, in_tokens_of, labels_of
from cascade.search.cascade import Standing
from cascade.search.features import INDUCED
from cascade.search.tables import Tables
from cascade.support.atomic import replacing_folder
from cascade.support.errors import InputError, Place
from cascade.text.conventions import Conventions
from cascade.text.vocabulary import Vocabulary


def save_model(model: Model, path: str | Path, *, force: bool = False) -> None:
    """Write a model's folder, whole or not at all.

    It takes `force` to replace a folder that is not a model, or a model that was edited.
    """
    if not force:
        check_replaceable(path)
    with replacing_folder(path) as folder:
        write_json(folder / "symbols.json", model.symbols.words)
        write_json(folder / "text.json", [model.source_text.to_json(), model.target_text.to_json()])
        edits = [[e.kind, e.word, e.other, e.probability] for e in model.learned_edits]
        write_json(folder / "edits.json", edits)
        _save_grammar(model, folder)
        _save_exports(model, folder)
        if model.learned:
            _save_levels(model.learned, folder / "learned")
        for number, language_model in enumerate(model.language_models.values()):
            _save_language_model(language_model, folder / f"ngrams-{number}")
        settings = {
            "weights": dict(model.weights),
            "swap": model.swap,
            "language_models": list(model.language_models),
        }
        write_manifest(folder, settings)


def load_model(path: str | Path) -> Model:
    """Open a model's folder. Its large arrays are mapped into memory, not read."""
    folder = Path(path)
    manifest = read_manifest(folder)
    check_files(folder, manifest)
    try:
        source_text, target_text = map(Conventions.from_json, _read_json(folder / "text.json"))
        model = Model(
            source_text,
            target_text,
            Vocabulary(_read_json(folder / "symbols.json")),
            learned=_load_levels(folder / "learned"),
            learned_edits=tuple(Edit(*edit) for edit in _read_json(folder / "edits.json")),
            language_models={
                name: _load_language_model(folder / f"ngrams-{number}")
                for number, name in enumerate(manifest["language_models"])
            },
            weights={name: _finite(weight) for name, weight in manifest["weights"].items()},
            swap=int(manifest["swap"]),
            folder=folder.resolve(),
        )
        return _with_grammar(_with_exports(model, folder), folder)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, EOFError) as error:
        raise InputError(f"the model is damaged ({error})", Place(str(folder))) from None


def _finite(weight: float) -> float:
    if not math.isfinite(weight):
        raise ValueError("a weight is not a finite number")
    return float(weight)


def _read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def _map_array(path: Path) -> Any:
    # Copy on write, because compiled code is specialised for arrays that can be written.
    return np.asarray(np.load(path, mmap_mode="c", allow_pickle=False))


def _save_levels(tables: Tables, folder: Path) -> None:
    folder.mkdir()
    write_tree(Tree(tables.states, tables.arcs), folder / "levels.fst")
    for name in "levels", "patterns", "targets":
        np.save(folder / f"{name}.npy", getattr(tables, name))


def _load_levels(folder: Path) -> Tables | None:
    if not folder.exists():
        return None
    levels, patterns, targets = (
        _map_array(folder / f"{name}.npy") for name in ("levels", "patterns", "targets")
    )
    return Tables(levels, *map_tree(folder / "levels.fst"), patterns, targets)


def _save_language_model(model: LanguageModel, folder: Path) -> None:
    folder.mkdir()
    write_json(folder / "words.json", model.vocabulary.words)
    for name, array in model.automata._asdict().items():
        np.save(folder / f"{name}.npy", array)


def _load_language_model(folder: Path) -> LanguageModel:
    automata = Automata(*(_map_array(folder / f"{name}.npy") for name in Automata._fields))
    model = LanguageModel(Vocabulary(_read_json(folder / "words.json")), automata)
    if not is_sound(model):
        raise ValueError(f"{folder.name} is not a sound n-gram model")
    return model


def _save_grammar(model: Model, folder: Path) -> None:
    """The given grammar goes into one file, and each induced level into its own."""
    files: dict[str, list[Pattern]] = {"given": []}
    entries = []
    for pattern in model.grammar.patterns:
        standing = model.standings.get(pattern)
        is_induced = standing is not None and standing.origin == INDUCED
        files.setdefault(pattern.label if is_induced else "given", []).append(pattern)
        if standing:
            place = pattern.place and [pattern.place.file, pattern.place.line]
            entries.append([format_pattern(pattern), standing, None if is_induced else place])
    write_json(folder / "standings.json", entries)
    (folder / EDITABLE).mkdir()
    for name, patterns in files.items():
        part = Grammar(tuple(patterns), model.grammar.edits if name == "given" else ())
        if part.patterns or part.edits:
            (folder / EDITABLE / f"{name}.grm").write_text(format_grammar(part), "utf-8")


def _with_grammar(model: Model, folder: Path) -> Model:
    """Read the grammar as it stands now. Only the lines that are unchanged keep their standing."""
    if not any((folder / EDITABLE).glob("*.grm")):
        return model
    grammar = in_tokens_of(model, load_grammar(folder / EDITABLE, known_labels=labels_of(model)))
    entries = {line: rest for line, *rest in _read_json(folder / "standings.json")}
    patterns, standings = [], dict(model.standings)
    for pattern in grammar.patterns:
        standing, place = entries.get(format_pattern(pattern), (None, None))
        patterns.append(replace(pattern, place=Place(*place)) if place else pattern)
        if standing:
            standings[pattern] = Standing(*standing)
    grammar = merge([model.grammar, replace(grammar, patterns=tuple(patterns))])
    return replace(model, grammar=grammar, standings=standings)


def _save_exports(model: Model, folder: Path) -> None:
    """They are kept compiled, so that the model needs none of the files that they came from."""
    entries = []
    for number, export in enumerate(model.grammar.exports):
        (folder / EXPORT_FILE.format(number)).write_bytes(export.data)
        place = export.place and [export.place.file, export.place.line]
        entries.append([export.label, export.mode, place, model.standings.get(export)])
    write_json(folder / "exports.json", entries)


def _with_exports(model: Model, folder: Path) -> Model:
    exports, standings = [], dict(model.standings)
    for number, (label, mode, place, standing) in enumerate(_read_json(folder / "exports.json")):
        data = (folder / EXPORT_FILE.format(number)).read_bytes()
        exports.append(Export(label, data, mode, place and Place(*place)))
        if standing:
            standings[exports[-1]] = Standing(*standing)
    return replace(model, grammar=Grammar(exports=tuple(exports)), standings=standings)
