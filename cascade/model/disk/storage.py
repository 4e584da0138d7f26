"""Saves and loads models as text, JSON, an OpenFst transducer and numpy arrays, never pickles."""

import json
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

from cascade.grammar.pattern import Edit
from cascade.grammar.symbols import new_symbols
from cascade.model.disk.correction_log import read_log
from cascade.model.disk.folder import (
    EDITABLE,
    MANIFEST,
    WORD_BASED,
    bounded,
    checking_files,
    grammar_checksums,
    read_json,
    read_languages,
    read_manifest,
    reporting_damage,
    write_json,
    write_manifest,
)
from cascade.model.disk.forms_on_disk import save_forms, with_forms
from cascade.model.disk.grammar_on_disk import (
    save_exports,
    save_grammar,
    with_exports,
    with_grammar,
)
from cascade.model.disk.logged_corrections import open_log
from cascade.model.disk.migration import from_format_1, with_word_lists
from cascade.model.disk.pairs_on_disk import load_pairs, save_pairs
from cascade.model.disk.replacing import Successor, replacing_model
from cascade.model.disk.tables_on_disk import (
    load_context,
    load_language_model,
    load_levels,
    load_neural,
    load_source_model,
    load_word_links,
    save_context,
    save_language_model,
    save_levels,
    save_neural,
    save_source_model,
    save_word_links,
)
from cascade.model.disk.texts_on_disk import save_texts, with_texts
from cascade.model.model import EngineTuning, Model, Origin, build_cascade
from cascade.search.features import LARGEST_NUMBER
from cascade.settings.settings import Settings, as_json, with_recorded
from cascade.support.disk.atomic import replacing_file
from cascade.support.disk.locking import locked, read_whole
from cascade.support.errors import InputError, Place
from cascade.text.conventions import Conventions
from cascade.text.known_words import KnownWords
from cascade.text.markup.conservation import Conservation
from cascade.text.vocabulary import Vocabulary

SETTINGS, ENGINE = "settings.json", "engine"
# What every trained model has that is too old to list the names of its weights.
_FIRST_WEIGHTS = (
    *("phrase", "gap", "backward", "forward", "lexical_backward", "lexical_forward", "rarity"),
    *("context", "omission", "order", "words", "swaps", "edits"),
)


def save_model(model: Model, path: str | Path, *, force: bool = False) -> None:
    """Write a model's folder, whole or not at all. It is opened before it takes its name.

    The corrections that the folder has by then are kept beside the model's own. It takes `force` to
    replace a folder that is not a model, or a model with edits or corrections that this one could
    not keep.
    """
    with replacing_model(path, successor_of(model), force) as folder:
        write_json(folder / "symbols.json", model.symbols.words)
        write_json(folder / "text.json", [model.source_text.to_json(), model.target_text.to_json()])
        edits = [[e.kind, e.word, e.other, e.probability] for e in model.learned_edits]
        write_json(folder / "edits.json", edits)
        known = model.known_words
        lists = known.carried_shapes, known.name_cues, known.expected
        write_json(folder / "known.json", [known.counts, *lists])
        write_json(folder / "conservation.json", [model.conservation.to_json(), model.barred])
        write_json(folder / "compounds.json", model.modifiers)
        write_json(folder / SETTINGS, as_json(model.settings), indent=1)
        save_pairs(model.pairs, folder)
        save_texts(model, folder)
        save_forms(model, folder)
        save_grammar(model, folder)
        save_exports(model, folder)
        if model.learned:
            save_levels(model.learned, folder / "learned")
        if model.source_model:
            save_source_model(model.source_model, folder / "sources")
        if model.neural:
            save_neural(model.neural, folder / "neural")
        if model.kept_engine:
            shutil.copytree(model.kept_engine, folder / ENGINE)
        if model.word_links:
            save_word_links(model.word_links, folder / "links")
        if model.context:
            save_context(model.context, folder / "context")
        for number, language_model in enumerate(model.language_models.values()):
            save_language_model(language_model, folder / f"ngrams-{number}")
        settings = {
            **_weight_fields(model),
            "swap": model.swap,
            "languages": model.languages._asdict(),
            "language_models": list(model.language_models),
            "background": [corpus.name for corpus in model.background],
        }
        write_manifest(folder, settings)
        _check_opens(folder, path)


def successor_of(model: Model) -> Successor:
    return Successor(model.languages, model.corrections, model.origin)


def _check_opens(draft: Path, path: str | Path) -> None:
    try:
        build_cascade(load_model(draft))
    except InputError as error:
        cause = f"the model would not open again, and so was not saved: {error.cause}"
        raise InputError(cause, Place(str(path))) from error


def load_model(path: str | Path) -> Model:
    """Open a model's folder. Its large arrays are mapped into memory, not read."""
    return read_whole(Path(path), lambda: _load(Path(path)))


