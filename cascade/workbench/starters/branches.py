"""Cuts a set of number rules into branches, each of which reads digits from left to right.

A rule divides a number. A transducer cannot, but for a power of ten the quotient is just the first
digits, and the remainder the last ones.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import groupby, islice, pairwise

from cascade.workbench.starters.number_rules import (
    LARGEST,
    QUOTIENT,
    REMAINDER,
    NumberRules,
    Part,
    Plural,
    Rule,
    Substitution,
    writes_digits,
)

_MOST_LISTED = 1000  # numbers of a rule that are tried one by one
_CYCLE = 200  # Plural forms and other small words go by the last two digits, except below 100.


@dataclass(frozen=True)
class Words:
    """Writes any one of these texts."""

    options: tuple[str, ...]


@dataclass(frozen=True)
class Subset:
    """Some numbers below 100, and the larger ones that have some last two digits."""

    small: frozenset[int]
    endings: frozenset[int]


@dataclass(frozen=True)
class Stretch:
    """Reads the digits of a number from `low` to `high`, which have zeros in front in a remainder.

    It spells them with any of the `sets`. With no sets it copies them, and with None it is silent.
    """

    low: str
    high: str
    sets: tuple[str, ...] | None = None
    only: Subset | None = None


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
        divisor, round_ = rule.divisor, rule.round
        if main := self._rules.main_part(rule):
            whole = Stretch(str(low), str(high), self._sets(main))
            yield from self._filled(rule, {main: whole}, range(low, high + 1))
        elif not rule.operands or str(divisor).rstrip("0") != "1":
            yield from self._listed(range(low, high + 1))
        else:
            multiples = range(-(-low // divisor), high // divisor + 1)
            if round_ and (round_.divisor != divisor or self._rules.main_part(round_)):
                yield from self._listed(n * divisor for n in multiples)
            elif round_ and multiples:
                yield from self._of_block(round_, multiples, range(1))
            for quotients, remainders in _blocks(low, high, divisor, least=int(bool(round_))):
                yield from self._of_block(rule, quotients, remainders)

    def _listed(self, numbers: Iterable[int]) -> Iterator[Branch]:
        """Spell them one by one, as for a language that counts in twenties."""
        for number in islice(numbers, _MOST_LISTED):
            if (words := self._rules.spell(self._name, number)) is not None:
                yield Stretch(str(number), str(number)), Words((words,))

    def _of_block(self, rule: Rule, quotients: range, remainders: range) -> Iterator[Branch]:
        stretches: dict[Part, Stretch] = {}
        for operand, numbers in (QUOTIENT, quotients), (REMAINDER, remainders):
            padding = rule.divisor if operand == REMAINDER else 1
            parts = (p for p in rule.parts if isinstance(p, Substitution) and p.operand == operand)
            if part := next(parts, None):
                stretches[part] = replace(_stretch(numbers, padding), sets=self._sets(part))
            elif (own := rule.operand(operand, rule.base)) in numbers:
                stretches[operand] = _stretch(range(own, own + 1), padding)
            else:
                return
        yield from self._filled(rule, stretches, quotients)

    def _filled(
        self, rule: Rule, stretches: Mapping[Part, Stretch], counted: range
    ) -> Iterator[Branch]:
        """Yield the rule once for each word that depends on the `counted` numbers.

        The stretches that no part spells are under the name of their operand, and go at the ends.
        """
        open_parts = (p for p in rule.parts if not isinstance(p, str) and p not in stretches)
        varying = next(open_parts, None)
        for words, only in (
            self._choices(rule, varying, counted) if varying else [(Words(()), None)]
        ):
            steps: list[Words | Stretch] = [stretches[QUOTIENT]] if QUOTIENT in stretches else []
            for part in rule.parts:
                if isinstance(part, Substitution) and part in stretches:
                    steps.append(
                        replace(stretches[part], only=None if part.operand == REMAINDER else only)
                    )
                else:
                    steps.append(Words((part,)) if isinstance(part, str) else words)
            yield (*steps, stretches[REMAINDER]) if REMAINDER in stretches else tuple(steps)

    def _choices(
        self, rule: Rule, part: Plural | Substitution, counted: range
    ) -> list[tuple[Words, Subset | None]]:
        def chosen(number: int) -> str | None:
            if isinstance(part, Plural):
                return part.forms[self._rules.plural_category(part, number)]
            operand = rule.operand(part.operand, number)
            return self._rules.spell(str(part.rule_set), operand, is_exact=False)

        def subset(word: str) -> Subset:
            members = [n for n in range(_CYCLE) if chosen(n) == word]
            small = frozenset(n for n in members if n < 100)
            return Subset(small, frozenset(n - 100 for n in members if n >= 100))

        words = [word for word in dict.fromkeys(map(chosen, counted[:_CYCLE])) if word is not None]
        if len(words) == 1 or (self._is_loose and isinstance(part, Plural)):
            return [(Words(tuple(words)), None)] if words else []
        return [(Words((word,)), subset(word)) for word in words]

    def _sets(self, part: Substitution) -> tuple[str, ...]:
        return (self._rules.resolved(part.rule_set),) if part.rule_set else ()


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
