"""Paradigms, compiled away: an entry with `paradigm=NAME` becomes one entry for each form."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple

from cascade.grammar.features import Feature, Featured, Features
from cascade.grammar.pattern import Symbol, is_plain
from cascade.grammar.syntax.diagnostics import TokenError, closest
from cascade.morphology.features import features_of
from cascade.morphology.transducer import FormTransducer, Tags
from cascade.support.progress import log

PARADIGM, STEM = "paradigm", "~"
_Inflected = tuple[tuple[Symbol, ...], Features]


class Cell(NamedTuple):
    """One line of a written paradigm. `STEM` in a side stands for the entry's words."""

    features: Features
    source: str
    target: str
    probability: float


@dataclass
class Paradigm:
    """It has written cells, or the word forms of the source, of the target or of both."""

    cells: list[Cell] = field(default_factory=list)
    forms: tuple[FormTransducer | None, FormTransducer | None] = (None, None)


def inflected(lines: Iterable[Featured], paradigms: Mapping[str, Paradigm]) -> Iterator[Featured]:
    """Yield the lines, with the forms of each entry that names a paradigm in its place."""
    lacking: list[Featured] = []
    for line in lines:
        names = sorted(name for each in line.own if each.name == PARADIGM for name in each.values)
        bare = line._replace(own=tuple(each for each in line.own if each.name != PARADIGM))
        # In a grammar without paradigms, this is a feature like any other.
        if not (names and paradigms):
            yield line
            continue
        for name in names:
            if name not in paradigms:
                close = closest(name, paradigms)
                hint = f"; did you mean {close}?" if close else ""
                raise TokenError(f"there is no paradigm {name}{hint}", line.pattern.place, name)
            if not is_plain(line.pattern):
                raise TokenError("only an entry of plain words has a paradigm", line.pattern.place)
            forms = [*_written(bare, paradigms[name]), *_looked_up(bare, paradigms[name])]
            lacking += [bare] * (not forms)
            yield from forms or [bare]
    if lacking:
        more = f", nor for {len(lacking) - 1:,} later ones" * (len(lacking) > 1)
        place, words = lacking[0].pattern.place, _text(lacking[0].pattern.target)
        cause = f"the paradigm has no form for this entry{more}"
        log.warning(f"{place}: {cause}; {words!r} stays as it is, and so fits every slot")


def _written(line: Featured, paradigm: Paradigm) -> Iterator[Featured]:
    pattern = line.pattern
    for cell in paradigm.cells:
        source, target = (
            tuple(template.replace(STEM, _text(side)).split())
            for template, side in ((cell.source, pattern.source), (cell.target, pattern.target))
        )
        if _agree(line.own, cell.features):
            probability = pattern.probability * cell.probability
            own = replace(pattern, source=source, target=target, probability=probability)
            yield Featured(own, (*line.own, *cell.features))


def _looked_up(line: Featured, paradigm: Paradigm) -> Iterator[Featured]:
    """Pair each source form with each target form of the same number, case and so on."""

    def forms(side: tuple[Symbol, ...], transducer: FormTransducer | None) -> list[_Inflected]:
        if transducer is None:
            return [(side, ())]
        return [(tuple(w.split()), as_features(tags)) for w, tags in transducer.forms(_text(side))]

    pattern = line.pattern
    sides = map(forms, (pattern.source, pattern.target), paradigm.forms)
    for (source, theirs), (target, ours) in product(*sides) if any(paradigm.forms) else ():
        # A noun's gender is its own in each language, and the slots speak of the target's.
        shared = tuple(each for each in theirs if each.name != "gender" or not paradigm.forms[1])
        if _agree(line.own, ours) and _agree((*line.own, *ours), shared):
            own = replace(pattern, source=source, target=target)
            yield Featured(own, (*line.own, *ours, *shared))


def as_features(tags: Tags) -> Features:
    return tuple(Feature(name, values) for name, values in features_of(tags).items())


def _text(side: Sequence[Symbol]) -> str:
    return " ".join(map(str, side))


def _agree(first: Features, second: Features) -> bool:
    return all(
        a.values & b.values
        for a, b in product(first, second)
        if a.name == b.name and a.values and b.values and not (a.is_negated or b.is_negated)
    )
