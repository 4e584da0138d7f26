"""Compares the directives of two format strings as `msgfmt -c` does, and numbers them."""

import re
from collections.abc import Iterable, Sequence
from typing import cast

from cascade.formats.messages.arguments import SYNTAXES, Printf
from cascade.support.expressions import expression

# The printf formats in which `%2$s` names the second argument.
_CAN_NUMBER = frozenset(
    {"c", "objc", "php", "awk", "javascript", "java-printf", "perl", "ruby", "tcl", "elisp"}
)
# In these, even a plural form that serves one count must use every argument.
_OMIT_NONE = frozenset({"qt", "lua", "gcc-internal", "gfc-internal"})
_LINE_BREAKS = {"java-printf": "%n", "lisp": "~%", "scheme": "~%"}
_APPLE_DIRECTIVE = expression(r"%(?:\d+\$)?(?:@|[\d.]*l{0,2}[diuf])")
_NUMBER = expression(r"%%|%(\d{1,9})\$")


def unchecked(formats: Iterable[str]) -> list[str]:
    """Return the flags of those formats whose syntax we do not know."""
    return [f"{name}-format" for name in formats if name not in SYNTAXES]


def apple_formats(text: str) -> tuple[str, ...]:
    """Return the format of an Apple string. Without a directive, a percent sign is just that."""
    return ("objc",) if _APPLE_DIRECTIVE.search(text) and "%#@" not in text else ()


def line_break_of(formats: Iterable[str]) -> str:
    """Return the directive that writes a line break, if one of the formats has any."""
    return next((_LINE_BREAKS[name] for name in formats if name in _LINE_BREAKS), "")


def fault_in_directives(
    source: str, text: str, formats: Iterable[str], may_omit: bool
) -> str | None:
    """Return why a program could not fill `text` in as it does `source`, if it could not."""
    for name in formats:
        if name in SYNTAXES and not _fits(source, text, name, may_omit):
            return f"its placeholders do not fit the {name}-format of the source"
    return None


def _fits(source: str, text: str, format: str, may_omit: bool) -> bool:
    syntax = SYNTAXES[format]
    expected, found = syntax(source), syntax(text)
    if expected is None:  # The program may read it more leniently than we do.
        return _written(source, format) == _written(text, format)
    if found is None or not found.items() <= expected.items():
        return False
    # Python and Ruby fail unless every unnamed argument is used.
    is_counted = format in ("python", "ruby") and any(isinstance(key, int) for key in expected)
    if not may_omit or is_counted or format in _OMIT_NONE:
        return found == expected
    if (
        format.startswith("kde") and found != expected
    ):  # It may pass over one argument, which is the count.
        return max((int(str(name)[1:]) for name in expected), default=0) - len(found) <= 1
    return True


def _written(text: str, format: str) -> list[str]:
    """Return the directives as they are written, without a percent sign that is only text."""
    found = (each[0] for each in SYNTAXES[format].directives(text))
    return [each for each in found if each != "%" and not each.startswith("% ")]


def numbered(text: str, formats: Sequence[str] | None = None) -> str:
    """Return the text with `%1$s` and `%2$d` for `%s` and `%d`, if it has several and all can be.

    Without `formats`, the text itself must show its syntax. `%n` is then Java's line break.
    """
    if formats is None:
        formats = [name for name in ("java-printf", "objc") if SYNTAXES[name](text)][:1]
    if not formats or not all(name in _CAN_NUMBER and SYNTAXES[name](text) for name in formats):
        return text
    syntax = cast(Printf, SYNTAXES[formats[0]])
    found = list(filter(syntax.takes_argument, syntax.directives(text)))
    if len(found) < 2 or any(re.search(r"[$*{ ]|<(?!PRI)", each[0]) for each in found):
        return text
    for number, directive in reversed(list(enumerate(found, 1))):
        text = f"{text[: directive.start()]}%{number}${text[directive.start() + 1 :]}"
    return text


def argument_order(text: str) -> list[int]:
    """Return the numbers of the numbered directives."""
    return [int(number) for number in _NUMBER.findall(text) if number]
