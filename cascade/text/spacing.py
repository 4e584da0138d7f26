"""Where spaces go between tokens: by Unicode class, as a text shows, or as in the source.

Each token has a role: a symbol is its own role, a quote also opens or closes, and words share a
few. The gap between two tokens is taken from the most specific thing known about their roles.
"""

import functools
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from cascade.support.expressions import expression
from cascade.text.markup.enclosures import QUOTE_FAMILIES, find_enclosures, is_styling
from cascade.text.tokenizer import APOSTROPHES, TAG_SPACE, Kind, Tokens, as_written, kind_of

# A role that is not a token holds a space, so the two cannot be confused.
_WORD, _NUMBER, _UNSPACED = "a word", "a number", "an unspaced word"
_ENDING, _ELISION, _PLACEHOLDER = "an ending", "an elision", "a placeholder"
_OPENING_TAG, _CLOSING_TAG, _ANY = "an opening tag", "a closing tag", "any word"
_WORDS = frozenset({_WORD, _NUMBER, _PLACEHOLDER})
_DIVIDER = "a mark between branches"
_TAGS = frozenset({_OPENING_TAG, _CLOSING_TAG, _DIVIDER})
_INNER_SIDES = frozenset({(_OPENING_TAG, 1), (_CLOSING_TAG, -1), (_DIVIDER, 1), (_DIVIDER, -1)})

