"""Where spaces go between tokens: by Unicode class, as a text shows, or as in the source.

Each token has a role: a symbol is its own role, a quote also opens or closes, and words share a
few. The gap between two tokens is taken from the most specific thing known about their roles.
"""

import functools
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cascade.text.tokenizer import APOSTROPHES, Kind, as_written, kind_of, scan

# A role that is not a token holds a space, so the two cannot be confused.
_WORD, _NUMBER, _UNSPACED = "a word", "a number", "an unspaced word"
_ENDING, _ELISION, _PLACEHOLDER = "an ending", "an elision", "a placeholder"
_OPENING_TAG, _CLOSING_TAG, _ANY = "an opening tag", "a closing tag", "any word"
_WORDS = frozenset({_WORD, _NUMBER, _PLACEHOLDER})
_MARKUP = frozenset({_PLACEHOLDER, _OPENING_TAG, _CLOSING_TAG})

_QUOTE_FAMILIES = {quote: family for family in ('"“”„', "'‘’‚", "«»", "‹›") for quote in family}
_TRAILING = frozenset(".,;:!?…،؛؟։।॥")
_LEADING = frozenset("¿¡")

Gaps = Mapping[tuple[str, str], str]


@dataclass(frozen=True)
class Spacing:
    """What a text shows of its spaces."""

    # The usual gap between two roles, between a role and any word, and between a particular word
    # and a symbol where that is an exception.
    gaps: Gaps = field(default_factory=dict)
    # Whether the text is tokenized already, so that a space goes wherever nothing else is known.
    spaces_everything: bool = False

    @staticmethod
    def learn(lines: Sequence[Sequence[tuple[str, str]]]) -> "Spacing":
        """Learn from lines as `scan` gives them."""
        by_role: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        by_word: defaultdict[tuple[str, str, str], Counter[str]] = defaultdict(Counter)
        unspaced_lines = 0
        for line in lines:
            roles = _roles([token for _, token in line])
            unspaced_lines += _UNSPACED in roles
            for (_, word), (gap, _), left, right in zip(
                line, line[1:], roles, roles[1:], strict=False
            ):
                if left in _WORDS and right in _WORDS:
                    continue
                gap = _plain(gap)
                by_role[left, right][gap] += 1
                if left in _WORDS:
                    by_role[_ANY, right][gap] += 1
                    by_word[word, left, right][gap] += 1
                elif right in _WORDS:
                    by_role[left, _ANY][gap] += 1
        # Unspaced words are cut only at spaces, so a few stray ones must not make the rule.
        if unspaced_lines:
            by_role[_UNSPACED, _UNSPACED][""] += unspaced_lines // 4
        gaps = {pair: seen.most_common(1)[0][0] for pair, seen in by_role.items() if seen.total()}
        stops = sum((by_role[_ANY, stop] for stop in ".,。，"), Counter[str]())
        is_tokenized = stops[" "] > stops[""]
        # In raw text, an exception that is seen once is probably a slip.
        slips = 0 if is_tokenized else 1
        for (word, left, right), seen in by_word.items():
            gap, count = seen.most_common(1)[0]
            if gap != gaps[left, right] and count > max(slips, 0.7 * seen.total()):
                gaps[word, right] = gap
        return Spacing(gaps, is_tokenized)

    def join(self, tokens: Sequence[str], source: str) -> str:
        """The tokens as one line."""
        roles = _roles(tokens)
        gaps = [""] * len(tokens)
        for position in range(1, len(tokens)):
            left, right = roles[position - 1], roles[position]
            if left in _WORDS and right in _WORDS:
                gaps[position] = " "
                continue
            exception = self.gaps.get((tokens[position - 1], right)) if left in _WORDS else None
            gaps[position] = self._gap(left, right) if exception is None else exception
            is_time = left == ":" and position > 1 and roles[position - 2] == right == _NUMBER
            if is_time and not gaps[position - 1]:
                gaps[position] = ""
        if source and any(map(self._is_carried, roles)):
            self._copy_gaps(tokens, roles, gaps, source)
        return "".join([gap + as_written(token) for gap, token in zip(gaps, tokens, strict=True)])

    def _gap(self, left: str, right: str) -> str:
        gap = self.gaps.get((left, right))
        if gap is not None:
            return gap
        after, before = self.gaps.get((left, _ANY)), self.gaps.get((_ANY, right))
        if not self.spaces_everything:
            if left == right == _UNSPACED:
                return ""
            after = _default_gaps(left)[1] if after is None else after
            before = _default_gaps(right)[0] if before is None else before
        if after == "" or before == "":
            return ""
        return next((gap for gap in (before, after) if gap and gap != " "), " ")

    def _is_carried(self, role: str) -> bool:
        """Whether only the source can tell how a token is spaced."""
        if " " in role or role in _TRAILING or role in _LEADING:
            return role in _MARKUP
        return (_ANY, role) not in self.gaps and (role, _ANY) not in self.gaps

    def _copy_gaps(
        self, tokens: Sequence[str], roles: Sequence[str], gaps: list[str], source: str
    ) -> None:
        """Give a carried token its gaps from the source, where its neighbour is of a like kind."""
        scanned = scan(source)
        source_roles = _roles([token for _, token in scanned])
        places: defaultdict[str, list[int]] = defaultdict(list)
        for place in reversed(range(len(scanned))):
            places[scanned[place][1]].append(place)
        for position, token in enumerate(tokens):
            if not (places[token] and self._is_carried(roles[position])):
                continue
            place = places[token].pop()
            for step in (-1, 1):
                here, there = position + step, place + step
                if not (0 <= here < len(tokens) and 0 <= there < len(scanned)):
                    continue
                role, source_role = roles[here], source_roles[there]
                alike = role == source_role or {role, source_role} <= _WORDS
                # A space that the target language puts before its punctuation stays.
                if alike and not (step == 1 and role in _TRAILING and gaps[here]):
                    gaps[max(here, position)] = _plain(scanned[max(there, place)][0])


