"""An exported value as self-contained bytes, checked for use as a category, and back."""

import pynini

from cascade.grammar.fst.labels import FIRST_GENERATED, Mode, character_table, labels_of
from cascade.grammar.thrax.broken_text import warn_of_broken_text
from cascade.grammar.thrax.results import Diagnostic, Exported
from cascade.grammar.thrax.values import INTENDED, MIXED, CallSite, Side, Transducer, Value, unpack


def export_value(name: str, value: Value, context: CallSite) -> Exported:
    if not isinstance(value, Transducer):
        raise context.error(f"{name} is not a transducer, so it cannot be exported; drop `export`")
    fst = value.fst.copy().connect()
    notes, generated = context.findings.notes, context.findings.generated
    if fst.start() < 0 and not (value.flaw and value.flaw.cause == INTENDED):
        usual = Diagnostic(context.spot, "it accepts nothing; check its parts")
        spot, cause, _ = value.flaw or usual
        notes.append(Diagnostic(spot, f"{name} is an empty transducer: {cause}", is_fatal=True))
    sides = list(zip((value.input, value.output), labels_of(fst), strict=True))
    # Letters that were composed away no longer say anything about the mode.
    stated = [sorted(side.modes) if _letters(used) else [] for side, used in sides]
    if any(len(modes) > 1 for modes in stated):
        mixing = next((note.spot for note in reversed(notes) if note.cause == MIXED), context.spot)
        notes.append(Diagnostic(mixing, f"in {name}, {MIXED}", is_fatal=True))
    reads, writes = (_mode(side, used) for side, used in sides)
    mode = reads or writes or value.input.mode
    if writes == "byte" and len(stated[1]) < 2:
        warn_of_broken_text(name, fst, value.input._replace(modes=frozenset([mode])), context)
    tables = []
    for (side, used), own in zip(sides, (reads or mode, writes or mode), strict=True):
        names = {label: generated[label] for label in used & generated.keys()}
        is_plain = side.table is not None or (own == mode and not names)
        tables.append(side.table if is_plain else character_table(own, names))
    fst.set_input_symbols(tables[0]).set_output_symbols(tables[1])
    return Exported(context.spot, name, mode, stated, fst.write_to_string())


def import_value(export: Exported, context: CallSite) -> Transducer:
    value = unpack(pynini.Fst.read_from_string(export.data), context)
    reads, writes = map(frozenset, export.modes)
    sides = Side(reads, value.input.table), Side(writes, value.output.table)
    return Transducer(value.fst, *sides)


def _letters(labels: set[int]) -> set[int]:
    return {label for label in labels if 127 < label < FIRST_GENERATED}


def _mode(side: Side, labels: set[int]) -> Mode | None:
    """None where either mode reads the same."""
    letters = _letters(labels)
    if side.table is not None or not letters:
        return None
    return side.mode if side.modes or max(letters) < 256 else "utf8"
