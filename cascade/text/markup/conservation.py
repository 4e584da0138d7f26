"""What a learned pattern must write as it reads it: numbers, signs, markup and rare punctuation.

Such tokens are guarded. A pattern may neither drop nor invent one, unless the corpus shows, in
several pairs, another way to write it: a `Rendering`.
"""

import functools
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import unescape
from typing import Any, NamedTuple

from cascade.support.expressions import expression
from cascade.text.markup.kept import checked_expressions
from cascade.text.negation import LearnedNegation
from cascade.text.tokenizer import TAG_SPACE, Kind, is_markup, kind_of, split

STOPS = frozenset(".。।۔։።")
SENTENCE_ENDS = STOPS | frozenset("!?؟！？")
# Languages differ so much in these that no translation could keep them.
_FREE = STOPS | frozenset(f",、，،¿¡{TAG_SPACE}")
# A target may join or part words with these where the source has nothing.
_JOINERS = frozenset({*"-‐‑–—·・", "@-@"})
_CODE_WORD = expression(r"[_%{}$\\]|[A-Za-z]{2}\.[a-z]{2}")
_LETTERS = expression(r"(?:(?<=\w)[-‐‑_.'’])?[^\W\d_]+(?:[-‐‑_.'’](?=\w))?")
_SEPARATOR = expression(r"(?<=\d)[,:'’٫٬](?=\d)")
_BY_POSITION = expression(r"%(?!\|?\d+[$:]|L?\d+$|[({%]|#@|[\w.-]+%$)|\{(?:[!:].*)?\}$|~")
# A number or a placeholder, and then its percent sign, which printf doubles.
AMOUNT_AND_PERCENT = expression(
    r"((?<![\w%$.,])\d+(?:[.,]\d+)?|\{\w*\}|%(?:\d+\$|\(\w+\))?[\d.]*l{0,2}[dfisu](?= ?%%)) ?"
    r"(%%|%(?![\w({]))"
)


@functools.lru_cache(1 << 17)
def guard_of(token: str) -> str | None:
    """What must stay of a token: the same for `3,50` and `3.50`. None if it is not guarded."""
    if token.isalpha() or token in _FREE or " " in token:
        return None
    kind = kind_of(token)
    if is_markup(token) or (kind is Kind.WORD and _CODE_WORD.search(token)) or _is_cluster(token):
        return token
    plain = unicodedata.normalize("NFKC", unescape(token)).replace("’", "'")
    if any(map(str.isdigit, plain)):
        digits = "".join(str(unicodedata.digit(c, c)) for c in _LETTERS.sub(" ", plain))
        return " ".join(_SEPARATOR.sub(".", digits).split())
    return plain if kind is Kind.SYMBOL and not any(map(str.isalpha, unescape(token))) else None


@functools.lru_cache(1 << 16)
def is_prose(token: str) -> bool:
    """Whether it wants a translation. Numbers, marks and code are meant to be carried over."""
    if kind_of(token) not in (Kind.WORD, Kind.UNSPACED):
        return False
    return not guard_of(token) or (token[0].isdigit() and sum(map(str.isalpha, token)) > 3)


@functools.lru_cache(1 << 16)
def is_amount(token: str) -> bool:
    """Return whether the token is a number in digits, or a placeholder that may stand for one."""
    return not token.isalpha() and kind_of(token) in (Kind.NUMBER, Kind.PLACEHOLDER)


@functools.lru_cache(1 << 12)
def is_ordered(token: str) -> bool:
    """Whether only its place among its like says what it stands for: `%s`, `{}`, a lone tag."""
    if _is_cluster(token):
        return any(map(is_ordered, split(token)))
    if token[0] not in "%{<[~":
        return False
    kind = kind_of(token)
    return kind is Kind.TAG or (kind is Kind.PLACEHOLDER and bool(_BY_POSITION.match(token)))


def _is_cluster(token: str) -> bool:
    """Whether it is a token of tokenized text that holds a placeholder and more: `%H:%M`."""
    if "%" not in token and "{" not in token:
        return False
    parts = split(token)
    return len(parts) > 1 and not is_markup(token) and any(map(is_markup, parts))


