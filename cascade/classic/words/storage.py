"""A word-based model's folder: the manifest of any model, JSON and numpy arrays."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from cascade.classic.words.channel import Channel, is_sound
from cascade.classic.words.options import Weights
from cascade.lm.automaton import LanguageModel
from cascade.model.disk.folder import (
    WORD_BASED,
    bounded,
    checking_files,
    read_json,
    read_manifest,
    reporting_damage,
    write_json,
    write_manifest,
)
from cascade.model.disk.replacing import Successor, replacing_model
from cascade.model.disk.tables_on_disk import load_language_model, save_arrays, save_language_model
from cascade.support.disk.locking import read_whole
from cascade.support.errors import InputError, Place
from cascade.text.conventions import Conventions
from cascade.text.vocabulary import Vocabulary


class Parts(NamedTuple):
    source_text: Conventions
    target_text: Conventions
    symbols: Vocabulary
    channel: Channel
    lm: LanguageModel
    weights: Weights


def save_parts(parts: Parts, path: str | Path, force: bool) -> None:
    with replacing_model(path, Successor(languages=None), force) as folder:
        write_json(folder / "symbols.json", parts.symbols.words)
        write_json(folder / "text.json", [parts.source_text.to_json(), parts.target_text.to_json()])
        save_arrays(parts.channel._asdict(), folder)
        save_language_model(parts.lm, folder / "ngrams")
        write_manifest(folder, {"method": WORD_BASED, "weights": parts.weights._asdict()})


def load_parts(folder: Path) -> Parts:
    return read_whole(folder, lambda: _load_parts(folder))


def _load_parts(folder: Path) -> Parts:
    manifest = read_manifest(folder)
    if manifest.get("method") != WORD_BASED:
        raise InputError("this is not a word-based model", Place(str(folder)))
    with checking_files(folder, manifest), reporting_damage(folder):
        source_text, target_text = map(Conventions.from_json, read_json(folder / "text.json"))
        symbols = Vocabulary(map(str, read_json(folder / "symbols.json")))
        channel = Channel(*(np.load(folder / f"{name}.npy") for name in Channel._fields))
        if not is_sound(channel, len(symbols)):
            raise ValueError("its tables do not fit together")
        given = manifest["weights"]
        weights = Weights(bounded(given["lm"], 0, 100), bounded(given["length"], -100, 100))
        lm = load_language_model(folder / "ngrams")
        return Parts(source_text, target_text, symbols, channel, lm, weights)
