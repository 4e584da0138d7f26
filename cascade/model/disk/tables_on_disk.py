"""Saves a model's large arrays. Opening them maps them into memory and checks them.

Compiled code follows the indexes in these arrays unchecked. Checksums catch accidents; the checks
here also catch a file that was altered on purpose. Each fault raises `ValueError`.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cascade.context import network
from cascade.context.network import Context
from cascade.lm import automaton
from cascade.lm.automaton import Automata, LanguageModel
from cascade.model.disk.folder import read_json, write_json
from cascade.model.source_model import SourceModel
from cascade.model.word_links import JUMPS_SHAPE, WordLinks
from cascade.search.tables import soundness
from cascade.search.tables.tables import Tables
from cascade.support.const_fst import Tree, map_tree, write_tree
from cascade.support.memory.mapping import map_array
from cascade.text.vocabulary import Vocabulary

if TYPE_CHECKING:
    from cascade.neural.scorer import NeuralScorer

_BESIDE_TREE = ("levels", "patterns", "targets", "anchors")


def _map_array(folder: Path, name: str) -> Any:
    return map_array(folder / f"{name}.npy")


def save_arrays(arrays: Mapping[str, Any], folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", array)


def require_sound(is_sound: bool, folder: Path) -> None:
    if not is_sound:
        raise ValueError(f"the tables in {folder.name}/ do not fit together")


def save_levels(tables: Tables, folder: Path) -> None:
    save_arrays({name: getattr(tables, name) for name in _BESIDE_TREE}, folder)
    write_tree(Tree(tables.states, tables.arcs), folder / "levels.fst")


def load_levels(folder: Path, symbols: Vocabulary) -> Tables | None:
    if not folder.exists():
        return None
    arrays = {name: _map_array(folder, name) for name in _BESIDE_TREE}
    tables = Tables(**map_tree(folder / "levels.fst")._asdict(), **arrays)
    require_sound(soundness.is_sound(tables, symbols), folder)
    return tables


def save_context(context: Context, folder: Path) -> None:
    arrays = context._asdict().items()
    save_arrays({name: a.view("f2") if a.dtype == "i2" else a for name, a in arrays}, folder)


def load_context(folder: Path) -> Context | None:
    if not folder.exists():
        return None
    arrays = (_map_array(folder, name) for name in Context._fields)
    context = Context(*(array.view("i2") if array.dtype == "f2" else array for array in arrays))
    require_sound(network.is_sound(context), folder)
    return context


def save_language_model(model: LanguageModel, folder: Path) -> None:
    save_arrays(model.automata._asdict(), folder)
    write_json(folder / "words.json", model.vocabulary.words)
    write_json(folder / "classes.json", model.class_of)


def load_language_model(folder: Path) -> LanguageModel:
    automata = Automata(*(_map_array(folder, name) for name in Automata._fields))
    classes = read_json(folder / "classes.json")
    class_of = None if classes is None else {word: str(name) for word, name in classes.items()}
    model = LanguageModel(Vocabulary(read_json(folder / "words.json")), automata, class_of)
    require_sound(automaton.is_sound(model), folder)
    return model


def save_source_model(model: SourceModel, folder: Path) -> None:
    save_language_model(model.ngrams, folder)
    write_json(folder / "slips.json", [model.function_words, model.is_closed])


def load_source_model(folder: Path) -> SourceModel | None:
    if not folder.exists():
        return None
    words, is_closed = read_json(folder / "slips.json")
    return SourceModel(load_language_model(folder), tuple(map(str, words)), bool(is_closed))


def save_word_links(links: WordLinks, folder: Path) -> None:
    save_arrays(links._asdict(), folder)


def load_word_links(folder: Path, symbols: Vocabulary) -> WordLinks | None:
    if not folder.exists():
        return None
    counts, jumps = (_map_array(folder, name) for name in WordLinks._fields)
    kinds = counts.dtype, counts.shape[1:], jumps.dtype, jumps.shape
    require_sound(kinds == (np.int32, (3,), np.float32, JUMPS_SHAPE), folder)
    require_sound((counts >= 0).all() and (counts[:, :2] < len(symbols)).all(), folder)
    require_sound(((jumps > 0) & (jumps <= 1)).all(), folder)
    return WordLinks(counts, jumps)


def save_neural(scorer: "NeuralScorer", folder: Path) -> None:
    for direction, arrays in scorer.networks.items():
        save_arrays({f"{direction}-{name}": a.astype("f2") for name, a in arrays.items()}, folder)
    write_json(folder / "words.json", [scorer.codes.traits, scorer.codes.outputs])


def load_neural(folder: Path) -> "NeuralScorer | None":
    if not folder.exists():
        return None
    from cascade.neural.scorer import DIRECTIONS, NeuralScorer
    from cascade.neural.words import WordCodes

    traits, outputs = read_json(folder / "words.json")
    codes = WordCodes(list(map(str, traits)), {name: float(cost) for name, cost in outputs.items()})
    networks = {
        direction: {
            file.stem.partition("-")[2]: _map_array(folder, file.stem).astype("f4")
            for file in sorted(folder.glob(f"{direction}-*.npy"))
        }
        for direction in DIRECTIONS
    }
    arrays = [array for own in networks.values() for array in own.values()]
    require_sound(codes.is_sound() and all(np.isfinite(array).all() for array in arrays), folder)
    return NeuralScorer(codes, networks)