def _load(folder: Path) -> Model:
    manifest = read_manifest(folder)
    if manifest.get("method") == WORD_BASED:
        cause = "this is a word-based model, which only `cascade translate` and `WordModel` take"
        raise InputError(cause, Place(str(folder)))
    checksums = manifest["checksums"] | grammar_checksums([folder / EDITABLE])
    with checking_files(folder, manifest), reporting_damage(folder):
        _check_numbers(manifest, folder)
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
            word_links=load_word_links(folder / "links", symbols),
            corrections=open_log(read_log(folder), folder),
            confidence={n: float(w) for n, w in manifest.get("confidence", {}).items()},
            known_words=_read_known_words(folder / "known.json"),
            language_models={
                name: load_language_model(folder / f"ngrams-{number}")
                for number, name in enumerate(manifest["language_models"])
            },
            weights={name: float(weight) for name, weight in manifest["weights"].items()},
            swap=int(bounded(manifest["swap"], 0, 100)),
            engine_tuning=_read_engine_tuning(manifest.get("engine")),
            kept_engine=(folder / ENGINE).resolve() if (folder / ENGINE).is_dir() else None,
            languages=read_languages(folder),
            settings=_read_settings(folder / SETTINGS),
            folder=folder.resolve(),
            origin=Origin(folder.resolve(), checksums),
        )
        model = with_texts(with_word_lists(model), folder, manifest.get("background", ()))
        model = with_forms(model, folder)
    with reporting_damage(folder):  # OpenFst and the cache get only files that were checked.
        model = with_grammar(with_exports(model, folder), folder)
        return from_format_1(model) if manifest["format"] == 1 else _with_promises(model, folder)


def save_weights(model: Model) -> None:
    """Put the weights into the folder that the model came from, and leave all else as it is."""
    with locked(model.folder):
        manifest = read_manifest(model.folder)
        changed = manifest["checksums"].items() - model.origin.checksums.items()
        if any(not name.startswith(f"{EDITABLE}/") for name, _ in changed):
            cause = "the model was replaced while it was being tuned; tune the new one"
            raise InputError(cause, Place(str(model.folder)))
        with replacing_file(model.folder / MANIFEST) as draft:
            write_json(draft, manifest | _weight_fields(model), indent=1)


def _weight_fields(model: Model) -> dict[str, Any]:
    """The names tell a weight that was deleted from one that a later release has added."""
    weights = {"weights": dict(model.weights), "weight_names": list(model.weights)}
    engine = {"engine": model.engine_tuning._asdict()} if model.engine_tuning else {}
    return {**weights, "confidence": dict(model.confidence), **engine}


def _read_engine_tuning(data: dict[str, Any] | None) -> EngineTuning | None:
    if data is None:
        return None
    weights, confidence = (
        {name: bounded(number) for name, number in data[key].items()}
        for key in ("weights", "confidence")
    )
    return EngineTuning(str(data["name"]), weights, confidence, bool(data.get("helps", True)))


def _check_numbers(manifest: dict[str, Any], folder: Path) -> None:
    """People edit these, so the message names the one that is wrong."""
    place, numbers = Place(str(folder / MANIFEST)), {"`swap`": manifest.get("swap")}
    for key, table in (
        ("weights", manifest.get("weights")),
        ("confidence", manifest.get("confidence", {})),
    ):
        if not isinstance(table, dict):
            raise InputError(f"`{key}` must be an object of names and numbers", place)
        numbers |= {f"{name!r} in `{key}`": number for name, number in table.items()}
    for name, number in numbers.items():
        if not (isinstance(number, int | float) and abs(number) <= LARGEST_NUMBER):
            cause = f"{name} must be a number within ±{LARGEST_NUMBER:g}, not {json.dumps(number)}"
            raise InputError(cause, place)


def _check_weights(manifest: dict[str, Any], folder: Path) -> None:
    names = _FIRST_WEIGHTS if (folder / "learned").is_dir() else ()
    for name in *manifest.get("weight_names", names), *manifest["language_models"]:
        if name not in manifest["weights"]:
            cause = f"the weight {name!r} is missing; restore it, as 0 to switch its feature off"
            raise InputError(cause, Place(str(folder / MANIFEST)))


def _read_settings(path: Path) -> Settings:
    settings: Settings = with_recorded(Settings(), read_json(path) if path.exists() else {})
    return settings


def _read_symbols(path: Path) -> Vocabulary:
    words, fixed = read_json(path), new_symbols().words
    symbols = Vocabulary(words)
    is_listed = symbols.words == words and words[: len(fixed)] == fixed
    if not is_listed or set(map(type, words)) != {str} or "" in symbols.ids:
        raise ValueError(f"{path.name} is no list of distinct symbols")
    return symbols


def _with_promises(model: Model, folder: Path) -> Model:
    conservation, barred = read_json(folder / "conservation.json")
    rows = len(model.learned.patterns) if model.learned else 0
    return replace(
        model,
        conservation=Conservation.from_json(conservation),
        barred=tuple(int(bounded(row, 0, rows - 1)) for row in barred),
        modifiers={
            str(noun): str(form)
            for noun, form in read_json(folder / "compounds.json").items()
            if form
        },
        pairs=load_pairs(folder),
    )


def _read_known_words(path: Path) -> KnownWords:
    counts, shapes, cues, *rest = read_json(path)
    if set(map(type, counts.values())) - {int}:
        counts = {word: int(bounded(count, 0)) for word, count in counts.items()}
    for extreme in min, max:
        bounded(extreme(counts.values(), default=0), 0)
    expected = {word: tuple(map(str, stems)) for word, stems in dict(*rest).items()}
    return KnownWords(counts, tuple(shapes), tuple(cues), expected)


def _read_edits(path: Path) -> tuple[Edit, ...]:
    return tuple(
        Edit(kind, str(word), other and str(other), bounded(probability, 1e-30, 1))
        for kind, word, other, probability in read_json(path)
    )
