"""CLDR's rules for spelling whole numbers, which UTS #35 calls rule-based number formats.

The package `unicode-rbnf` carries CLDR's files. Its own engine only formats single numbers, and a
transducer needs the rules themselves.
"""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib.resources import files
from xml.etree import ElementTree

from babel.core import Locale, get_global

LARGEST = 999_999_999
JOINT = "~"  # Stands for a soft hyphen or a space of no width.
QUOTIENT, REMAINDER, WHOLE = "←", "→", "="
CARDINAL, ORDINAL, DIGIT_ORDINAL = "cardinal", "ordinal", "digit_ordinal"

_KINDS = {
    CARDINAL: r"spellout-(cardinal.*|construct.*|numbering(-verbose)?)",
    ORDINAL: r"spellout-ordinal.*",
    DIGIT_ORDINAL: r"digits-ordinal(?!-indicator).*",
}
_USUAL = r"spellout-numbering|(spellout|digits)-ordinal(-masculine)?"
_PART = re.compile(r"([←→=])(.*?)\1|\$\((\w+),(.*?)\)\$|([^←→=$]+)")
# Below a hundred a joint stays closed, or "two and twenty" would be one number in many languages.
_LEAST_WITH_JOINTS = 100
_PROBES = sorted(
    {
        *range(120),
        *(n * 10**zeros + last for n in range(22) for zeros in range(8) for last in (0, 1)),
    }
)


@dataclass(frozen=True)
class Substitution:
    """Spells the number, its quotient or its remainder with a set of rules, or else in digits."""

    operand: str
    rule_set: str | None


@dataclass(frozen=True, eq=False)
class Plural:
    """A text for each plural category of the quotient."""

    is_ordinal: bool
    forms: Mapping[str, str]


Part = str | Substitution | Plural


@dataclass(frozen=True)
class Rule:
    """Spells the numbers from `base` up to the next rule. `round` is for multiples of `divisor`."""

    base: int
    divisor: int
    parts: tuple[Part, ...]
    round: "Rule | None" = None

    @property
    def operands(self) -> list[str]:
        return [part.operand for part in self.parts if isinstance(part, Substitution)]

    def operand(self, name: str, number: int) -> int:
        quotient, remainder = divmod(number, self.divisor)
        return {QUOTIENT: quotient, REMAINDER: remainder, WHOLE: number}[name]

    def tells(self, number: int) -> bool:
        """Whether the words hold the whole value. Some rules give one word to many numbers."""
        return WHOLE in self.operands or all(
            name in self.operands or self.operand(name, number) == self.operand(name, self.base)
            for name in (QUOTIENT, REMAINDER)
        )


