"""Stores the training pairs as a JSON list with one pair per line, and an index by source."""

import json
from array import array
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from cascade.formats.pairs import Pair, pair_of, row_of
from cascade.model.disk.folder import read_json, reporting_damage
from cascade.model.stored_pairs import StoredPairs, keys_of
from cascade.support.memory.mapping import map_array, map_file

_PAIRS, _INDEX = "pairs.json", "pairs-index.npy"


def save_pairs(pairs: Iterable[Pair], folder: Path) -> None:
    entries, encode = array("q"), json.JSONEncoder(ensure_ascii=False).encode
    with (folder / _PAIRS).open("wb") as file:
        end = file.write(b"[")
        for number, pair in enumerate(pairs):
            start = end + file.write(b",\n" if number else b"\n")
            end = start + file.write(encode(row_of(pair)).encode())
            for key in keys_of(pair):
                entries.extend((key, start, end))
        file.write(b"\n]\n")
    rows = np.array(entries, np.int64).reshape(-1, 3)
    np.save(folder / _INDEX, rows[rows[:, 0].argsort(kind="stable")].T.copy())


def load_pairs(folder: Path) -> Sequence[Pair]:
    """Open the pairs lazily, or read them all at once if the model has no index."""
    if not (folder / _INDEX).exists():
        return [pair_of(*row) for row in read_json(folder / _PAIRS)]
    index = map_array(folder / _INDEX)
    if (index.dtype, index.ndim, len(index)) != (np.int64, 2, 3):
        raise ValueError(f"{_INDEX} is no index")
    return StoredPairs(map_file(folder / _PAIRS), index, partial(reporting_damage, folder))
