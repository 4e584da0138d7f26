"""The shipped example: a model of German appointments.

A wheel brings it along, and a checkout trains it on first use. Either way it is then in the cache.
"""

import hashlib
from pathlib import Path

from cascade.model.disk.storage import load_model, save_model
from cascade.model.model import Model
from cascade.support.disk.folders import cache_folder, package_digest, prebuilt, shipped
from cascade.support.errors import InputError
from cascade.support.progress import log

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
        model = load_model(prebuilt() / FOLDER)
    except InputError:
        model = _trained(example)
    save_model(model, folder, force=True)
    return load_model(folder)


def save_for_wheel(folder: Path) -> None:
    save_model(example_model(), folder / FOLDER)


def _trained(example: Path) -> Model:
    from cascade.corpora.corpus import read_corpus
    from cascade.train.training import train_model

    log.info("training the example model; this happens once")
    pairs, dev = (read_corpus(*sorted(example.glob(f"{name}.*"))) for name in ("train", "dev"))
    return train_model(pairs, example / "grammar.grm", dev=dev)
