"""Reads a word lattice in the PLF format of Moses and cdec.

It looks like a Python literal, but is none: `(('a', 1, 1))` is a column with or without a comma.
"""

import re
from math import exp, inf, isfinite, log
from typing import NamedTuple

from cascade.support.errors import InputError

WordArc = tuple[int, int, str, float]  # start, end, word and -ln p

_EPSILONS = ("", "*EPS*")
_LEAST_PROBABILITY = exp(-100)  # Moses's floor
_LARGEST_COST = 1e6  # cdec writes -9e20 for the log of 0
_MOST_ARCS = 200_000
_OPEN, _CLOSE = re.compile(r"\s*+[(\[]"), re.compile(r"\s*+[)\]]\s*+,?")
_ARC = re.compile(
    r"""\s*+[(\[]\s*+u?(?:'((?:\\.|[^\\'])*+)'|"((?:\\.|[^\\"])*+)")\s*+,([^()\[\]]*+)[)\]]\s*+,?"""
)
_ESCAPE = re.compile(r"\\(?:x([\da-f]{2})|u(?!d[89a-f])([\da-fA-F]{4})|(.))", re.IGNORECASE)
_FACTORS = re.compile(r"([^|]+)(?:\|[^|]+)+")


class _Written(NamedTuple):
    start: int
    end: int
    word: str
    scores: list[float]


def plf_arcs(line: str) -> list[WordArc]:
    """The arcs, none of them empty. An arc's scores multiply, and named features count nothing."""
    written = _parse(line.strip() or "()")
    # Moses writes probabilities and cdec their logs. Only logs are negative, or all 0.
    scores = [(n, score) for arc in written for n, score in enumerate(arc.scores)]
    probabilities = {n for n, s in scores if s > 0} - {n for n, s in scores if s < 0}
    arcs = []
    for start, end, word, own in written:
        logs = (
            log(max(score, _LEAST_PROBABILITY)) if n in probabilities else score
            for n, score in enumerate(own)
        )
        arcs.append((start, end, word, max(-_LARGEST_COST, min(-sum(logs), _LARGEST_COST))))
    return _without_epsilons(arcs) if any(arc[2] in _EPSILONS for arc in arcs) else arcs


def _parse(line: str) -> list[_Written]:
    def past(mark: re.Pattern[str], position: int) -> int:
        if not (found := mark.match(line, position)):
            raise _malformed(position)
        return found.end()

    arcs, columns, position = [], 0, past(_OPEN, 0)
    while column := _OPEN.match(line, position):
        position = column.end()
        while arc := _ARC.match(line, position):
            arcs.append(_arc(columns, arc))
            position = arc.end()
        position, columns = past(_CLOSE, position), columns + 1
    if (position := past(_CLOSE, position)) < len(line):
        raise _malformed(position)
    if any(arc.end > columns for arc in arcs):
        raise InputError("an arc leads past the end of the lattice")
    return arcs


def _malformed(position: int) -> InputError:
    example = "((('ein', 0.9, 1), ('kein', 0.1, 1)), (('Termin', 1.0, 1),))"
    return InputError(f"expected a lattice such as {example}; see character {position + 1}")


def _arc(start: int, found: re.Match[str]) -> _Written:
    word = _ESCAPE.sub(lambda m: m[3] or chr(int(m[1] or m[2], 16)), found[1] or found[2] or "")
    fields = found[3].strip().removesuffix(",").split(",")
    try:
        # A lone number is the score of an arc in a confusion network.
        distance = float(fields.pop()) if len(fields) > 1 else 1.0
        scores = [float(field) for field in fields if "=" not in field]
    except ValueError:
        raise _malformed(found.start(3)) from None
    if not all(isfinite(score) or score == -inf for score in scores):
        raise InputError(f"the score of {word!r} must be a probability or its logarithm")
    if not (distance.is_integer() and distance >= 1):
        raise InputError(f"the arc {word!r} must lead to a later position, by a whole number")
    factored = _FACTORS.fullmatch(word)
    return _Written(start, start + int(distance), factored[1] if factored else word, scores)


def _without_epsilons(arcs: list[WordArc]) -> list[WordArc]:
    """Each word takes over the empty arcs after it, and a first word also those before it."""
    final = max(end for _, end, _, _ in arcs)
    words = [arc for arc in arcs if arc[2] not in _EPSILONS]
    stops = {final, *(start for start, _, _, _ in words)}
    # From each position, the cheapest way over empty arcs to each place where a path goes on.
    reach = {position: {position: 0.0} for position in stops}
    work = 0

    def onward(position: int) -> dict[int, float]:
        nonlocal work
        if (work := work + len(found := reach.get(position, {}))) > _MOST_ARCS:
            raise InputError("the lattice has too many *EPS* arcs in a row; prune it")
        return found

    for start, end, word, cost in reversed(arcs):
        if word in _EPSILONS:
            own = reach.setdefault(start, {})
            for stop, rest in onward(end).items():
                own[stop] = min(own.get(stop, inf), cost + rest)
    first = reach.get(0, {})
    words += [(0, e, word, first[s] + cost) for s, e, word, cost in words if s and s in first]
    best: dict[tuple[int, int, str], float] = {}
    for start, end, word, cost in words:
        for stop, rest in onward(end).items():
            best[start, stop, word] = min(best.get((start, stop, word), inf), cost + rest)
    reached = {0}
    for start, end, _ in sorted(best):
        if start in reached:
            reached.add(end)
    if final in reached:
        return [(*arc, cost) for arc, cost in best.items()]
    if final not in first:
        raise InputError("no path leads through the lattice")
    return []
