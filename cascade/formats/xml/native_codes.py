"""What an inline code of XLIFF or TMX leaves behind in plain text."""

import re
from collections.abc import Sequence
from unicodedata import east_asian_width
from xml.etree.ElementTree import Element

from cascade.text.tokenizer import Kind, kind_of, split

_BREAK_TYPE = re.compile(r"(x-|xlf:)?(lb|pb|cb|br|tab|nbsp)")
_BREAK = re.compile(r"</?(br|hr|p|li|td|th|tr|div)\b|\\(par|line|tab|cell|page|n|t)\b|&nbsp;", re.I)
_SOFT_HYPHENS = ("\\-", "&shy;", "\xad")


def placeholder_in(native: str) -> str:
    """`native` if it is one placeholder, such as `%s` or `{name}`, and otherwise nothing."""
    tokens = [] if native.startswith(("{\\", "\\")) else split(native)  # RTF has braces too.
    return native.strip() if len(tokens) == 1 and kind_of(tokens[0]) is Kind.PLACEHOLDER else ""


def stand_in(code: Element) -> str | None:
    """A placeholder, a space for a break, or nothing. `None` is something that parts two words."""
    natives = [code.get(key, "") for key in ("equiv-text", "equiv", "disp")]
    natives += [] if len(code) else [code.text or ""]
    is_alone = code.tag in ("ph", "x", "ut")
    if is_alone and (placeholder := next(filter(None, map(placeholder_in, natives)), "")):
        return placeholder
    if any(_BREAK_TYPE.fullmatch(code.get(key, "")) for key in ("type", "ctype", "subType")):
        return " "
    if any(native.isspace() or _BREAK.match(native.lstrip("{ ")) for native in natives):
        return " "
    return None if code.tag in ("ph", "x") and natives[-1] not in _SOFT_HYPHENS else ""


def joined(pieces: Sequence[str | None]) -> str:
    """Text and what `stand_in` gave. A code neither glues two words nor doubles a space."""
    parts: list[str] = []
    is_parted = is_dropped = False
    for piece in pieces:
        if not piece:
            is_parted, is_dropped = is_parted or piece is None, True
            continue
        edges = parts[-1][-1] + piece[0] if parts else " "
        if edges == "  " and (is_dropped or " " in (piece, parts[-1])):
            piece = piece[1:]
        elif is_parted and all(c.isalnum() and east_asian_width(c) != "W" for c in edges):
            piece = " " + piece
        parts += [piece] * bool(piece)
        is_parted = is_dropped = False
    return "".join(parts)
