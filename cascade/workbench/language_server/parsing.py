"""Asks the grammar's own parser what a statement says, without opening the files that it names."""

from collections.abc import Callable
from functools import lru_cache

from cascade.grammar.syntax import statements
from cascade.grammar.syntax.scanning import Statement, scan
from cascade.grammar.thrax.sources import SourceFile
from cascade.grammar.thrax.syntax import parse
from cascade.support.errors import InputError, Place

_PARSERS: dict[str, Callable[[str, Place], object]] = {
    "pattern": statements.parse_pattern,
    "lexicon": statements.parse_lexicon,
    "include": statements.parse_include,
    "default": statements.parse_default,
    "edit": statements.parse_edit,
    "test": statements.parse_case,
    "reject": statements.parse_case,
    "value": statements.parse_values,
    "rewrite": statements.parse_traits,
    "unknown": statements.parse_traits,
    "paradigm": lambda text, place: (
        statements.parse_paradigm_files(text) or statements.parse_cell(text, place)
    ),
}


@lru_cache(64)
def meaning_of(text: str) -> object:
    """Return a value that is equal for statements that say the same, or None for a faulty one."""
    try:
        return [(each.kind, _parsed(each)) for each in scan(text, "")]
    except InputError:
        return None


def _parsed(statement: Statement) -> object:
    if statement.kind == "thrax":
        # As a flat list, since trees are compared by recursion and may be deep.
        tree = parse(SourceFile("", [], [statement]), 0)
        nodes = tree.iter_subtrees()
        return [(node.data, [getattr(c, "value", None) for c in node.children]) for node in nodes]
    return _PARSERS[statement.kind](statement.text, statement.place)
