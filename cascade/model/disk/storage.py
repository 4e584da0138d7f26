"""Saves and loads models as text, JSON, an OpenFst transducer and numpy arrays, never pickles."""

import re
from dataclasses import replace
from pathlib import Path
from tokenize import TokenError
from typing import Any

from cascade.formats.pairs import Languages, pair_of, row_of
from cascade.grammar.fst.exports import Export
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.pattern import Edit, Pattern
from cascade.grammar.symbols import new_symbols
from cascade.grammar.syntax.loading import load_grammar
from cascade.grammar.syntax.writing import format_grammar, format_pattern
from cascade.model.disk.folder import (
    EDITABLE,
    EXPORT_FILE,
    MANIFEST,
    check_files,
    check_replaceable,
    read_json,
    read_manifest,
    write_json,
    write_manifest,
)
from cascade.model.disk.migration import from_format_1
from cascade.model.disk.renaming import new_names, renamed_line, renamed_slots, renamed_symbols
from cascade.model.disk.tables_on_disk import (
    load_context,
    load_language_model,
    load_levels,
    load_neural,
    load_source_model,
    save_context,
    save_language_model,
    save_levels,
    save_neural,
    save_source_model,
)
from cascade.model.disk.vector_fst import check_sizes
from cascade.model.model import Model, build_cascade, in_tokens_of, labels_of
from cascade.search.features import GRAMMAR, INDUCED, LARGEST_NUMBER
from cascade.search.tables.cascade import Standing
from cascade.support.atomic import replacing_file, replacing_folder
from cascade.support.errors import InputError, Place
from cascade.text.conventions import Conventions
from cascade.text.markup.conservation import Conservation
from cascade.text.unknown.known_words import KnownWords
from cascade.text.vocabulary import Vocabulary

# What every trained model has that is too old to list the names of its weights.
_FIRST_WEIGHTS = (
    *("phrase", "gap", "backward", "forward", "lexical_backward", "lexical_forward", "rarity"),
    *("context", "omission", "order", "words", "swaps", "edits"),
)


def save_model(model: Model, path: str | Path, *, force: bool = False) -> None:
    """Write a model's folder, whole or not at all. It is opened before it takes its name.

    It takes `force` to replace a folder that is not a model, or a model that was edited.
    """
    if not force:
        check_replaceable(path)
    with replacing_folder(path) as folder:
        write_json(folder / "symbols.json", model.symbols.words)
        write_json(folder / "text.json", [model.source_text.to_json(), model.target_text.to_json()])
        edits = [[e.kind, e.word, e.other, e.probability] for e in model.learned_edits]
        write_json(folder / "edits.json", edits)
        known = model.known_words
        lists = known.carried_shapes, known.name_cues, known.expected
        write_json(folder / "known.json", [known.counts, *lists])
        write_json(folder / "conservation.json", [model.conservation.to_json(), model.barred])
        write_json(folder / "compounds.json", model.modifiers)
        write_json(folder / "pairs.json", list(map(row_of, model.pairs)))
        _save_grammar(model, folder)
        _save_exports(model, folder)
        if model.learned:
            save_levels(model.learned, folder / "learned")
        if model.source_model:
            save_source_model(model.source_model, folder / "sources")
        if model.neural:
            save_neural(model.neural, folder / "neural")
        if model.context:
            save_context(model.context, folder / "context")
        for number, language_model in enumerate(model.language_models.values()):
            save_language_model(language_model, folder / f"ngrams-{number}")
        settings = {
            **_weight_fields(model),
            "swap": model.swap,
            "languages": model.languages._asdict(),
            "language_models": list(model.language_models),
        }
        write_manifest(folder, settings)
        _check_opens(folder, path)


def _check_opens(draft: Path, path: str | Path) -> None:
    try:
        build_cascade(load_model(draft))
    except InputError as error:
        cause = f"the model would not open again, and so was not saved: {error.cause}"
        raise InputError(cause, Place(str(path))) from error


