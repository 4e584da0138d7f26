"""The shipped example: a model of German appointments.

A wheel brings it along, and a checkout trains it on first use. Either way it is then in the cache.
"""

import hashlib
import os
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from cascade.grammar.fst.exports import Export
from cascade.grammar.pattern import Pattern
from cascade.model.disk.storage import load_model, save_model
from cascade.model.model import Model
from cascade.support.disk.folders import cache_folder, package_digest, prebuilt, shipped
from cascade.support.errors import InputError
from cascade.support.progress import log

Written = TypeVar("Written", Pattern, Export)

FOLDER = "example"


def example_model() -> Model:
    """Return the model that `cascade translate` uses when it is given no model and no grammar."""
    example = shipped("examples") / "appointments"
    digest = hashlib.sha256(f"{example} {package_digest()}".encode())
    for path in sorted([*example.iterdir(), *shipped("grammars").rglob("*")]):
        digest.update(path.read_bytes() if path.is_file() else b"")
    folder = cache_folder() / FOLDER / digest.hexdigest()[:16]
    try:
        return load_model(folder)
    except InputError:
        pass
    try:
        model = _moved(load_model(prebuilt() / FOLDER), "", _home())
    except InputError:
        model = _trained(example)
    save_model(model, folder, force=True)
    return load_model(folder)


def save_for_wheel(folder: Path) -> None:
    """Save the example with the paths of its grammars relative to the shipped data."""
    save_model(_moved(example_model(), _home(), ""), folder / FOLDER)


def _trained(example: Path) -> Model:
    from cascade.corpora.corpus import read_corpus
    from cascade.train.training import train_model

    log.info("training the example model; this happens once")
    pairs, dev = (read_corpus(*sorted(example.glob(f"{name}.*"))) for name in ("train", "dev"))
    return train_model(pairs, example / "grammar.grm", dev=dev)


def _home() -> str:
    return f"{shipped('examples').parent}{os.sep}"


def _moved(model: Model, old: str, new: str) -> Model:
    def moved(written: Written) -> Written:
        if (place := written.place) is None:
            return written
        return replace(written, place=replace(place, file=new + place.file.removeprefix(old)))

    grammar = model.grammar
    patterns, exports = tuple(map(moved, grammar.patterns)), tuple(map(moved, grammar.exports))
    return replace(model, grammar=replace(grammar, patterns=patterns, exports=exports))
