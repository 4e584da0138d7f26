"""Masks the user's own placeholders, so that they are treated as any other placeholder is."""

from collections.abc import Iterable, Sequence

from cascade.support.errors import InputError
from cascade.support.expressions import unicode_expression

_MASK = unicode_expression(r"\{kept:(\d+)\}")


def checked_expressions(expressions: str | Iterable[str]) -> tuple[str, ...]:
    """Return the regular expressions without repeats. Raises InputError for an invalid one."""
    found = tuple(dict.fromkeys([expressions] if isinstance(expressions, str) else expressions))
    for expression in found:
        import regex

        try:
            regex.compile(expression)
        except (regex.error, OverflowError, RecursionError) as error:
            raise InputError(
                f"cannot keep {expression!r}, which is no regular expression: {error}"
            ) from None
    return found


def masked(text: str, expressions: Sequence[str], kept: list[str]) -> str:
    """Replace each match by a mask with its index in `kept`, to which new matches are added.

    Of overlapping matches, the first and then the longest is taken.
    """
    import regex

    # A text that holds a mask already gets it back, like any other match.
    matches = (
        match for each in (*expressions, _MASK.pattern) for match in regex.finditer(each, text)
    )
    pieces, done = list[str](), 0
    for match in sorted(matches, key=lambda match: (match.start(), -match.end())):
        if match.start() >= done and match[0].strip():
            kept += [match[0]] * (match[0] not in kept)
            pieces += text[done : match.start()], f"{{kept:{kept.index(match[0])}}}"
            done = match.end()
    return "".join(pieces) + text[done:]


def masked_pair(pair: tuple[str, str], expressions: Sequence[str]) -> tuple[str, str]:
    kept: list[str] = []
    return masked(pair[0], expressions, kept), masked(pair[1], expressions, kept)


def unmasked(text: str, kept: Sequence[str]) -> str:
    return _MASK.sub(lambda mask: kept[int(mask[1])] if int(mask[1]) < len(kept) else mask[0], text)
