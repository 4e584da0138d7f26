"""Cuts a set of number rules into branches, each of which reads digits from left to right.

A rule divides a number. A transducer cannot, but for a power of ten the quotient is just the first
digits, and the remainder the last ones.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from cascade.workbench.starters.number_rules import (
    LARGEST,
    QUOTIENT,
    REMAINDER,
    NumberRules,
    Plural,
    Rule,
    Substitution,
    main_part,
    writes_digits,
)

_MOST_LISTED = 1000  # numbers of a rule that are tried one by one
_PLURAL_CYCLE = 200  # Plural categories go by the last two digits, with exceptions below 100.


@dataclass(frozen=True)
class Words:
    """Writes any one of these texts."""

    options: tuple[str, ...]


@dataclass(frozen=True)
class Categories:
    """Admits the numbers of these plural categories."""

    is_ordinal: bool
    names: tuple[str, ...]


@dataclass(frozen=True)
class Stretch:
    """Reads the digits of a number from `low` to `high`, which have zeros in front in a remainder.

    It spells them with any of the `sets`. With no sets it copies them, and with None it is silent.
    `only` narrows it to some plural categories, or to the numbers that end in another stretch.
    """

    low: str
    high: str
    sets: tuple[str, ...] | None = None
    only: "Categories | Stretch | None" = None


Branch = tuple[Words | Stretch, ...]


class Branching:
    """With `is_loose`, a word such as "thousand" may have any of its plural forms."""

    def __init__(self, rules: NumberRules, name: str, is_loose: bool) -> None:
        self._rules, self._name, self._is_loose = rules, name, is_loose

    def between(self, low: int, high: int) -> Iterator[Branch]:
        for rule, after in pairwise([*self._rules.sets[self._name], Rule(LARGEST + 1, 1, ())]):
            first, last = max(low, rule.base), min(high, after.base - 1)
            is_digits = any(isinstance(p, Substitution) and not p.rule_set for p in rule.parts)
            if first <= last and (writes_digits(self._name) or not is_digits):
                yield from self._of_rule(rule, first, last)

    def _of_rule(self, rule: Rule, low: int, high: int) -> Iterator[Branch]:
        divisor, round_ = rule.divisor, rule.round or rule
        if main := main_part(rule):
            yield from self._of_whole(rule, main, low, high)
        elif not rule.operands or str(divisor).rstrip("0") != "1" or round_.divisor != divisor:
            for number in range(low, min(high + 1, low + _MOST_LISTED)):
                if (words := self._rules.spell(self._name, number)) is not None:
                    yield Stretch(str(number), str(number)), Words((words,))
        else:
            least = int(rule.round is not None)
            if rule.round and (multiples := range(-(-low // divisor), high // divisor + 1)):
                yield from self._of_block(round_, multiples, range(1))
            for quotients, remainders in _blocks(low, high, divisor, least):
                yield from self._of_block(rule, quotients, remainders)

    def _of_block(self, rule: Rule, quotients: range, remainders: range) -> Iterator[Branch]:
        if main := main_part(rule):  # Only a rollback leads here.
            zeros = _stretch(remainders, rule.divisor)
            low, high = (n * rule.divisor for n in (quotients[0], quotients[-1]))
            yield from self._with_plurals(rule, {main: self._spelled(main, low, high, zeros)})
            return
        stretches: dict[Substitution | str, Stretch | Words] = {}
        for operand, numbers in (QUOTIENT, quotients), (REMAINDER, remainders):
            padding = rule.divisor if operand == REMAINDER else 1
            parts = (p for p in rule.parts if isinstance(p, Substitution) and p.operand == operand)
            if part := next(parts, None):
                stretches[part] = replace(_stretch(numbers, padding), sets=self._sets(part))
            elif (own := rule.operand(operand, rule.base)) in numbers:
                stretches[operand] = _stretch(range(own, own + 1), padding)
            else:
                return
        yield from self._with_plurals(rule, stretches, quotients)

    def _of_whole(self, rule: Rule, main: Substitution, low: int, high: int) -> Iterator[Branch]:
        others = [p for p in rule.parts if isinstance(p, Substitution) and p != main]
        if not others:
            stretch = self._spelled(main, low, high)
            quotients = range(low // rule.divisor, high // rule.divisor + 1)
            yield from self._with_plurals(rule, {main: stretch}, quotients)
            return
        (other,) = others

        def small_word(number: int) -> str | None:
            return self._rules.spell(other.rule_set or self._name, number, is_exact=False)

        is_ending = other.operand == REMAINDER
        tried = range(rule.divisor) if is_ending else range(low, high + 1)[:_MOST_LISTED]
        for word, group in groupby(tried, small_word):
            run = list(group)
            if is_ending:
                ending = _stretch(range(run[0], run[-1] + 1), rule.divisor)
                stretch = self._spelled(main, low, high, ending)
            else:
                stretch = self._spelled(main, run[0], run[-1])
            if word is not None:
                yield from self._with_plurals(rule, {main: stretch, other: Words((word,))})

    def _with_plurals(
        self,
        rule: Rule,
        filled: dict[Substitution | str, Stretch | Words],
        quotients: range = range(1),
    ) -> Iterator[Branch]:
        """Yield the filled rule once for each form of its plural. Silent digits go at its ends."""
        for words, only in self._forms(rule, quotients):
            steps = [filled[QUOTIENT]] if QUOTIENT in filled else []
            for part in rule.parts:
                if isinstance(part, Substitution):
                    step = filled[part]
                    is_counted = only and part.operand != REMAINDER and isinstance(step, Stretch)
                    steps.append(replace(step, only=only) if is_counted else step)  # type: ignore[call-arg]
                else:
                    steps.append(words if isinstance(part, Plural) else Words((part,)))
            yield (*steps, filled[REMAINDER]) if REMAINDER in filled else tuple(steps)

    def _forms(self, rule: Rule, quotients: range) -> list[tuple[Words, Categories | None]]:
        plural = next((part for part in rule.parts if isinstance(part, Plural)), None)
        if plural is None:
            return [(Words(()), None)]
        served: dict[str, dict[str, None]] = {}
        for number in quotients[:_PLURAL_CYCLE]:
            category = self._rules.plural_category(plural.is_ordinal, number)
            served.setdefault(plural.forms.get(category, plural.forms["other"]), {})[category] = (
                None
            )
        if self._is_loose or len(served) == 1:
            return [(Words(tuple(served)), None)]
        return [
            (Words((form,)), Categories(plural.is_ordinal, tuple(names)))
            for form, names in served.items()
        ]

    def _sets(self, part: Substitution) -> tuple[str, ...]:
        return (self._rules.resolved(part.rule_set),) if part.rule_set else ()

    def _spelled(
        self, part: Substitution, low: int, high: int, only: Stretch | None = None
    ) -> Stretch:
        return Stretch(str(low), str(high), self._sets(part), only)


def _stretch(numbers: range, divisor: int) -> Stretch:
    """Return silent digits, padded as the remainders of `divisor` are."""
    width = len(str(divisor)) - 1
    return Stretch(str(numbers[0]).zfill(width), str(numbers[-1]).zfill(width))


def _blocks(low: int, high: int, divisor: int, least: int) -> Iterator[tuple[range, range]]:
    """Cut a range into blocks of quotients by remainders, leaving out remainders below `least`."""
    (first, start), (last, end) = divmod(low, divisor), divmod(high, divisor)

    def remainders(quotient: int) -> range:
        stop = end + 1 if quotient == last else divisor
        return range(max(least, start * (quotient == first)), stop)

    borders = sorted({first, first + 1, last, last + 1})
    for own, group in groupby(pairwise(borders), lambda pair: remainders(pair[0])):
        pairs = list(group)
        if own:
            yield range(pairs[0][0], pairs[-1][1]), own