def load_model(path: str | Path) -> Model:
    """Open a model's folder. Its large arrays are mapped into memory, not read."""
    folder = Path(path)
    manifest = read_manifest(folder)
    check_files(folder, manifest)
    try:
        _check_weights(manifest, folder)
        source_text, target_text = map(Conventions.from_json, read_json(folder / "text.json"))
        symbols = _read_symbols(folder / "symbols.json")
        model = Model(
            source_text,
            target_text,
            symbols,
            learned=load_levels(folder / "learned", symbols),
            learned_edits=_read_edits(folder / "edits.json"),
            context=load_context(folder / "context"),
            source_model=load_source_model(folder / "sources"),
            neural=load_neural(folder / "neural"),
            known_words=_read_known_words(folder / "known.json"),
            language_models={
                name: load_language_model(folder / f"ngrams-{number}")
                for number, name in enumerate(manifest["language_models"])
            },
            weights={name: _bounded(weight) for name, weight in manifest["weights"].items()},
            swap=int(_bounded(manifest["swap"], 0, 100)),
            languages=Languages(*map(str, Languages(**manifest.get("languages", {})))),
            folder=folder.resolve(),
        )
        model = _with_grammar(_with_exports(model, folder), folder)
        return from_format_1(model) if manifest["format"] == 1 else _with_promises(model, folder)
    except InputError:
        raise
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        EOFError,
        RecursionError,
        SyntaxError,
        TokenError,
    ) as error:
        raise InputError(f"the model is damaged ({error})", Place(str(folder))) from None


def save_weights(model: Model) -> None:
    """Put the weights into the folder that the model came from, and leave all else as it is."""
    manifest = read_manifest(model.folder) | _weight_fields(model)
    with replacing_file(model.folder / MANIFEST) as draft:
        write_json(draft, manifest, indent=1)


def _weight_fields(model: Model) -> dict[str, Any]:
    """The names tell a weight that was deleted from one that a later release has added."""
    return {"weights": dict(model.weights), "weight_names": list(model.weights)}


def _check_weights(manifest: dict[str, Any], folder: Path) -> None:
    names = _FIRST_WEIGHTS if (folder / "learned").is_dir() else ()
    for name in *manifest.get("weight_names", names), *manifest["language_models"]:
        if name not in manifest["weights"]:
            cause = f"the weight {name!r} is missing; restore it, as 0 to switch its feature off"
            raise InputError(cause, Place(str(folder / MANIFEST)))


def _bounded(number: float, least: float = -LARGEST_NUMBER, most: float = LARGEST_NUMBER) -> float:
    if not least <= number <= most:
        raise ValueError(f"the number {number} is out of range")
    return float(number)


def _read_symbols(path: Path) -> Vocabulary:
    words = read_json(path)
    symbols = new_symbols(words)
    if symbols.words != words or not all(isinstance(word, str) and word for word in words):
        raise ValueError(f"{path.name} is no list of distinct symbols")
    return symbols


def _with_promises(model: Model, folder: Path) -> Model:
    conservation, barred = read_json(folder / "conservation.json")
    rows = len(model.learned.patterns) if model.learned else 0
    return replace(
        model,
        conservation=Conservation.from_json(conservation),
        barred=tuple(int(_bounded(row, 0, rows - 1)) for row in barred),
        modifiers={
            str(noun): str(form)
            for noun, form in read_json(folder / "compounds.json").items()
            if form
        },
        pairs=[pair_of(*row) for row in read_json(folder / "pairs.json")],
    )


def _read_known_words(path: Path) -> KnownWords:
    counts, shapes, cues, *rest = read_json(path)
    counts = {word: int(_bounded(count, 0)) for word, count in counts.items()}
    expected = {word: tuple(map(str, stems)) for word, stems in dict(*rest).items()}
    return KnownWords(counts, tuple(shapes), tuple(cues), expected)


def _read_edits(path: Path) -> tuple[Edit, ...]:
    return tuple(
        Edit(kind, str(word), other and str(other), _bounded(probability, 1e-30, 1))
        for kind, word, other, probability in read_json(path)
    )


def _standing(origin: int, uses: float, backward: float | None, forward: float) -> Standing:
    origin = int(_bounded(origin, GRAMMAR, INDUCED))
    return Standing(origin, _bounded(uses, 0), backward and _bounded(backward), _bounded(forward))


def _save_grammar(model: Model, folder: Path) -> None:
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


def _with_grammar(model: Model, folder: Path) -> Model:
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
    for number, (label, mode, place, standing) in enumerate(read_json(folder / "exports.json")):
        data = (folder / EXPORT_FILE.format(number)).read_bytes()
        check_sizes(data)
        exports.append(Export(label, data, mode, place and Place(*place)))
        if standing:
            standings[exports[-1]] = _standing(*standing)
    return replace(model, grammar=Grammar(exports=tuple(exports)), standings=standings)
