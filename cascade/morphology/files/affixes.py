"""Reads the `.aff` file of a Hunspell dictionary, as its manual page hunspell(5) describes it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cascade.support.errors import InputError, Place

Flags = frozenset[str]

_MARKS = {"NEEDAFFIX", "PSEUDOROOT", "ONLYINCOMPOUND", "FORBIDDENWORD", "CIRCUMFIX"}
_POSITION = re.compile(r"\[(\^?)([^\]]*)\]|([^\[\]])")
_FIELD = re.compile(r"(?:po|is|ds|ts|ip|dp|tp):\S+")


class Affix(NamedTuple):
    """One rule. Each place of its `condition` has some letters, and whether they are barred."""

    flag: str
    strip: str
    add: str
    condition: tuple[tuple[str, bool], ...]  # counted from the end of the word that it changes
    combines: bool  # with an affix at the other end
    continuation: Flags
    fields: tuple[str, ...]


class Conditions:
    """Finds the rules that fit a word, by a tree of its outermost letters that grows on demand."""

    def __init__(self, rules: Sequence[Affix], depth: int = 0) -> None:
        self._rules, self._depth, self._onward = rules, depth, dict[str, Conditions]()
        self.fitting = tuple(rule for rule in rules if len(rule.condition) <= depth)

    def after(self, letters: Iterable[str]) -> "Conditions":
        """Return the node whose `fitting` rules are those of a word, given from its outer end."""
        node = self
        for letter in letters:
            if len(node.fitting) == len(node._rules):
                break
            node = node._onward.get(letter) or node._grown(letter)
        return node

    def _grown(self, letter: str) -> "Conditions":
        def fits(rule: Affix) -> bool:
            return all((letter in own) != bars for own, bars in rule.condition[self._depth :][:1])

        self._onward[letter] = Conditions(list(filter(fits, self._rules)), self._depth + 1)
        return self._onward[letter]


class Affixes:
    """The rules of an affix file by their flags, and the flags that have a special meaning."""

    def __init__(self, lines: Iterable[str], name: str) -> None:
        self.marks: dict[str, str] = defaultdict(str)
        self.ignored: dict[int, None] = {}  # This is a table for `str.translate`.
        self._kind, self._aliases = "", {"AF": list[list[str]](), "AM": list[list[str]]()}
        rules: dict[tuple[str, str], list[Affix]] = defaultdict(list)
        combines, left = False, 0
        for number, line in enumerate(lines, 1):
            (key, *cells), place = line.split() or [""], Place(name, number)
            if key in ("PFX", "SFX") and left:
                rules[key, cells[0] if cells else ""].append(
                    self._rule(key, cells, combines, place)
                )
                left -= 1
            elif key in ("PFX", "SFX"):
                if len(cells) < 3 or not cells[2].isdecimal():
                    raise InputError(f"expected `{key} flag Y|N count` before the rules", place)
                combines, left = cells[1] == "Y", int(cells[2])
            elif key == "COMPLEXPREFIXES":
                raise InputError("two prefixes on one word (COMPLEXPREFIXES) cannot be read", place)
            elif cells:
                self._set(key, cells)
        self.prefixes, self.suffixes = (
            {flag: Conditions(own) for (key, flag), own in rules.items() if key == kind}
            for kind in ("PFX", "SFX")
        )
        self.continued = {r.flag for own in rules.values() for r in own if self._goes_on(r)}

    def _goes_on(self, rule: Affix) -> bool:
        return any(flag in self.suffixes or flag in self.prefixes for flag in rule.continuation)

    def _set(self, key: str, cells: list[str]) -> None:
        if key == "FLAG":
            self._kind = cells[0]
        elif key == "IGNORE":
            self.ignored = dict.fromkeys(map(ord, cells[0]))
        elif key in self._aliases:
            self._aliases[key].append(
                cells
            )  # The first line has their number, so they count from 1.
        elif key in _MARKS:
            self.marks[key.replace("PSEUDOROOT", "NEEDAFFIX")] = cells[0]

    def _rule(self, key: str, cells: list[str], combines: bool, place: Place) -> Affix:
        if len(cells) < 3:
            raise InputError(f"expected `{key} flag strip add condition`", place)
        flag, strip, written, *rest = cells
        add, _, more = written.partition("/")
        strip, add = ("" if part == "0" else part.translate(self.ignored) for part in (strip, add))
        inward = -1 if key == "SFX" else 1
        condition = [
            ("", True) if single == "." else (single or letters, bool(bars))
            for bars, letters, single in _POSITION.findall("".join(rest[:1]))[::inward]
        ]
        for depth, letter in enumerate(strip[::inward]):
            fits = all((letter in own) != bars for own, bars in condition[depth : depth + 1])
            condition[depth : depth + 1] = [(letter * fits, False)]
        onward, fields = self.flags(more, place), self.fields(rest[1:], place)
        return Affix(flag, strip, add, tuple(condition), combines, onward, fields)

    def flags(self, text: str, place: Place) -> Flags:
        """Return the flags that stand after a slash."""
        if text and self._aliases["AF"]:
            text = self._alias("AF", text, place)[0]
        if self._kind == "num":
            return frozenset(filter(None, text.split(",")))
        return frozenset(re.findall("..?", text) if self._kind == "long" else text)

    def fields(self, cells: Sequence[str], place: Place) -> tuple[str, ...]:
        """Return the morphological fields among the cells, such as `is:plural` and `st:mouse`."""
        if cells and self._aliases["AM"] and cells[0].isdecimal():
            cells = self._alias("AM", cells[0], place)
        return tuple(cell for cell in cells if _FIELD.fullmatch(cell) or cell.startswith("st:"))

    def _alias(self, key: str, number: str, place: Place) -> list[str]:
        if not (number.isdecimal() and 0 < int(number[:9]) < len(self._aliases[key])):
            raise InputError(f"the affix file has no {key} line number {number}", place)
        return self._aliases[key][int(number)]
