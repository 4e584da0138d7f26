"""Chooses the tried patterns that together mend the most, and joins those that are alike."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace

from cascade.grammar.pattern import Either, Pattern, Slot
from cascade.settings.training import MendingSettings
from cascade.train.mending.candidates import Candidate
from cascade.train.mending.evidence import Evidence


def chosen(
    candidates: Sequence[Candidate], settings: MendingSettings, without: Set[int] = frozenset()
) -> list[Candidate]:
    """Return the useful ones, the best first, as if the lines `without` had not been there."""
    groups: list[Candidate] = []
    for each in _by_added_worth(candidates, settings, without):
        for place, group in enumerate(groups):
            if pattern := _joined(group.pattern, each.pattern):
                groups[place] = _together(group, each, pattern)
                break
        else:
            groups.append(each)
    return groups


def _by_added_worth(
    candidates: Sequence[Candidate], settings: MendingSettings, without: Set[int]
) -> Iterator[Candidate]:
    """Yield each in turn that adds most. It gets no credit for what an earlier one has mended."""
    done: dict[int, list[Candidate]] = defaultdict(list)

    def worth(each: Candidate) -> float:
        gains = [
            saved if saved < 0 else max(saved - mended_in(number, each), 0)
            for number, saved in each.saved.items()
            if number not in without
        ]
        is_safe = sum(g > 0 for g in gains) > settings.mends_per_break * sum(g < 0 for g in gains)
        return each.worth(sum(gains), settings, without) * is_safe

    def mended_in(number: int, each: Candidate) -> int:
        """Patterns that share no word mend different errors of a line."""
        own = _words(each.pattern)
        rivals = (other for other in done[number] if not own.isdisjoint(_words(other.pattern)))
        return sum(other.saved[number] for other in rivals)

    left = [each for each in candidates if each.promised.keys() - without]
    while left := [each for each in left if worth(each) > 0]:
        yield (best := max(left, key=worth))
        left = [each for each in left if each.pattern.source != best.pattern.source]
        for number in (number for number, saved in best.saved.items() if saved > 0):
            done[number].append(best)


def _words(pattern: Pattern) -> set[object]:
    """A slot may read any word, so all patterns with slots count as sharing one."""
    symbols = (*pattern.source, *pattern.target)
    return {Slot if isinstance(symbol, Slot) else symbol for symbol in symbols}


def _joined(ours: Pattern, theirs: Pattern) -> Pattern | None:
    """Return one pattern for two that write the same, and whose sources differ in one word."""
    if (ours.label, ours.target) != (theirs.label, theirs.target):
        return None
    if len(ours.source) != len(theirs.source):
        return None
    places = [n for n, symbol in enumerate(ours.source) if symbol != theirs.source[n]]
    if len(places) != 1:
        return None
    old, new = ours.source[place := places[0]], theirs.source[place]
    if isinstance(old, Slot) or not isinstance(new, str):
        return None
    group = Either((*(old.options if isinstance(old, Either) else [(old,)]), (new,)))
    return replace(ours, source=(*ours.source[:place], group, *ours.source[place + 1 :]))


def _together(first: Candidate, second: Candidate, pattern: Pattern) -> Candidate:
    """Join two trials. In a line that both patterns change, the worse result counts."""
    worse = {n for n, saved in second.saved.items() if saved < first.saved.get(n, saved + 1)}
    return replace(
        first,
        pattern=pattern,
        evidence=Evidence(*map(frozenset.union, first.evidence, second.evidence)),
        saved=first.saved | {n: second.saved[n] for n in sorted(worse)},
        outputs=second.outputs | first.outputs | {n: second.outputs[n] for n in worse},
    )
