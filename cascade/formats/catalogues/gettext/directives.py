"""The directives of format strings, in the syntaxes that the flags of a PO entry name."""

import re
from collections.abc import Iterable
from itertools import count

_PRINTF = re.compile(
    r"%(?:(?P<key>\d+)\$|(?P<name>\([^()]*\)|<(?!PRI)\w+>|\{\w+\}))?[-+#0 ',I^_]*"
    r"(?P<sizes>(?:\*(?:\d+\$)?|\d*)(?:\.(?:\*(?:\d+\$)?|\d*))?)"
    r"(?P<type>(?<=\})|<PRI\w+>|(?:hh?|ll?|[jztLq])?[\s\S]|$)"
)
_BRACES = re.compile(r"\{\{|\}\}|\{[^{}]*(?:\{[^{}]*\}[^{}]*)*\}|[{}]")
_NUMBERED = re.compile(r"%L?\d+")
# The formats whose directives are found by their names alone.
_BY_NAME = {
    **dict.fromkeys(["python-brace", "csharp", "rust", "c++", "java"], _BRACES),
    **dict.fromkeys(["qt", "kde", "kde-kuit", "smalltalk", "ycp"], _NUMBERED),
    "qt-plural": re.compile(r"%L?n"),
    "perl-brace": re.compile(r"\{[A-Za-z_]\w*\}"),
    "sh": re.compile(r"\$(?:\{[^{}]*\}?|\w+|.?)"),
    **dict.fromkeys(["lisp", "scheme"], re.compile(r"~[\d,@:]*.?")),
}
# The printf formats in which `%2$s` names the second argument.
CAN_NUMBER = frozenset(
    {"c", "objc", "php", "awk", "javascript", "java-printf", "perl", "ruby", "tcl", "elisp", "d"}
)
_NO_ARGUMENT = ("%", "m")
_ALIKE = str.maketrans("iXoxEFGeg", "duuufffff")


def fault_in_directives(
    source: str, text: str, formats: Iterable[str], may_omit: bool
) -> str | None:
    """Why a program could not fill `text` in as it does `source`."""
    for name in formats:
        expected, found = _arguments(source, name), _arguments(text, name)
        # Python's % fails unless every unnamed argument is used.
        is_strict = not may_omit or name == "qt" or (name == "python" and 1 in expected)
        if expected is _INVALID:  # The program may read it more leniently than we do.
            fits = _directives(source, name) == _directives(text, name)
        else:
            fits = found == expected or (not is_strict and _is_part(found, expected))
        if not fits:
            return f"its placeholders do not fit the {name}-format of the source"
    return None


_Arguments = dict[int | str, str]
_INVALID: _Arguments = {"": "no format string"}


def _directives(text: str, format: str) -> list[str]:
    """Without what follows a lone percent sign, which is only text."""
    found = (each[0] for each in _BY_NAME.get(format, _PRINTF).finditer(text))
    return [each for each in found if format in _BY_NAME or each[-1:].encode().isalpha()]


def _is_part(found: _Arguments, expected: _Arguments) -> bool:
    has_no_gap = all(key == 1 or key - 1 in found for key in found if isinstance(key, int))
    return has_no_gap and found.items() <= expected.items()


def _arguments(text: str, format: str) -> _Arguments:
    """The type of each argument, by its number or its name."""
    if format in _BY_NAME:
        unquoted = re.sub(r"'[^']*(?:'|$)", "", text) if format == "java" else text
        names = set(_BY_NAME[format].findall(unquoted)) - {"{{", "}}"}
        return dict.fromkeys(names, "") if names.isdisjoint("{}") else _INVALID
    arguments: _Arguments = {}
    unnumbered, ways = count(1), set[tuple[bool, bool]]()
    for directive in _PRINTF.finditer(text):
        key, name, sizes, kind = directive.groups()
        is_type = (kind[-1:].isalpha() and kind.isascii()) or kind[-1:] in tuple("%@>")
        if not (is_type or name):
            return _INVALID
        if kind == "%" or (kind == "m" and format in ("c", "objc")):
            continue
        ways.add((bool(key), bool(name)))
        for star in re.findall(r"\*(\d*)", sizes):
            arguments[int(star) if star else next(unnumbered)] = "d"
        kind = kind[:-1] + kind[-1:].translate(_ALIKE)
        if arguments.setdefault(name or (int(key) if key else next(unnumbered)), kind) != kind:
            return _INVALID
    return arguments if len(ways) < 2 else _INVALID


def numbered(text: str) -> str:
    """With `%1$s` and `%2$d` for `%s` and `%d`. As it is, unless it has several and all can be."""
    found = [each for each in _PRINTF.finditer(text) if each["type"] not in _NO_ARGUMENT]
    is_plain = all(not (d["key"] or d["name"] or "*" in d["sizes"] or " " in d[0]) for d in found)
    if len(found) < 2 or not is_plain or _arguments(text, "c") is _INVALID:
        return text
    for number, directive in reversed(list(enumerate(found, 1))):
        text = f"{text[: directive.start()]}%{number}${text[directive.start() + 1 :]}"
    return text


def argument_order(text: str) -> list[int]:
    """The numbers of its numbered directives."""
    return [int(each["key"]) for each in _PRINTF.finditer(text) if each["key"]]
