"""Reads one side of a pattern into words, slots, glue and groups of alternatives."""

import re
from collections import Counter
from dataclasses import dataclass

from cascade.grammar.features import Features, parse_features
from cascade.grammar.pattern import ANY
from cascade.grammar.syntax.diagnostics import TokenError
from cascade.support.errors import Place
from cascade.support.expressions import expression
from cascade.text.glue import GLUE

START, END = "@^", "@$"
LABEL = r"\w+(?:[-.]\w+)*"
DEEPEST = 20
_SLOT = expression(rf"@(-?)({LABEL}|{re.escape(ANY)})(?::([0-9]{{1,9}}))?(?:\[([^\[\]]*)\])?")
_CLOSING = expression(r"\)(\??)(?::([0-9]{1,9}))?")
_CONDITION = expression(r" *\[([^\[\]]*=[^\[\]]*)\]")
_WORD, _WORD_IN_GROUP = re.compile(r"\S+"), re.compile(r"(?:\\\S|[^\s|)])+")
_ESCAPE, _ESCAPE_IN_GROUP = re.compile(r"\\([\\#@])"), re.compile(r"\\([\\#@|)\[])")

# How a slot finds its partner: its label, then its number or else its rank among the unnumbered.
SlotKey = tuple[str, int | None, int]


@dataclass(frozen=True)
class WrittenSlot:
    key: SlotKey
    features: Features = ()
    is_dropped: bool = False


@dataclass(frozen=True)
class Option:
    items: tuple["Item", ...]
    condition: Features = ()


@dataclass(frozen=True)
class Group:
    """The last option of an optional group is empty. A `number` ties it to the other side's."""

    options: tuple[Option, ...]
    number: int | None = None


Item = str | WrittenSlot | Group


def unescape(token: str) -> str:
    return _ESCAPE.sub(r"\1", token) if "\\" in token else token


def slot_name(key: SlotKey) -> str:
    return f"@{key[0]}" if key[1] is None else f"@{key[0]}:{key[1]}"


def read_side(text: str, place: Place) -> tuple[Item, ...]:
    if "@" not in text:
        return tuple(map(unescape, text.split()))
    return _Reader(text, place).items(Counter(), 0)


class _Reader:
    def __init__(self, text: str, place: Place) -> None:
        self._text, self._place, self._at = text, place, 0

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self._text, self._at):
            self._at = found.end()
        return found

    def items(self, ranks: Counter[str], depth: int) -> tuple[Item, ...]:
        """Up to the end of the text or, within a group, of the option."""
        items: list[Item] = []
        word = _WORD_IN_GROUP if depth else _WORD
        while True:
            self._at += self._text.startswith(" ", self._at)
            if not (found := word.match(self._text, self._at)):
                return tuple(items)
            token = found[0]
            if token.startswith("@("):
                items.append(self._group(ranks, depth + 1))
            elif token.startswith("@") and token != "@+":
                items.append(self._slot(token, ranks))
            else:
                escape = _ESCAPE_IN_GROUP if depth else _ESCAPE
                items.append(GLUE if token == "@+" else escape.sub(r"\1", token))
                self._at = found.end()
            if rest := word.match(self._text, self._at):
                raise self._run_on(token, rest[0])

    def _run_on(self, token: str, rest: str) -> TokenError:
        if token.startswith("@("):
            is_repeat = rest in "*+"
            hint = "for a list, let the category use itself" if is_repeat else "put a space there"
            return TokenError(f"{rest} cannot follow a group; {hint}", self._place, rest)
        slot = token.removesuffix(rest)
        hints = {"?": f"for an optional slot, write @({slot})?", "[": "close the bracket"}
        glued = f"{slot} @+ {rest.removeprefix('@+')}"
        hint = hints.get(rest[0], f"put spaces around a slot, or glue it on with `{glued}`")
        cause = f"{token} is not a slot; {hint}, or write \\{token} for the word"
        return TokenError(cause, self._place, token)

    def _slot(self, token: str, ranks: Counter[str]) -> WrittenSlot:
        if token in (START, END):
            where = "first" if token == START else "last"
            cause = f"{token} may only stand {where} on the source side"
            raise TokenError(cause, self._place, token)
        if not (found := self._take(_SLOT)):
            hint = f"put spaces around a slot, or write \\{token} for the word"
            raise TokenError(f"{token} is not a slot; {hint}", self._place, token)
        minus, label, number, features = found.groups()
        ranks[label] += number is None and not minus
        rank = -self._at if minus else ranks[label]
        key = (label, int(number), 0) if number else (label, None, rank)
        demanded = () if features is None else parse_features(features, self._place)
        return WrittenSlot(key, demanded, bool(minus))

    def _group(self, ranks: Counter[str], depth: int) -> Group:
        """Each option ranks its slots from the same start."""
        if depth > DEEPEST:
            raise TokenError(f"groups are nested more than {DEEPEST} deep", self._place, "@(")
        options, before = [], ranks.copy()
        self._at += 1
        while self._text.startswith(("(", "|"), self._at):
            self._at += 1
            own, found = before.copy(), self._take(_CONDITION)
            items = self.items(own, depth)
            options.append(Option(items, parse_features(found[1], self._place) if found else ()))
            ranks |= own
        if not (closing := self._take(_CLOSING)):
            raise TokenError("this @( has no closing )", self._place, "@(")
        if any(not (option.items or option.condition) for option in options):
            cause = "an alternative is empty; to make a group optional, write @(...)?"
            raise TokenError(cause, self._place, "@(")
        options += [Option(())] * len(closing[1])
        return Group(tuple(options), int(closing[2]) if closing[2] else None)
