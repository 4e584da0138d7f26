"""Reads the flags of an entry: gettext's plain ones, and Weblate's, which may have values."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import regex

from cascade.formats.messages.limits import Limit, size_of
from cascade.support.expressions import expression

_QUOTED = r"""r?"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'"""
_VALUE = expression(rf"\s*+:\s*+((?:{_QUOTED})|[^,:]*+)")
_FLAG = expression(rf"[^,:\s]++(?:{_VALUE.pattern})*+")


class Demands(NamedTuple):
    """What an entry asks of its translation. The fields are described in `catalogue.Unit`."""

    limits: tuple[Limit, ...] = ()
    keep: tuple[str, ...] = ()
    flaw: str = ""


def split_flags(line: str) -> list[str]:
    """Return each flag as it is written. A comma within a quoted value parts nothing."""
    return [found[0].strip() for found in _FLAG.finditer(line)]


def demands_of(flags: Iterable[str]) -> Demands:
    """Read `max-length`, `replacements` and `placeholders`. Of two alike, the later one counts."""
    values = {
        flag.partition(":")[0].strip(): [value.strip() for value in _VALUE.findall(flag)]
        for flag in flags
    }
    try:
        limits = []
        if "max-length" in values:
            size = size_of(":".join(map(_unquoted, values["max-length"])), "the flag max-length")
            texts = list(map(_unquoted, values.get("replacements", ())))
            pairs = zip(texts[::2], texts[1::2], strict=False)
            limits.append(Limit(size, "char", tuple(pair for pair in pairs if pair[0])))
        written = filter(_unquoted, values.get("placeholders", ()))
        keep = tuple(_expression(value, "case-insensitive" in values) for value in written)
    except ValueError as error:
        return Demands(flaw=str(error))
    return Demands(tuple(limits), keep)


def _unquoted(value: str) -> str:
    if not re.fullmatch(_QUOTED, value):
        if value.startswith(('"', "'", 'r"')):
            raise ValueError(f"the quote in the flag's value {value} is not closed")
        return value
    # Only the quote and the backslash are escaped, so `\d` reaches a regular expression as it is.
    return re.sub(rf"\\([\\{value[-1]}])", r"\1", value.removeprefix("r")[1:-1])


def _expression(value: str, ignores_case: bool) -> str:
    pattern = _unquoted(value) if value.startswith('r"') else re.escape(_unquoted(value))
    pattern = f"(?i:{pattern})" if ignores_case else pattern
    try:
        regex.compile(pattern)
    except regex.error as error:
        raise ValueError(f"the placeholder {value} is no regular expression: {error}") from None
    return pattern
