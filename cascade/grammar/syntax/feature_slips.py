"""Warns of a feature or a value that is probably misspelt, since its entry would fit anywhere."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from cascade.grammar.features import Featured
from cascade.grammar.paradigms import PARADIGM
from cascade.support.errors import Place
from cascade.support.progress import log


def warn_of_slips(lines: Sequence[Featured]) -> None:
    """A slip is a name that no slot asks for, and that is nearly one which is in wider use."""
    from rapidfuzz.distance import OSA

    asked, given = set[tuple[str, str]](), Counter[tuple[str, str]]()
    first, values = dict[tuple[str, str], Place | None](), defaultdict[str, set[str]](set)
    for pattern, own, demands, conditions in lines:
        for feature in (*conditions, *(each for demand in demands for each in demand)):
            asked.update((feature.name, value) for value in ("", *feature.values))
        for feature in own:
            values[feature.name] |= feature.values
            for value in "", *feature.values:
                given[feature.name, value] += 1
                first.setdefault((feature.name, value), pattern.place)

    def is_slip(name: str, value: str, other: str, its: str) -> bool:
        is_wider = (other, its) in asked or given[other, its] > given[name, value]
        if value:  # Real values are often one letter apart, as `loc` and `voc` are.
            is_near = sorted(value.casefold()) == sorted(its.casefold())
            return is_wider and name == other and is_near and len(value) > 2
        is_near = OSA.distance(name.casefold(), other.casefold()) <= 1 + (len(other) > 6)
        is_alike = min(len(name), len(other)) > 2 or values[name] <= values[other]
        return is_wider and not its and is_near and is_alike

    if (PARADIGM, "") in given.keys() - asked:
        log.warning(f"{first[PARADIGM, '']}: no paradigm is defined, so this entry has one form")
    for name, value in (each for each in given if each not in asked):
        if meant := next((each for each in given if is_slip(name, value, *each)), None):
            written, fix = ("=".join(filter(None, each)) for each in ((name, value), meant))
            log.warning(f"{first[name, value]}: no slot asks for {written}; did you mean {fix}?")