def may_render(word: str, written: Sequence[str]) -> bool:
    """No evidence makes it right to change what a program fills in or runs."""
    return not any(
        kind_of(token) in (Kind.CODE, Kind.SYNTAX)
        or _is_cluster(token)
        or (kind_of(token) is Kind.PLACEHOLDER and token[0] in "%{$")
        for token in (word, *written)
    )


class Rendering(NamedTuple):
    """The corpus writes `word` as `written`; if there is a `neighbour`, only beside that."""

    word: str
    written: tuple[str, ...]
    neighbour: str = ""


@dataclass(frozen=True)
class Conservation:
    """What a corpus shows of how guarded tokens are translated."""

    renderings: tuple[Rendering, ...] = ()
    # The quotes or brackets that the target has for a pair of the source's.
    enclosures: Mapping[tuple[str, str], tuple[str, str]] = field(default_factory=dict)
    # Whether a translation ends in a full stop just where its source does.
    keeps_stops: bool = True
    negation: LearnedNegation = field(default_factory=LearnedNegation)
    nouns: tuple[str, ...] = ()  # A number beside one of these source words stays beside it.
    leads_percent: bool = False  # The target writes `%50` for `50%`.
    keep: tuple[str, ...] = ()  # These regular expressions match the user's own placeholders.

    def is_faithful(self, source: Sequence[str], target: Sequence[str]) -> bool:
        if list(filter(is_ordered, source)) != list(filter(is_ordered, target)):
            return False
        spare = list(target)
        changed = [word for word in source if guard_of(word) and not _take([word], spare)]
        if not all(self._respelled(word, source, spare) for word in changed):
            return False
        for word in source:
            if not guard_of(word):
                self._rendered(word, source, spare)
        return all(not guard_of(word) or _only_joins(word, target) for word in spare)

    def _respelled(self, word: str, source: Sequence[str], spare: list[str]) -> bool:
        # With no word beside it, nothing says that 3 is the 3rd, or 10 a 10-year-old.
        if len(source) > 1 or kind_of(word) is not Kind.NUMBER:
            twin = next((other for other in spare if guard_of(other) == guard_of(word)), None)
            if twin:
                return _take([twin], spare)
        return self._rendered(word, source, spare)

    def _rendered(self, word: str, source: Sequence[str], spare: list[str]) -> bool:
        return any(
            (not each.neighbour or each.neighbour in source) and _take(each.written, spare)
            for each in self._by_word.get(word, ())
        )

    @functools.cached_property
    def _by_word(self) -> dict[str, list[Rendering]]:
        by_word = defaultdict(list)
        for each in sorted(self.renderings, key=lambda each: -len(each.written)):
            by_word[each.word].append(each)
        return dict(by_word)

    def to_json(self) -> dict[str, Any]:
        return {
            "renderings": self.renderings,
            "enclosures": sorted([*key, *value] for key, value in self.enclosures.items()),
            "keeps_stops": self.keeps_stops,
            "negation": self.negation,
            "nouns": self.nouns,
            "leads_percent": self.leads_percent,
            "keep": self.keep,
        }

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> "Conservation":
        return Conservation(
            tuple(Rendering(word, tuple(words), by) for word, words, by in data["renderings"]),
            {(a, b): (str(c), str(d)) for a, b, c, d in data["enclosures"]},
            bool(data["keeps_stops"]),
            LearnedNegation.from_json(data.get("negation")),
            tuple(map(str, data.get("nouns", ()))),
            bool(data.get("leads_percent")),
            checked_expressions(data.get("keep", ())),
        )


def _take(words: Sequence[str], spare: list[str]) -> bool:
    """Remove the words from `spare`, if they are all there."""
    if any(spare.count(word) < words.count(word) for word in words):
        return False
    for word in words:
        spare.remove(word)
    return True


def _only_joins(mark: str, target: Sequence[str]) -> bool:
    """Before a number, a dash would be a sign."""
    following = [
        after for word, after in zip(target, [*target[1:], "0"], strict=True) if word == mark
    ]
    return mark in _JOINERS and not any(word[0].isdigit() for word in following)