class NumberRules:
    """The sets of rules of one language. It may have none."""

    def __init__(self, locale: Locale) -> None:
        self.locale = locale
        elements = {
            element.attrib["type"]: element
            for grouping in ("SpelloutRules", "OrdinalRules")
            for element in _inherited(locale, grouping)
            if element.attrib["type"] != "lenient-parse"
        }
        self.sets = {name: list(_rules(element)) for name, element in elements.items()}
        public = [name for name in elements if elements[name].get("access") != "private"]
        public.sort(key=lambda name: not re.fullmatch(_USUAL, name))
        # For each kind, the sets that spell its genders and cases. The usual one comes first.
        self.kinds: dict[str, tuple[str, ...]] = {}
        for kind, pattern in _KINDS.items():
            names = [self.resolved(name) for name in public if re.fullmatch(pattern, name)]
            # Digits and a full stop are also a number that ends a sentence.
            if names and any(map(str.isalpha, self.spell(names[0], 3) or "")):
                usual, *others = dict.fromkeys(names)
                # A form that would turn one number into another is a mistake in the data.
                known = self._spelled_probes(usual)
                self.kinds[kind] = usual, *(name for name in others if self._agrees(name, known))

    def clashes(self, kind: str) -> list[int]:
        """Return some numbers whose usual words are also those of another number."""
        spelled = self._spelled_probes(self.kinds[kind][0]) if kind in self.kinds else {}
        return [number for numbers in spelled.values() if len(numbers) > 1 for number in numbers]

    def has_ordinals_like_cardinals(self) -> bool:
        if not {CARDINAL, ORDINAL} <= self.kinds.keys():
            return False
        ordinals = self._spelled_probes(self.kinds[ORDINAL][0]).keys()
        return any(ordinals & self._spelled_probes(name).keys() for name in self.kinds[CARDINAL])

    def scale_words(self, power: int) -> list[str]:
        """Return the word that follows a count, such as "thousand", and its form for one alone."""
        if CARDINAL not in self.kinds:
            return []

        def words(number: int) -> str:
            return (self.spell(self.kinds[CARDINAL][0], number) or "").replace(JOINT, "")

        word, other = (words(n * power).removeprefix(words(n)).strip(" -") for n in (5, 7))
        if not word or word != other:
            return []
        alone = words(power)
        return [word] if " " in alone or alone.endswith(word) else [word, alone]

    def _agrees(self, name: str, known: Mapping[str, list[int]]) -> bool:
        spelled = self._spelled_probes(name).items()
        return all(known.get(words, numbers) == numbers for words, numbers in spelled)

    def _spelled_probes(self, name: str) -> dict[str, list[int]]:
        spelled: dict[str, list[int]] = {}
        for number in _PROBES:
            if words := self.spell(name, number):
                spelled.setdefault(words.replace(JOINT, ""), []).append(number)
        return spelled

    def resolved(self, name: str) -> str:
        """Return the set that does the work, if this one only hands every number on."""
        match self.sets[name]:
            case [Rule(0, _, (Substitution("=", str(other)),))]:
                return self.resolved(other)
        return name

    def plural_category(self, plural: Plural, number: int) -> str:
        """Return the category whose form the number takes."""
        rule = self.locale.ordinal_form if plural.is_ordinal else self.locale.plural_form
        return category if (category := str(rule(number))) in plural.forms else "other"

    def main_part(self, rule: Rule) -> Substitution | None:
        """Return the part that spells the whole number. Any other only chooses a small word."""
        wholes = [p for p in rule.parts if isinstance(p, Substitution) and p.operand == WHOLE]
        if len(wholes) > 1:
            wholes.sort(
                key=lambda p: bool(p.rule_set and not self.spell(p.rule_set, rule.base + 1))
            )
        return next(iter(wholes), None)

    def spell(self, name: str, number: int, is_exact: bool = True) -> str | None:
        """Return the words with their joints, or None if the set has none for this very number."""
        rules = self.sets[name]
        if not (place := bisect_right(rules, number, key=lambda rule: rule.base)):
            return None
        rule = rules[place - 1]
        if rule.round and number % rule.divisor == 0:
            rule = rule.round
        if is_exact and not rule.tells(number):
            return None
        main = self.main_part(rule)
        words = []
        for part in rule.parts:
            if isinstance(part, str):
                words.append(part)
            elif isinstance(part, Plural):
                words.append(part.forms[self.plural_category(part, number // rule.divisor)])
            else:
                operand = rule.operand(part.operand, number)
                if part.rule_set:
                    text = self.spell(part.rule_set, operand, is_exact and main in (None, part))
                else:
                    text = str(operand) if writes_digits(name) else None
                if text is None:
                    return None
                words.append(text)
        return "".join(words)


def writes_digits(name: str) -> bool:
    """Whether digits are what the set is for. In any other set they mean that it has no words."""
    return name.startswith("digits")


def _inherited(locale: Locale, grouping: str) -> list[ElementTree.Element]:
    """Return the sets of the nearest locale that has this grouping. The root only writes digits."""
    code = str(locale)
    while code and code != "root":
        file = files("unicode_rbnf") / "rbnf" / f"{code}.xml"
        path = f"rbnf/rulesetGrouping[@type='{grouping}']/ruleset"
        if file.is_file() and (found := ElementTree.fromstring(file.read_bytes()).findall(path)):
            return found
        code = get_global("parent_exceptions").get(code, code.rpartition("_")[0])
    return []


def _rules(element: ElementTree.Element) -> Iterator[Rule]:
    name, previous = element.attrib["type"], None
    for line in element:
        if not line.attrib["value"].isdigit() or (base := int(line.attrib["value"])) > LARGEST:
            continue
        radix, divisor = int(line.get("radix", "10").replace(",", "")), 1
        while divisor * radix <= base:
            divisor *= radix
        text = unicodedata.normalize("NFC", line.text or "").removesuffix(";").removeprefix("'")
        text = re.sub("[\u00ad\u200b]", JOINT * (not 0 < base < _LEAST_WITH_JOINTS), text)
        before, optional, after = (*re.split(r"[\[\]]", text), "", "")[:3]
        rule = Rule(base, divisor, _parts(name, before, optional, after))
        if base % divisor == 0:
            round_ = Rule(base, divisor, _parts(name, before, after)) if optional else None
        else:  # The specification's "rollback": 201 to 999 leave 300 to the rule for 200.
            round_ = previous if REMAINDER in rule.operands else None
        yield Rule(base, divisor, rule.parts, round_)
        previous = rule


def _parts(own_set: str, *texts: str) -> tuple[Part, ...]:
    parts: list[Part] = []
    for operand, named, kind, forms, words in (m for text in texts for m in _PART.findall(text)):
        if operand:
            is_digits = named and not named.startswith("%")
            parts.append(Substitution(operand, None if is_digits else named.lstrip("%") or own_set))
        elif kind:
            parts.append(Plural(kind == "ordinal", dict(re.findall(r"(\w+)\{(.*?)\}", forms))))
        else:
            parts.append(re.sub(r"\s", " ", words))
    return tuple(parts)
