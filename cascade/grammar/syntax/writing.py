"""Write patterns, edits, cases and whole grammars as `.grm` text that loads again."""

import re
from collections.abc import Iterable

from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Case, Direction, Edit, Either, Pattern, Slot, Symbol
from cascade.grammar.syntax.sides import END, START
from cascade.text.glue import GLUE


def format_pattern(pattern: Pattern) -> str:
    """One line. Slots are numbered only where pairing them in order would be wrong."""
    numbers = _slot_numbers(pattern)

    def written(symbol: Symbol) -> str:
        if isinstance(symbol, Slot):
            return f"@{'-' * (symbol not in pattern.target)}{symbol.label}{numbers.get(symbol, '')}"
        if isinstance(symbol, Either):
            return _group(symbol)
        return _escape(symbol)

    source = [START] * pattern.at_start + [*map(written, pattern.source)] + [END] * pattern.at_end
    tokens = [f"@{pattern.label}", "#", *source, "#", *map(written, pattern.target)]
    if pattern.probability != 1:
        tokens += ["#", repr(float(pattern.probability))]
    return directed(pattern.direction, " ".join(tokens))


def directed(direction: Direction, statement: str) -> str:
    return f"{direction} {statement}" if direction else statement


def format_edit(edit: Edit) -> str:
    words = [edit.word] if edit.other is None else [edit.word, edit.other]
    return " # ".join([f"edit {edit.kind}", *map(_escape, words), repr(float(edit.probability))])


def format_case(case: Case) -> str:
    if case.target is None:
        return directed(case.direction, f"reject @{case.label} # {_sentence(case.source)}")
    sides = [_sentence(case.source), _sentence(case.target)]
    left, right = reversed(sides) if case.direction == "backward" else sides
    return directed(case.direction, f"test @{case.label} # {left} # {right}".rstrip())


def format_values(grammar: Grammar) -> list[str]:
    """And the other statements that say something of a category."""
    values = [f"value @{value.label}" for value in grammar.values]
    return values + [f"{trait.kind} @{trait.label}" for trait in grammar.traits]


def format_grammar(grammar: Grammar) -> str:
    """The patterns, the edits, the values and the cases. Lexicon entries become pattern lines."""
    blocks = (
        map(format_pattern, grammar.patterns),
        map(format_pattern, grammar.backward_patterns),
        map(format_edit, grammar.edits),
        format_values(grammar),
        map(format_case, grammar.cases),
    )
    return "\n".join(filter(None, ("".join(f"{line}\n" for line in block) for block in blocks)))


def _group(group: Either) -> str:
    if (GLUE,) in group.options:
        return "@+"  # It becomes optional again when the words are split into tokens.
    rows = (
        " ".join(re.sub(r"[|)\[]", r"\\\g<0>", _escape(w)) for w in row) for row in group.options
    )
    return f"@({'|'.join(filter(None, rows))}){'?' * (() in group.options)}"


def _escape(word: str) -> str:
    if word == GLUE:
        return "@+"
    escaped = word.replace("\\", "\\\\").replace("#", "\\#")
    return f"\\{escaped}" if word.startswith("@") else escaped


def _sentence(words: Iterable[str]) -> str:
    return " ".join(map(_escape, words))


def _slot_numbers(pattern: Pattern) -> dict[Slot, str]:
    numbers: dict[Slot, str] = {}
    for label in {slot.label for slot in pattern.slots}:
        in_source = [s for s in pattern.slots if s.label == label and s in pattern.target]
        if in_source != [symbol for symbol in pattern.target if symbol in in_source]:
            numbers |= {slot: f":{number}" for number, slot in enumerate(in_source, 1)}
    return numbers