def _plain(gap: str) -> str:
    """No space, a non-breaking one, or an ordinary one for any other white space."""
    return gap if gap in ("", "\u00a0", "\u202f") else " "


def _roles(tokens: Sequence[str]) -> list[str]:
    roles = list(map(_role, tokens))
    if _QUOTE_FAMILIES.keys().isdisjoint(tokens):
        return roles
    quotes = [(n, _QUOTE_FAMILIES[t]) for n, t in enumerate(tokens) if t in _QUOTE_FAMILIES]
    last = {family: position for position, family in quotes}
    open_families: set[str] = set()
    for position, family in quotes:
        quote = tokens[position]
        has_partner = position < last[family] and quote != "’"
        opens = family not in open_families and (has_partner or position == 0 or quote in "„‚“‘«")
        (open_families.add if opens else open_families.discard)(family)
        roles[position] = f"{quote} opens" if opens else f"{quote} closes"
    return roles


@functools.lru_cache(maxsize=1 << 16)
def _role(token: str) -> str:
    match kind_of(token):
        case Kind.WORD if token[0] in APOSTROPHES:
            return _ENDING
        case Kind.WORD if token[-1] in APOSTROPHES:
            return _ELISION
        case Kind.WORD | Kind.ADDRESS:
            return _WORD
        case Kind.NUMBER:
            return _NUMBER
        case Kind.UNSPACED:
            return _UNSPACED
        case Kind.TAG if token[1] == "/":
            return _CLOSING_TAG
        case Kind.TAG if token[-2] != "/":
            return _OPENING_TAG
        case Kind.TAG | Kind.PLACEHOLDER:
            return _PLACEHOLDER
        case _:
            return token


@functools.lru_cache(maxsize=1 << 12)
def _default_gaps(role: str) -> tuple[str, str]:
    """The gaps before and after a role that no text has shown."""
    if role in (_ENDING, _CLOSING_TAG, "...", "%", "°") or role.endswith(" closes"):
        return "", " "
    if role in (_ELISION, _OPENING_TAG) or role.endswith(" opens"):
        return " ", ""
    if len(role) != 1:
        return " ", " "
    category = unicodedata.category(role)
    if role == "/" or (category[0] == "P" and unicodedata.east_asian_width(role) in "WF"):
        return "", ""
    if role in _TRAILING or category == "Pe":
        return "", " "
    return " ", "" if role in _LEADING or category == "Ps" else " "
