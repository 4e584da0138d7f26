"""Stores a model's aligned texts: its own corpus, and each corpus of its background."""

import io
import json
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from cascade.model.aligned_text import AlignedText, Corpus
from cascade.model.disk.folder import reporting_damage
from cascade.model.model import Model
from cascade.support.arrays import offsets_of
from cascade.support.memory.mapping import map_file
from cascade.text.vocabulary import Sentences

_FILE = "aligned-{}.npz"  # Number 0 is the model's own corpus.
_SIDES = AlignedText._fields[1:]


def save_texts(model: Model, folder: Path) -> None:
    for number, corpus in enumerate((model.aligned, *model.background)):
        if corpus is not None:
            arrays: dict[str, Any] = {}
            for name, side in zip(_SIDES, corpus.text.sides, strict=True):
                arrays[name], arrays[f"{name}_lengths"] = side.words, np.diff(side.offsets)
            arrays["words"] = np.frombuffer(json.dumps(corpus.text.words).encode(), np.uint8)
            small = {n: a.astype(np.min_scalar_type(a.max(initial=0))) for n, a in arrays.items()}
            np.savez(folder / _FILE.format(number), **small)


def with_texts(model: Model, folder: Path, names: Sequence[str]) -> Model:
    """Map the files now, since the folder may have been replaced by the time that they are read."""

    def corpus(number: int, name: str) -> Corpus:
        return Corpus(str(name), partial(_read, map_file(folder / _FILE.format(number)), folder))

    own = corpus(0, "") if (folder / _FILE.format(0)).exists() else None
    background = tuple(corpus(number, name) for number, name in enumerate(names, 1))
    return replace(model, aligned=own, background=background)


def _read(data: Any, folder: Path) -> AlignedText:
    from zipfile import BadZipFile

    with reporting_damage(folder):
        try:
            with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
                sides = [
                    Sentences(arrays[name].astype(np.int32), offsets_of(arrays[f"{name}_lengths"]))
                    for name in _SIDES
                ]
                text = AlignedText(json.loads(arrays["words"].tobytes()), *sides)
        except BadZipFile as error:
            raise ValueError(error) from None
        if not _is_sound(text):
            raise ValueError("an aligned text does not fit together")
        return text


def _is_sound(text: AlignedText) -> bool:
    """Return whether every index that compiled code follows stays within its array."""
    links = np.diff(text.link_sources.offsets)
    ends = zip(text.sides[:2], text.sides[2:], strict=True)
    return (
        all(isinstance(word, str) and word for word in text.words)
        and all(
            side.size == len(links)
            and side.words.shape == (side.offsets[-1],)
            and min(side.words.min(initial=0), np.diff(side.offsets).min(initial=0)) >= 0
            for side in text.sides
        )
        and np.array_equal(text.link_sources.offsets, text.link_targets.offsets)
        and all(
            (side.words < len(text.words)).all()
            and (end.words < np.repeat(np.diff(side.offsets), links)).all()
            for side, end in ends
        )
    )
