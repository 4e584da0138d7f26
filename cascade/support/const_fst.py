"""OpenFst's `const` transducers as numpy records: view one, write one, map one from disk.

The parser walks these records, so it reads the very transducer that OpenFst stores.
"""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cascade.support.arrays import Records
from cascade.support.compiled import compiled
from cascade.support.disk.atomic import replacing_file
from cascade.support.errors import InputError, Place
from cascade.support.memory.mapping import map_file

if TYPE_CHECKING:
    import pynini

STATE = np.dtype(
    [
        ("final", "<f4"),
        ("first_arc", "<i4"),
        ("arc_count", "<i4"),
        ("input_epsilons", "<i4"),
        ("output_epsilons", "<i4"),
    ]
)
ARC = np.dtype([("ilabel", "<i4"), ("olabel", "<i4"), ("weight", "<f4"), ("nextstate", "<i4")])

# The magic number, then the types of the transducer and of its arcs, each after its length.
_SIGNATURE = struct.pack("<ii5si8s", 2125659606, 5, b"const", 8, b"standard")
# Signature, version, flags, properties, start state, number of states, number of arcs.
_HEADER = struct.Struct(f"<{len(_SIGNATURE)}siiQqqq")
_ALIGNED_VERSION, _ALIGNED_FLAG, _ALIGNMENT = 1, 4, 16
_EXPANDED, _INPUT_SORTED = 0x1, 0x10000000


class Tree(NamedTuple):
    """The arcs of a state are `arc_count` records from `first_arc` on. State 0 is the start."""

    states: Records
    arcs: Records


def view(fst: "pynini.Fst") -> Tree:
    """The records of a transducer over standard arcs whose start state is 0."""
    import pywrapfst

    if fst.arc_type() != "standard" or fst.start() != 0:
        raise ValueError("a tree has standard arcs and starts at state 0")
    data = pywrapfst.convert(fst, "const").write_to_string()
    *_, state_count, arc_count = _HEADER.unpack_from(data)
    # Counted from the end, since symbol tables may follow the header.
    arcs_at = len(data) - arc_count * ARC.itemsize
    states_at = arcs_at - state_count * STATE.itemsize
    # The header's length is odd, so only copies are aligned.
    return Tree(
        np.frombuffer(data, STATE, state_count, states_at).copy(),
        np.frombuffer(data, ARC, arc_count, arcs_at).copy(),
    )


def to_fst(tree: Tree) -> "pynini.Fst":
    """The transducer that these records describe: the inverse of `view`."""
    import pynini
    import pywrapfst

    return pynini.Fst.from_pywrapfst(pywrapfst.Fst.read_from_string(b"".join(_blocks(tree))))


def write_tree(tree: Tree, path: str | Path) -> None:
    """Write a `const` FST file in the aligned layout, which OpenFst opens and `map_tree` maps."""
    # Writing in place would pull the pages from under anyone who has the old file mapped.
    with replacing_file(path) as draft, draft.open("wb") as file:
        file.writelines(_blocks(tree))


def map_tree(path: str | Path) -> Tree:
    """Map a file of `write_tree` into memory. Changes to the arrays never reach the file."""
    place = Place(str(path))
    try:
        if Path(path).stat().st_size < _HEADER.size:
            raise InputError("this is too short to be a transducer", place)
        data = map_file(path)
    except OSError as error:
        raise InputError(f"cannot read the transducer: {error.strerror}", place) from error
    signature, version, flags, _, start, state_count, arc_count = _HEADER.unpack_from(data.data)
    if (signature, version, flags, start) != (_SIGNATURE, _ALIGNED_VERSION, _ALIGNED_FLAG, 0):
        raise InputError("this is not a level's transducer (an aligned const FST)", place)
    states_at = _aligned(_HEADER.size)
    states_end = states_at + state_count * STATE.itemsize
    arcs_at = _aligned(states_end)
    if state_count < 1 or arc_count < 0 or len(data) != arcs_at + arc_count * ARC.itemsize:
        raise InputError("the transducer is truncated or damaged", place)
    tree = Tree(data[states_at:states_end].view(STATE), data[arcs_at:].view(ARC))
    if not _stays_in_bounds(tree):
        raise InputError("the transducer is damaged", place)
    return tree


def _aligned(size: int) -> int:
    return size + -size % _ALIGNMENT


def _blocks(tree: Tree) -> Iterator[bytes]:
    properties = _EXPANDED | _INPUT_SORTED * _is_input_sorted(tree)
    sizes = len(tree.states), len(tree.arcs)
    header = _HEADER.pack(_SIGNATURE, _ALIGNED_VERSION, _ALIGNED_FLAG, properties, 0, *sizes)
    for block in (header, tree.states.tobytes()):
        yield block.ljust(_aligned(len(block)), b"\0")
    yield tree.arcs.tobytes()


def _is_input_sorted(tree: Tree) -> bool:
    descents = np.flatnonzero(np.diff(tree.arcs["ilabel"]) < 0) + 1
    return bool(np.isin(descents, tree.states["first_arc"]).all())


@compiled
def _stays_in_bounds(tree: Tree) -> bool:
    """Other compiled code follows these numbers unchecked."""
    states, arcs = tree
    for state in states:
        if state.first_arc < 0 or not 0 <= state.arc_count <= len(arcs) - state.first_arc:
            return False
    strays = 0
    for arc in arcs:
        strays += not 0 <= arc.nextstate < len(states)
    return strays == 0
