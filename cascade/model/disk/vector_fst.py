"""Works on the bytes of an OpenFst `vector` transducer, as OpenFst aborts on absurd sizes."""

import struct
from pathlib import PureWindowsPath

import numpy as np

from cascade.support.arrays import Ints
from cascade.support.compiled import compiled

_INPUT_TABLE, _OUTPUT_TABLE = 1, 2


def check_sizes(data: bytes) -> None:
    """Raise `ValueError` unless the counts of symbols, states and arcs match the file's size."""
    try:
        states, _, position = _layout(data)
        is_whole = _states_fit(np.frombuffer(data[position:], np.int32).copy(), states)
    except struct.error:
        is_whole = False
    if not (is_whole and data[8:].startswith(b"vector")):
        raise ValueError("an export's transducer is cut short or altered")


def without_folders(data: bytes) -> bytes:
    """Take the folder out of each symbol table's name, which OpenFst's tools set to a path."""
    for start in reversed(_layout(data)[1]):
        end = _after_string(data, start)
        name = PureWindowsPath(data[start + 4 : end].decode("latin-1")).name.encode("latin-1")
        data = data[:start] + struct.pack("=I", len(name)) + name + data[end:]
    return data


def _layout(data: bytes) -> tuple[int, list[int], int]:
    """Return the number of states, and where the symbol tables' names and the states start."""
    position, names = _after_string(data, _after_string(data, 4)), []
    _, flags, _, _, states, _ = struct.unpack_from("=iiQqqq", data, position)
    position += 40
    for _ in range(bool(flags & _INPUT_TABLE) + bool(flags & _OUTPUT_TABLE)):
        names.append(position + 4)
        position = _after_string(data, position + 4) + 16
        for _ in range(struct.unpack_from("=q", data, position - 8)[0]):
            position = _after_string(data, position) + 8
    return states, names, position


def _after_string(data: bytes, position: int) -> int:
    length: int = struct.unpack_from("=I", data, position)[0]
    return position + 4 + length


@compiled
def _states_fit(numbers: Ints, states: int) -> bool:
    """Return whether the states fill the array. Each has a weight, a 64-bit count and its arcs."""
    position = 0
    for _ in range(states):
        if position + 3 > len(numbers) or numbers[position + 1] < 0 or numbers[position + 2]:
            return False
        position += 3 + 4 * numbers[position + 1]
    return states >= 0 and position == len(numbers)
