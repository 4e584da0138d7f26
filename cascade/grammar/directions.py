"""Sets apart what only the reversed grammar uses, so that no other code meets a `backward` line."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from cascade.grammar.features import view_of, written_label
from cascade.grammar.fst.exports import Export
from cascade.grammar.grammar import Grammar
from cascade.grammar.packed import changed_by_part
from cascade.grammar.pattern import Pattern
from cascade.support.errors import InputError

Line = Pattern | Export


def with_backward_apart(grammar: Grammar) -> Grammar:
    """Move the `backward` patterns and exports to their own fields, with what depends on them."""
    outline = replace(grammar, patterns=tuple(grammar.outline))
    lines: list[Line] = [*outline.patterns, *grammar.exports]
    if all(each.direction != "backward" for each in lines):
        return grammar
    idle = _backward_views(outline)
    lost = _lost_without(outline, lambda each: each.direction == "backward" or each.label in idle)
    # Some views have only `forward` members, and so are of no use in either direction.
    empty = idle & _lost_without(outline, lambda each: each.direction == "forward")
    for case in (each for each in grammar.cases if each.label in empty):
        raise InputError(f"no entry fits @{written_label(case.label)} in reverse", case.place)

    def stays(line: Line) -> bool:
        if line.direction == "forward":
            return line.label not in idle
        return not line.direction and lost.isdisjoint(_labels(line))

    def moves(line: Line) -> bool:
        return line.direction != "forward" and not stays(line) and empty.isdisjoint(_labels(line))

    def staying(part: Sequence[Pattern]) -> list[Pattern]:
        return list(filter(stays, part))

    def moved(part: Sequence[Pattern]) -> list[Pattern]:
        return [replace(each, direction="backward") for each in part if moves(each)]

    key = sorted(idle), sorted(lost), sorted(empty)
    exports = (replace(each, direction="backward") for each in grammar.exports if moves(each))
    return replace(
        grammar,
        patterns=changed_by_part("staying", grammar.patterns, key, staying),
        exports=tuple(filter(stays, grammar.exports)),
        values=tuple(value for value in grammar.values if value.label not in empty),
        backward_patterns=changed_by_part("moved", grammar.patterns, key, moved),
        backward_exports=tuple(exports),
    )


def _labels(line: Line) -> list[str]:
    return [line.label, *(slot.label for slot in getattr(line, "slots", ()))]


def _lost_without(grammar: Grammar, is_left_out: Callable[[Line], bool]) -> set[str]:
    """Return the categories that can match nothing without those lines."""
    exports = tuple(each for each in grammar.exports if not is_left_out(each))
    patterns = (each for each in grammar.patterns if not is_left_out(each))
    left: list[Line] = [*grammar.keeping_with(patterns, exports), *exports]
    return grammar.level_of.keys() - {each.label for each in left}


def _backward_views(grammar: Grammar) -> set[str]:
    """Return the views and feature classes whose features only `backward` lines demand."""
    names = {label: set(view[1]) for label in grammar.level_of if (view := view_of(label))}
    demands = [(p.direction, slot.label) for p in grammar.patterns for slot in p.slots]
    demands += ((case.direction, case.label) for case in grammar.cases)
    asked = {(way == "backward", name) for way, label in demands for name in names.get(label, ())}
    backward = {name for _, name in asked if (False, name) not in asked}
    return {label for label, own in names.items() if own <= backward}
