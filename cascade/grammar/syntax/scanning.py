"""Cut the text of a `.grm` file into statements, and tell ours from Thrax's."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from cascade.grammar.pattern import Direction
from cascade.support.errors import Place
from cascade.support.expressions import expression

_GAP = expression(r"(?:\s+|#[^\n]*)*+")
_KEYWORD = expression(
    r"(lexicon|include|edit|test|reject|value|rewrite|unknown|default|paradigm)\b"
    rf"(?![.\[]|{_GAP.pattern}=)"
)
# No Thrax statement has a word or a label after its first name, so Thrax may use these names too.
_DIRECTION = expression(r"(forward|backward)[ \t]+(?=[@\w])")
_STRING = r"""(?:"(?:\\.|[^"\\])*+"|'(?:\\.|[^'\\])*+')"""
_THRAX_TOKEN = expression(rf"{_STRING}|#[^\n]*|[;{{}}]", re.DOTALL)
_FUNCTION = expression(r"func\b")
_LINE = expression(r"[^\n]*")
# Stops at the end of the line, so that a forgotten semicolon swallows no other statement.
_LEXICON = expression(r"""(?:'[^'\n]*'|"[^"\n]*"|[^;#\n])*;?""")


@dataclass(frozen=True)
class Statement:
    """`kind` is `pattern`, `thrax`, or the keyword that starts it.

    The text and the column are those after any `forward` or `backward`.
    """

    kind: str
    text: str
    place: Place
    column: int = 1
    direction: Direction = ""


def scan(text: str, name: str) -> Iterator[Statement]:
    """The statements in order, without the comments between them.

    A Thrax statement is taken whole, so a line within it may start with `@` (composition).
    """
    line, start, end = 1, 0, 0
    while True:
        previous, start = start, _end_of(_GAP, text, end)
        if start == len(text):
            return
        line += text.count("\n", previous, start)
        direction: Direction = ""
        if prefix := _DIRECTION.match(text, start):
            direction, start = "forward" if prefix[1] == "forward" else "backward", prefix.end()
        if text[start] == "@":
            kind, end = "pattern", _end_of(_LINE, text, start)
        elif keyword := _KEYWORD.match(text, start):
            kind = keyword[1]
            end = _end_of(_LEXICON if kind in ("lexicon", "include") else _LINE, text, start)
        else:
            kind, end = "thrax", _end_of_thrax(text, start)
        column = start - text.rfind("\n", 0, start)
        yield Statement(kind, text[start:end], Place(name, line), column, direction)


def _end_of(expression: re.Pattern[str], text: str, start: int) -> int:
    match = expression.match(text, start)
    return match.end() if match else start


def _end_of_thrax(text: str, start: int) -> int:
    """A function ends with its closing brace, and every other statement with a semicolon."""
    closer = "}" if _FUNCTION.match(text, start) else ";"
    depth = 0
    for token in _THRAX_TOKEN.finditer(text, start):
        depth += (token[0] == "{") - (token[0] == "}")
        if token[0] == closer and depth <= 0:
            return token.end()
    return len(text)