_TRAILING = frozenset(".,;:!?…،؛؟։।॥")
_LEADING = frozenset("¿¡")
_OPENING, _CLOSING = frozenset("([{"), frozenset(")]}")
# These are spaced in several ways in one text: `-5` and `a - b`.
_SIGNS = frozenset({*"-+−±–/#*&`", "--"})
_RESTRUCTURED = expression(r"``.|`$|:[a-z:-]+`|\|\w.*\||.*`_+$")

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
    def learn(lines: Sequence[Tokens]) -> "Spacing":
        """Learn from lines as `scan` gives them."""
        by_role: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        by_word: defaultdict[tuple[str, str, str], Counter[str]] = defaultdict(Counter)
        particles: defaultdict[str, Counter[bool]] = defaultdict(Counter)
        unspaced_lines = 0
        for line in lines:
            roles = _roles([token.word for token in line])
            unspaced_lines += _UNSPACED in roles
            for token, after, left, right in zip(line, line[1:], roles, roles[1:], strict=False):
                if left == _PLACEHOLDER and right == _WORD:  # A particle may be attached to it.
                    particles[after.word][bool(after.gap)] += 1
                if left in _WORDS and right in _WORDS:
                    continue
                gap = _plain(after.gap)
                by_role[left, right][gap] += 1
                if left in _WORDS:
                    by_role[_ANY, right][gap] += 1
                    by_word[token.word, left, right][gap] += 1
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
        for (left, right), seen in by_role.items():
            if 0 < seen.total() <= 2 * slips and (left in _OPENING or right in _CLOSING):
                del gaps[left, right]
        gaps |= {(_PLACEHOLDER, w): "" for w, n in particles.items() if n[False] > max(n[True], 1)}
        return Spacing(gaps, is_tokenized)

    def join(self, tokens: Sequence[str], source: Tokens = ()) -> str:
        """The tokens as one line. What was carried over is spaced as it is in `source`."""
        roles = _roles(tokens)
        twins = _twins(tokens, source)
        source_roles = _source_roles(tuple(source)) if twins else []
        for position, place in twins.items():
            if source_roles[place] in _TAGS or source_roles[place] == _PLACEHOLDER:
                roles[position] = source_roles[place]
        gaps = self._usual_gaps(tokens, roles)
        for position, place in twins.items():
            for step, edge in (-1, 0), (1, 1):
                here, there = position + step, place + step
                if not (0 <= here < len(tokens) and 0 <= there < len(source)):
                    continue
                gap, role = source[place + edge].gap, roles[position]
                if roles[position + edge] in _TRAILING and gaps[position + edge]:
                    continue  # A space that the target language puts before its punctuation stays.
                if twins.get(here) == there or (role, step) in _INNER_SIDES:
                    gaps[position + edge] = _on_one_line(gap)
                elif self._is_carried(role) and _is_alike(roles[here], source_roles[there]):
                    gaps[position + edge] = _plain(gap)
            if roles[position] == _PLACEHOLDER and roles[position + 1 : position + 2] == [_WORD]:
                gap = gaps[position + 1]
                gaps[position + 1] = self.gaps.get((_PLACEHOLDER, tokens[position + 1]), gap)
            for here, edge in _needing_space(tokens, position, source, place):
                if roles[here] == _UNSPACED or roles[here] in _WORDS:
                    gaps[position + edge] = gaps[position + edge] or " "
            if _has_come_before_amount(tokens[position : position + 2], source[place - 1 : place]):
                gaps[position + 1] = self.gaps.get((roles[position], _NUMBER), "")
        words = [
            source[twins[n]].written if n in twins else _spelled(t) for n, t in enumerate(tokens)
        ]
        return "".join([gap + word for gap, word in zip(gaps, words, strict=True)]).strip()

    def after_sentence(self, mark: str) -> str:
        """A corpus of single sentences shows no gap after `?`, and so a full stop's counts."""
        return self._gap(mark, _WORD) or (self._gap(".", _WORD) if mark in ("?", "!") else "")

    def after_word(self, ending: str) -> str:
        """Return the gap between two stretches of a sentence, the first of which ends so."""
        is_unspaced = bool(ending.strip()) and (ending in "，、" or _role(ending) == _UNSPACED)
        return self._gap(_UNSPACED, _UNSPACED) if is_unspaced else " "

    def inside(self, opening: str, closing: str) -> tuple[str, str]:
        """The gaps within a pair of quotes or brackets."""
        left, _, right = _roles([opening, "a", closing])
        return self._gap(left, _WORD), self._gap(_WORD, right)

    def _usual_gaps(self, tokens: Sequence[str], roles: Sequence[str]) -> list[str]:
        """Tags do not count: the gap between the tokens round them goes outside what they mark."""
        gaps = [""] * len(tokens)
        text = [position for position, role in enumerate(roles) if role not in _TAGS]
        for before, position in pairwise(text):
            left, right = roles[before], roles[position]
            if left in _WORDS and right in _WORDS:
                gap = " "
            elif (
                left == ":"
                and before
                and not gaps[before]
                and roles[before - 1] == right == _NUMBER
            ):
                gap = ""
            else:
                exception = self.gaps.get((tokens[before], right)) if left in _WORDS else None
                gap = self._gap(left, right) if exception is None else exception
            between = roles[before + 1 : position]
            gaps[
                before + 1 + between.index(_OPENING_TAG) if _OPENING_TAG in between else position
            ] = gap
        return gaps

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
            return role == _PLACEHOLDER or role in _TAGS
        return role in _SIGNS or ((_ANY, role) not in self.gaps and (role, _ANY) not in self.gaps)


def join_verbatim(tokens: Sequence[str], source: Tokens) -> str:
    """Join the tokens with single spaces, but space markup as `source` does."""
    if not [token for token in source if token.gap != " " or " " in token.written]:
        return " ".join(tokens)
    twins = _twins(tokens, source)
    gaps = [""] + [" "] * len(tokens)
    for position, place in twins.items():
        if source[place].kind is Kind.SYNTAX:
            gaps[position] = source[place].gap if position and place else gaps[position]
            gaps[position + 1] = source[place + 1].gap if place + 1 < len(source) else " "
    words = [source[twins[n]].written if n in twins else token for n, token in enumerate(tokens)]
    return "".join([gap + word for gap, word in zip(gaps, words, strict=False)])


