"""Cherry and Lin's search for the best one-to-one alignment of one pair (their section 3).

A state is a few links that are fixed. It is worth as much as its greedy completion. Rows are the
side that may have a dependency tree.
"""

from math import inf, isnan, log, nan
from typing import NamedTuple

import numpy as np

from cascade.support.arrays import Doubles, Flags, Floats, Ints, Longs
from cascade.support.compiled import inline
from cascade.support.hashing import HASH_FACTOR

NONE = -1
WINDOW = 2
ADJACENCY_KINDS = (2 * WINDOW + 1) ** 2
FARTHEST = 4  # wider dependency distances count as this
KINDS = ADJACENCY_KINDS + 2 * FARTHEST + 1
EXPANSIONS, BRANCHES = 8, 20
MOST_STATES = 1 + EXPANSIONS * BRANCHES


class Features(NamedTuple):
    """By how much a feature raises a link's odds: those seen often enough, and each kind."""

    keys: Longs
    ratios: Floats
    kind_ratios: Floats


class Grid(NamedTuple):
    """One pair. `gains` is what a cell's link adds to the score, before features."""

    columns: int
    gains: Doubles
    probabilities: Doubles  # P(link|words)
    word_pairs: Longs
    row_words: Ints
    heads: Ints  # by row; all NONE without a tree
    relations: Ints
    candidates: Ints  # cells, best first
    has_tree: bool


class Agenda(NamedTuple):
    """The states of the search, each its parent and one added link; then scratch."""

    links: Ints  # [state, row]: the column in the state's completion
    scores: Doubles
    parents: Ints
    added: Ints
    is_expanded: Flags
    taken: Flags  # by column
    spans: Ints  # [low / high, row]
    ratios: Floats  # [cell, kind], as far as they were needed


def empty_agenda(longest: int, most_cells: int) -> Agenda:
    parents, added = np.empty((2, MOST_STATES), np.int32)
    return Agenda(
        np.empty((MOST_STATES, longest), np.int32),
        np.empty(MOST_STATES),
        parents,
        added,
        np.empty(MOST_STATES, bool),
        np.empty(longest, bool),
        np.empty((2, longest), np.int32),
        np.empty((most_cells, KINDS), np.float32),
    )


@inline
def adjacency_kind(row_step: int, column_step: int) -> int:
    return (row_step + WINDOW) * (2 * WINDOW + 1) + column_step + WINDOW


@inline
def dependency_kind(column: int, head_column: int) -> int:
    return ADJACENCY_KINDS + FARTHEST + min(max(column - head_column, -FARTHEST), FARTHEST)


