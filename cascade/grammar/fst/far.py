"""Read transducers that others made, from FST and FAR files, and write a FAR as Thrax does."""

import struct
from collections.abc import Mapping
from pathlib import Path

import pynini

from cascade.grammar.fst import labels
from cascade.grammar.fst.labels import FIRST_GENERATED, Fst, Mode
from cascade.support.errors import InputError, Place

# Thrax keeps the names of generated symbols in the input table of this member.
GENERATED = "*StringFstSymbolTable"
_NOT_WRITTEN = "the archive could not be written in full; is the disk full?"


def read_fst(path: Path, place: Place) -> Fst:
    """A transducer over standard arcs. Tables of characters are added where they tell something."""
    try:
        return _described(_standard(pynini.Fst.read(str(path))), {})
    except (pynini.FstIOError, pynini.FstOpError, pynini.FstArgError):
        cause = f"{path} is not a transducer that OpenFst opens; for a FAR, use LoadFstFromFar"
        raise InputError(cause, place) from None


def read_far(path: Path, place: Place, only: str | None = None) -> dict[str, Fst]:
    """The members by name, each as `read_fst` gives it: all, unless there is one called `only`."""
    try:
        with pynini.Far(str(path)) as archive:
            # An stlist can be read only once, from its start.
            is_table = archive.far_type() == "sttable"
            if is_table and only and archive.find(only):
                wanted = (name for name in (only, GENERATED) if archive.find(name))
                members = {name: _standard(archive.get_fst()) for name in wanted}
            else:
                if is_table:
                    archive.reset()
                members = {name: _standard(fst) for name, fst in archive}
            if archive.error() or not members:
                raise pynini.FstIOError
    except (pynini.FstIOError, pynini.FstOpError, pynini.FstArgError, UnicodeError):
        raise InputError(f"{path} is not a FAR that OpenFst opens; make it again", place) from None
    holder = members.pop(GENERATED, None)
    names = dict((holder.input_symbols() or ()) if holder is not None else ())
    return {name: _described(fst, names) for name, fst in members.items()}


def write_far(members: Mapping[str, Fst], path: Path) -> None:
    """Generated symbols are numbered from Thrax's first label, and tables of characters go."""
    tables = [t for fst in members.values() for t in (fst.input_symbols(), fst.output_symbols())]
    names = sorted({name for table in tables for name in labels.generated_names(table).values()})
    numbers = {name: FIRST_GENERATED + rank for rank, name in enumerate(names)}
    written = {name: _renumbered(fst, numbers) for name, fst in members.items()}
    if names:
        table = labels.symbol_table("", enumerate(names, FIRST_GENERATED))
        written[GENERATED] = pynini.Fst().set_input_symbols(table)
    try:
        with pynini.Far(str(path), "w", far_type="sttable") as archive:
            for name in sorted(written, key=str.encode):
                archive[name] = written[name]
    except (pynini.FstIOError, pynini.FstOpError):
        raise InputError(_NOT_WRITTEN) from None
    # OpenFst does not report a failure to write the index, which comes last and ends in the count.
    if path.is_file() and not path.read_bytes().endswith(struct.pack("q", len(written))):
        raise InputError(_NOT_WRITTEN)


def guess_mode(fst: Fst, side: int) -> Mode | None:
    """What the input (0) or output (1) labels are. None if they are ASCII, which reads the same."""
    letters = {label for label in labels.labels_of(fst)[side] if 127 < label < FIRST_GENERATED}
    if not letters:
        return None
    if max(letters) > 255:
        return "utf8"
    if letters >= set(range(128, 256)):
        return "byte"
    # In UTF-8 a byte from 0xC2 on is followed by one from 0x80 to 0xBF; in Latin-1 hardly ever.
    projected = pynini.project(fst, "output" if side else "input")
    projected.set_input_symbols(None).set_output_symbols(None)
    anything = pynini.union(*(f"[{label}]" for label in labels.labels_of(projected)[0])).optimize()
    anything = anything.closure().optimize()
    lead, tail = (
        pynini.union(*(f"[{label}]" for label in span)).optimize()
        for span in (range(0xC2, 0xF5), range(0x80, 0xC0))
    )
    is_bytes = (projected @ (anything + lead + tail + anything).optimize()).start() >= 0
    return "byte" if is_bytes else "utf8"


def _standard(fst: Fst) -> Fst:
    if not fst.verify():
        raise pynini.FstIOError
    return fst if fst.arc_type() == "standard" else pynini.arcmap(fst, map_type="to_std")


def _described(fst: Fst, names: Mapping[int, str]) -> Fst:
    tables = [fst.input_symbols(), fst.output_symbols()]
    for side, used in enumerate(labels.labels_of(fst)):
        if tables[side] is not None:
            tables[side] = tables[side].copy()
            continue
        mode, generated = guess_mode(fst, side), {n: names[n] for n in used & names.keys()}
        if mode or generated:
            tables[side] = labels.character_table(mode or "byte", generated)
    return fst.set_input_symbols(tables[0]).set_output_symbols(tables[1])


def _renumbered(fst: Fst, numbers: Mapping[str, int]) -> Fst:
    tables = [fst.input_symbols(), fst.output_symbols()]
    pairs = [
        [(label, numbers[name]) for label, name in labels.generated_names(table).items()]
        for table in tables
    ]
    words = [table if labels.is_word_table(table) else None for table in tables]
    result = fst.copy().set_input_symbols(words[0]).set_output_symbols(words[1])
    return result.relabel_pairs(*pairs) if any(pairs) else result