def _needing_space(
    tokens: Sequence[str], position: int, source: Tokens, place: int
) -> Iterator[tuple[int, int]]:
    """Yield the neighbours that reStructuredText wants apart from a mark, each with its side."""
    mark = tokens[position]
    if not _RESTRUCTURED.match(mark):
        return
    if position and mark[0] != "<" and (not place or source[place].gap):
        yield position - 1, 0
    is_free = place + 1 == len(source) or not source[place + 1].word[0].isalnum()
    if position + 1 < len(tokens) and mark != "`" and (is_free or source[place + 1].gap):
        yield position + 1, 1


def _has_come_before_amount(pair: Sequence[str], before_in_source: Tokens) -> bool:
    """Whether a currency sign that followed its amount now stands before one."""
    is_currency = len(pair) == 2 and unicodedata.category(pair[0][0]) == "Sc"
    followed = any(token.word[-1].isdigit() for token in before_in_source)
    return is_currency and followed and kind_of(pair[1]) is Kind.NUMBER


def _twins(tokens: Sequence[str], source: Tokens) -> dict[int, int]:
    """For each token that is no plain word, the place in the source that it was carried from."""
    places: defaultdict[str, list[int]] = defaultdict(list)
    for place in reversed(range(len(source))):
        word = source[place].word
        if not word.isalpha() and word not in (".", ","):
            places[word].append(place)
    if not places:
        return {}
    return {n: places[token].pop() for n, token in enumerate(tokens) if places.get(token)}


@functools.lru_cache(maxsize=8)  # All the candidates of a sentence have one source.
def _source_roles(source: Tokens) -> list[str]:
    """Here the spaces show which marks of emphasis open and close."""
    roles = _roles([token.word for token in source])
    roles = [_PLACEHOLDER if role in _TAGS else role for role in roles]  # unless it has a partner
    for first, *middle, last in find_enclosures(source):
        if is_styling(source[first].word) or is_styling(source[last].word) or roles[last] in _WORDS:
            roles[first], roles[last] = _OPENING_TAG, _CLOSING_TAG
            for place in middle:
                roles[place] = _DIVIDER
    return roles


def _spelled(token: str) -> str:
    return " " if token == TAG_SPACE else as_written(token)


def _on_one_line(gap: str) -> str:
    return gap if len(f"{gap}.".splitlines()) == 1 else " "


def _is_alike(role: str, source_role: str) -> bool:
    return role == source_role or {role, source_role} <= _WORDS


def _plain(gap: str) -> str:
    """No space, a non-breaking one, or an ordinary one for any other white space."""
    return gap if gap in ("", "\u00a0", "\u202f") else " "


def _roles(tokens: Sequence[str]) -> list[str]:
    roles = list(map(_role, tokens))
    if QUOTE_FAMILIES.keys().isdisjoint(tokens):
        return roles
    families = {**QUOTE_FAMILIES, "`": QUOTE_FAMILIES["'"]} if "`" in tokens else QUOTE_FAMILIES
    quotes = [(n, families[t]) for n, t in enumerate(tokens) if t in families]
    last = {family: position for position, family in quotes}
    open_families: set[str] = set()
    for position, family in quotes:
        quote = tokens[position]
        has_partner = position < last[family] and quote != "’"
        opens = family not in open_families and (has_partner or position == 0 or quote in "„‚“‘«`")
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
        case Kind.WORD:
            return _WORD
        case Kind.NUMBER:
            return _NUMBER
        case Kind.UNSPACED:
            return _UNSPACED
        case Kind.TAG if token[1] == "/":
            return _CLOSING_TAG
        case Kind.TAG if token[-2] != "/":
            return _OPENING_TAG
        case Kind.TAG | Kind.PLACEHOLDER | Kind.ADDRESS | Kind.CODE:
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
    if role in ("/", TAG_SPACE) or (
        category[0] == "P" and unicodedata.east_asian_width(role) in "WF"
    ):
        return "", ""
    if role in _TRAILING or category == "Pe":
        return "", " "
    return " ", "" if role in _LEADING or category == "Ps" else " "