@inline
def feature_key(grid: Grid, cell: int, kind: int) -> int:
    """An adjacency feature names the neighbouring word, a dependency feature the relation."""
    row = cell // grid.columns
    detail = grid.relations[row]
    if kind < ADJACENCY_KINDS:
        detail = grid.row_words[row + kind // (2 * WINDOW + 1) - WINDOW]
    key: int = (grid.word_pairs[cell] * HASH_FACTOR + detail) * HASH_FACTOR
    return (key >> 8 << 8) + kind


@inline
def _log_feature_ratio(
    grid: Grid, features: Features, agenda: Agenda, cell: int, kind: int
) -> float:
    """ln P(ft|link) / P(ft|words), which is ln P(link|ft, words) / P(link|words)."""
    if isnan(agenda.ratios[cell, kind]):
        key, low, high = feature_key(grid, cell, kind), 0, len(features.keys)
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if features.keys[middle] < key else (low, middle)
        is_known = low < len(features.keys) and features.keys[low] == key
        odds = features.ratios[low] if is_known else features.kind_ratios[kind]
        agenda.ratios[cell, kind] = log(odds / (1 + (odds - 1) * grid.probabilities[cell]))
    ratio: float = agenda.ratios[cell, kind]
    return ratio


@inline
def score_links(grid: Grid, features: Features, agenda: Agenda, links: Ints) -> float:
    """An alignment's log probability, relative to that of linking nothing.

    Only a likelier link is context for another, so no pair of links counts twice.
    """
    rows, total = len(grid.row_words), 0.0
    for row in range(rows):
        if links[row] == NONE:
            continue
        cell = row * grid.columns + links[row]
        total += grid.gains[cell]
        for other in range(max(row - WINDOW, 0), min(row + WINDOW + 1, rows)):
            if other != row and links[other] != NONE and abs(links[other] - links[row]) <= WINDOW:
                lead = grid.gains[other * grid.columns + links[other]] - grid.gains[cell]
                if lead > 0 or (lead == 0 and other < row):
                    kind = adjacency_kind(other - row, links[other] - links[row])
                    total += _log_feature_ratio(grid, features, agenda, cell, kind)
        if grid.heads[row] != NONE and links[grid.heads[row]] != NONE:
            kind = dependency_kind(links[row], links[grid.heads[row]])
            total += _log_feature_ratio(grid, features, agenda, cell, kind)
    return total


@inline
def is_cohesive(heads: Ints, links: Ints, spans: Ints) -> bool:
    """No phrase of the tree reaches, through its links, over its head or into a sister."""
    rows = len(heads)
    for row in range(rows):
        spans[0, row], spans[1, row] = 1 << 30, NONE
    for row in range(rows):
        above = row if links[row] != NONE else NONE
        while above != NONE:
            spans[0, above] = min(spans[0, above], links[row])
            spans[1, above] = max(spans[1, above], links[row])
            above = heads[above]
    for row in range(rows):
        if heads[row] == NONE or spans[1, row] == NONE:
            continue
        if spans[0, row] <= links[heads[row]] <= spans[1, row]:
            return False
        for sister in range(row):
            start, end = max(spans[0, row], spans[0, sister]), min(spans[1, row], spans[1, sister])
            if heads[sister] == heads[row] and start <= end:
                return False
    return True


@inline
def _try_link(grid: Grid, agenda: Agenda, links: Ints, cell: int) -> bool:
    """Add a link, unless it breaks the one-to-one or the cohesion constraint."""
    row, column = divmod(cell, grid.columns)
    if links[row] != NONE or agenda.taken[column]:
        return False
    links[row] = column
    if grid.has_tree and not is_cohesive(grid.heads, links, agenda.spans):
        links[row] = NONE
        return False
    agenda.taken[column] = True
    return True


@inline
def _complete(grid: Grid, features: Features, agenda: Agenda, state: int) -> bool:
    """Score a state's greedy completion. False if its links conflict or it is no new one."""
    links = agenda.links[state]
    for row in range(len(grid.row_words)):
        links[row] = NONE
    for column in range(grid.columns):
        agenda.taken[column] = False
    ancestor = state
    while ancestor > 0:
        if not _try_link(grid, agenda, links, agenda.added[ancestor]):
            return False
        ancestor = agenda.parents[ancestor]
    for cell in grid.candidates:
        if grid.gains[cell] > 0:
            _try_link(grid, agenda, links, cell)
    for other in range(state):
        row = 0
        while row < len(grid.row_words) and agenda.links[other, row] == links[row]:
            row += 1
        if row == len(grid.row_words):
            return False
    agenda.scores[state] = score_links(grid, features, agenda, links)
    agenda.is_expanded[state] = False
    return True


@inline
def search_links(grid: Grid, features: Features, agenda: Agenda) -> int:
    """Best-first search. Returns how many distinct completions it leaves in the agenda."""
    for cell in grid.candidates:
        for kind in range(KINDS):
            agenda.ratios[cell, kind] = nan
    _complete(grid, features, agenda, 0)
    count = 1
    for _ in range(EXPANSIONS):
        best, best_score = NONE, -inf
        for state in range(count):
            if not agenda.is_expanded[state] and agenda.scores[state] > best_score:
                best, best_score = state, agenda.scores[state]
        if best == NONE:
            break
        agenda.is_expanded[best] = True
        limit = count + BRANCHES
        for cell in grid.candidates:
            # A link that the completion holds already would lead to the same completion.
            if count < limit and agenda.links[best, cell // grid.columns] != cell % grid.columns:
                agenda.parents[count], agenda.added[count] = best, cell
                count += _complete(grid, features, agenda, count)
    return count
