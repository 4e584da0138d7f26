"""Stores a model's word forms: two transducers for each language, and the weights that choose."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from cascade.model.disk.folder import read_json, write_json
from cascade.model.disk.tables_on_disk import require_sound, save_arrays
from cascade.model.model import Model
from cascade.morphology import transducer
from cascade.morphology.inflecting import inflector
from cascade.morphology.inflecting.inflector import Inflections
from cascade.morphology.inflecting.lattice import Weights
from cascade.morphology.morphology import Morphology
from cascade.morphology.transducer import FormTransducer
from cascade.support.const_fst import map_tree, write_tree
from cascade.support.memory.mapping import map_array

_SIDES, _INFLECTIONS = ("source-forms", "target-forms"), "inflections"


def save_forms(model: Model, folder: Path) -> None:
    for name, morphology in zip(_SIDES, model.morphologies or (), strict=False):
        (folder / name).mkdir()
        _save_transducer(morphology.lexicon, folder / name / "lexicon")
        _save_transducer(morphology.guesser, folder / name / "guesser")
        write_json(
            folder / name / "words.json", [morphology.is_given, " ".join(morphology.samples)]
        )
    if model.inflections:
        weights, entries, traits, share = model.inflections
        save_arrays({**weights._asdict(), "traits": traits}, folder / _INFLECTIONS)
        write_json(folder / _INFLECTIONS / "words.json", [share, entries])


def _save_transducer(saved: FormTransducer, path: Path) -> None:
    write_tree(saved.analyser, path.with_suffix(".fst"))
    write_tree(saved.generator, path.with_suffix(".inverse.fst"))
    write_json(path.with_suffix(".json"), [saved.tags, saved.alphabet])


def with_forms(model: Model, folder: Path) -> Model:
    if not (folder / _SIDES[0]).is_dir():
        return model
    source, target = (_load_morphology(folder / name, model) for name in _SIDES)
    inflections = _load_inflections(folder / _INFLECTIONS)
    return replace(model, morphologies=(source, target), inflections=inflections)


def _load_morphology(folder: Path, model: Model) -> Morphology:
    is_given, samples = read_json(folder / "words.json")
    lexicon, guesser = (_load_transducer(folder / name) for name in ("lexicon", "guesser"))
    return Morphology(lexicon, guesser, samples.split(), bool(is_given), model.settings.forms)


def _load_transducer(path: Path) -> FormTransducer:
    tags, alphabet = read_json(path.with_suffix(".json"))
    analyser, generator = (map_tree(path.with_suffix(each)) for each in (".fst", ".inverse.fst"))
    loaded = FormTransducer(analyser, generator, list(map(str, tags)), str(alphabet))
    require_sound(transducer.is_sound(loaded), path.parent)
    return loaded


def _load_inflections(folder: Path) -> Inflections | None:
    if not folder.is_dir():
        return None
    forms, links, traits = (
        np.asarray(map_array(folder / f"{name}.npy")) for name in (*Weights._fields, "traits")
    )
    share, entries = read_json(folder / "words.json")
    loaded = Inflections(Weights(forms, links), dict(entries), traits, float(share))
    require_sound(inflector.is_sound(loaded), folder)
    return loaded
