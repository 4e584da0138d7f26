"""Pairs up the brackets, quotes, tags, emphasis marks and ICU branches of a line."""

import re
import unicodedata
from html import unescape

from cascade.support.expressions import expression
from cascade.text.markup import fluent, icu
from cascade.text.tokenizer import Kind, Tokens, kind_of

# The positions of the marks that open, divide and close one thing. Only ICU messages are divided.
Enclosure = tuple[int, ...]

QUOTE_FAMILIES = {quote: family for family in ('"“”„', "'‘’‚", "«»", "‹›") for quote in family}
EMPHASIS = frozenset({"*", "**", "***", "_", "__", "___", "~~"})
_TAG_NAME = expression(r"[<\[](/?)([\w:.-]+)")
# Placeholders that stand for a pair of tags: %(link_start)s and %(link_end)s.
_HALF = expression(r"(?:(start|begin|open)|end|close|stop)(?=_|\W*s?\W*$)", re.IGNORECASE)


def is_styling(token: str) -> bool:
    """Return whether the token only formats text, so that the words beside it are neighbours."""
    return token[0] in "<[]{}|*_~" and (
        token in EMPHASIS or kind_of(token) in (Kind.TAG, Kind.SYNTAX)
    )


def may_enclose(token: str) -> bool:
    """Return whether the token is a bracket, a quote or a tag, which may have a partner."""
    is_bracket = len(token) == 1 and unicodedata.category(token) in ("Ps", "Pe")
    return is_bracket or token in QUOTE_FAMILIES or is_styling(token)


def find_enclosures(tokens: Tokens) -> list[Enclosure]:
    """Return the positions of the marks that belong together, the outer ones first.

    Enclosures never overlap, and a mark without a partner is in none.
    """
    found: list[Enclosure] = []
    opened: list[tuple[str, list[int]]] = []
    waiting: dict[str, int] = {}  # how many of each name are open
    for position, (_, _, token, _) in enumerate(tokens):
        if token.isalnum() or token in ".,":
            continue
        name, may_open, may_close = _role(tokens, position)
        if token == "}" and opened and opened[-1][0] == "icu":
            name = "icu"  # the end of a choice
        elif opened and _is_fluent_variant(tokens[opened[-1][1][0]].word, token):
            name, may_open, may_close = "icu", True, True
        if may_close and waiting.get(name):
            while opened[-1][0] != name:
                waiting[opened.pop()[0]] -= 1
            opened[-1][1].append(position)
            if not (name == "icu" and may_open):
                waiting[name] -= 1
                found.append(tuple(opened.pop()[1]))
        elif may_open:
            opened.append((name, [position]))
            waiting[name] = waiting.get(name, 0) + 1
    return sorted(found)


def _is_fluent_variant(opener: str, token: str) -> bool:
    return bool(fluent.VARIANT.fullmatch(token) and fluent.OPENING.match(opener))


def _role(tokens: Tokens, position: int) -> tuple[str, bool, bool]:
    """Return the name that a mark shares with its partner, and whether it may open and close."""
    _, _, token, kind = tokens[position]
    if kind is Kind.TAG and (tag := _TAG_NAME.match(token)):
        return f"<{tag[2].lower()}", not tag[1] and token[-2] != "/", bool(tag[1])
    if kind is Kind.SYNTAX:
        if token[0] in "]<":
            return "[" if token[0] == "]" else "`", False, True
        return "icu", not icu.CLOSING.fullmatch(token), token[0] != "{"
    if kind is Kind.PLACEHOLDER and "_" in token and (half := _HALF.search(token)):
        inner = position + bool(half[1])
        leans = inner < len(tokens) and not tokens[inner].gap
        return _HALF.sub("", token), leans and bool(half[1]), leans and not half[1]
    token = unescape(token) if token[0] == "&" else token
    if token in QUOTE_FAMILIES or token in EMPHASIS:
        return QUOTE_FAMILIES.get(token, token), *_flanks(tokens, position, token)
    category = unicodedata.category(token) if len(token) == 1 else ""
    if category == "Pe":
        before = (chr(ord(token) - distance) for distance in (1, 2))
        return next((c for c in before if unicodedata.category(c) == "Ps"), ""), False, True
    return token[-1], category == "Ps" or token in ("![", "^[", "`"), False


def _flanks(tokens: Tokens, position: int, mark: str) -> tuple[bool, bool]:
    """Return whether a quote or emphasis mark may open and close, by which side has no space."""
    is_first, is_last = position == 0, position + 1 == len(tokens)
    free_left = is_first or bool(tokens[position].gap)
    free_right = is_last or bool(tokens[position + 1].gap)
    if free_left and free_right:
        stands_free = mark not in ("*", "_")
        return stands_free, stands_free
    if free_left or free_right:
        return free_left, free_right
    left, right = tokens[position - 1].kind, tokens[position + 1].kind
    if mark in EMPHASIS and Kind.NUMBER in (left, right) and len(mark) == 1:
        return left is Kind.SYMBOL, right is Kind.SYMBOL  # 2*3
    return left is not Kind.NUMBER, True  # 5"
