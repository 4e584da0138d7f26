"""What the parser may do with each symbol: the error model (§7.2), and the uses of a category."""

from collections.abc import Sequence
from math import inf, log
from typing import NamedTuple

import numpy as np

from cascade.grammar.pattern import Edit, is_private
from cascade.grammar.symbols import label_of
from cascade.search.tables.tables import Tables
from cascade.support.arrays import Flags, Ints, Records
from cascade.text.vocabulary import Vocabulary

ROLE = np.dtype([("fills_slots", "?"), ("stands_alone", "?"), ("holds_value", "?")])
EDIT_COSTS = np.dtype(
    [
        ("insertion", "f4"),
        ("deletion", "f4"),
        ("first_substitution", "i4"),
        ("last_substitution", "i4"),
    ]
)
SUBSTITUTION = np.dtype([("word", "i4"), ("cost", "f4")])


class Alphabet(NamedTuple):
    """`edits[word, 0]` holds the written edits, and `edits[word, 1]` the learned ones too.

    Learned edits stay out of written levels, so that a rule matches only what its writer allowed.
    """

    roles: Records
    edits: Records
    substitutions: Records
    deletable: Ints
    barred: Flags  # by pattern: whether it is barred, as it would change what must be kept


def build_alphabet(
    tables: Tables, written: Sequence[Edit], learned: Sequence[Edit], symbols: Vocabulary
) -> Alphabet:
    """Build the alphabet. Call this last, as it covers only the symbols that exist by then."""
    cheapest = [_cheapest(written, symbols), _cheapest([*written, *learned], symbols)]
    rows = np.zeros((len(symbols), 2), EDIT_COSTS)
    rows["insertion"] = rows["deletion"] = inf
    substitutions: list[tuple[int, float]] = []
    for column, costs in enumerate(cheapest):
        for (kind, word, other), cost in sorted(costs.items()):
            row = rows[word, column]
            if kind != "substitute":
                row["insertion" if kind == "insert" else "deletion"] = cost
                continue
            if not row["last_substitution"]:
                row["first_substitution"] = len(substitutions)
            substitutions.append((other, cost))
            row["last_substitution"] = len(substitutions)
    deletable = np.flatnonzero(rows["deletion"][:, 1] < inf).astype(np.int32)
    roles, barred = _roles(tables, symbols), np.zeros(len(tables.patterns), bool)
    return Alphabet(roles, rows, np.array(substitutions, SUBSTITUTION), deletable, barred)


def _cheapest(edits: Sequence[Edit], symbols: Vocabulary) -> dict[tuple[str, int, int], float]:
    costs: dict[tuple[str, int, int], float] = {}
    for edit in edits:
        word, other = symbols.add(edit.word), symbols.add(edit.other or edit.word)
        for key in (edit.kind, word, other), (edit.kind, other, word):
            costs[key] = min(costs.get(key, inf), -log(edit.probability))
    return costs


def _roles(tables: Tables, symbols: Vocabulary) -> Records:
    roles = np.zeros(len(symbols), ROLE)
    roles["fills_slots"][tables.arcs["ilabel"]] = True
    for label in np.flatnonzero(np.bincount(tables.patterns["label"])):
        roles["stands_alone"][label] = not is_private(label_of(symbols.words[label]) or "")
    return roles
