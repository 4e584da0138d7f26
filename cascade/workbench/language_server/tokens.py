"""Cuts a statement into tokens, which hold all of it but the white space between them.

The grammar's parser keeps no positions and stops at a fault, so an editor needs these. Whether a
statement is valid, and what it means, is still for the parser to say.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cascade.grammar.syntax.sides import LABEL

THRAX_KINDS = "rule", "export", "func", "import"

_NAME = r"[^\W\d]\w*"
_THRAX = re.compile(
    r"""(?P<comment>\#[^\n]*)|(?P<string>"(?:\\.|[^"\\])*"|"[^\n]*)"""
    r"|(?P<text>'(?:\\.|[^'\\])*')|(?P<number><[^<>;]*>|[0-9]+)"
    r"|(?P<keyword>\b(?:export|func|import|return|byte|utf8)\b|(?<=['\s])as(?=\s+\w+\s*;))"
    rf"|(?P<alias>{_NAME}(?=\.))|(?P<function>{_NAME}(?=(?:\s|\#[^\n]*+)*+\[))|(?P<name>{_NAME})"
    r"|(?P<operator>\S)",
    re.DOTALL,
)
_FIELD_END = re.compile(r"\\[\\#]|(?P<comment>(?<=\s)##+(?!\S))|(?P<separator>#)")
_NAMES_FILES = re.compile(r"""[\w\s]*['"]""")
_FILES_END = re.compile(r"""'[^']*'|"[^"]*"|(?P<comment>#)""")
_HEAD = re.compile(
    r"""(?P<text>'[^']*'|"[^"]*")|(?P<features>\[[^\[\]]*\]?)"""
    rf"|(?P<sigil>@)|(?P<word>{LABEL})|(?P<operator>\S)"
)
_FEATURES = re.compile(r"(?P<number>:\d+)|(?P<word>\w+)|(?P<operator>!=|\S)")
_SLOT = (
    rf"(?P<operator>@\()|(?:(?P<sigil>@-?)(?P<label>{LABEL})|(?P<mark>@-?[*+^$]?))"
    r"(?P<number>:[0-9]+)?(?P<features>\[[^\[\]@]*\]?)?"
)
_WORD, _WORD_IN_GROUP = r"(?!@)\S+", r"(?!@)(?:\\\S|[^\s|)])+"
_SIDE = re.compile(rf"{_SLOT}|(?P<words>{_WORD}(?: {_WORD})*)")
_GROUP = re.compile(
    rf"{_SLOT}|(?P<bar>\|)|(?P<close>\)\??)(?P<tie>:[0-9]+)?"
    rf"|(?P<words>{_WORD_IN_GROUP}(?: {_WORD_IN_GROUP})*)"
)
_CONDITION = re.compile(r"\s*(\[[^\[\]]*=[^\[\]]*\])")
_WORDS = re.compile(r"\S+(?: \S+)*")
_GROUP_KINDS = {"bar": "operator", "close": "operator", "tie": "number"}
# What follows the head of a line. A `#` after the last of these starts a comment.
_FIELDS = {
    "pattern": ("source", "target", "number"),
    "paradigm": ("source", "target", "number"),
    "test": ("source", "target"),
    "reject": ("source",),
    "edit": ("source", "number"),
    "edit substitute": ("source", "source", "number"),
}


class Token(NamedTuple):
    """`highlighting.py` lists the kinds. Words with single spaces between them are one token."""

    kind: str
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


def tokens_of(kind: str, content: str, start: int, end: int) -> list[Token]:
    """Return the tokens of the statement of this kind that stands between two offsets."""
    if kind in THRAX_KINDS:
        return [_token(found) for found in _THRAX.finditer(content, start, end)]
    return list(_line(kind, content, start, end))


def _token(found: re.Match[str], kind: str = "") -> Token:
    return Token(kind or found.lastgroup or "", found[0].rstrip(), found.start())


def _line(kind: str, content: str, start: int, end: int) -> Iterator[Token]:
    ending = _FILES_END if _NAMES_FILES.match(content, start, end) else _FIELD_END
    cuts = [found for found in ending.finditer(content, start, end) if found.lastgroup]
    stops = [*(cut.start() for cut in cuts), end]
    yield from (head := list(_head(content, start, stops[0])))
    fields = _FIELDS.get(f"{kind} {head[-1].text}") or _FIELDS.get(kind, ())
    for number, cut in enumerate(cuts):
        if cut["comment"] or number == len(fields):
            yield Token("comment", content[cut.start() : end].rstrip(), cut.start())
            return
        yield _token(cut)
        field = content, cut.end(), stops[number + 1]
        if kind == "pattern" and fields[number] != "number":
            yield from _side(*field, fields[number])
        else:
            yield from (_token(found, fields[number]) for found in _WORDS.finditer(*field))


def _head(content: str, start: int, end: int) -> Iterator[Token]:
    """Any word that names nothing is a keyword, so the parser's list is not repeated here."""
    last = Token("", "", start)
    for found in _HEAD.finditer(content, start, end):
        token = _token(found)
        if token.kind == "word":
            kinds = {("sigil", "@"): "label", ("keyword", "as"): "label"}
            kinds["keyword", "paradigm"] = "paradigm"
            token = token._replace(kind=kinds.get(last[:2], "keyword"))
        yield from _features(content, *found.span()) if token.kind == "features" else [token]
        last = token


def _features(content: str, start: int, end: int) -> Iterator[Token]:
    last = ""
    for found in _FEATURES.finditer(content, start, end):
        word = "value" if last in ("=", "!=", "/") else "feature"
        yield _token(found, word if found["word"] else "")
        last = found[0]


def _side(content: str, at: int, end: int, words: str) -> Iterator[Token]:
    depth = 0
    while found := (_GROUP if depth else _SIDE).search(content, at, end):
        for name, text in found.groupdict().items():
            if text and name == "features":
                yield from _features(content, *found.span(name))
            elif text:
                kind = words if name == "words" else _GROUP_KINDS.get(name, name)
                yield Token(kind, text, found.start(name))
        at = found.end()
        depth += bool(found["operator"]) - bool(depth and found["close"])
        opens_option = found["operator"] or (depth and found["bar"])
        if opens_option and (condition := _CONDITION.match(content, at, end)):
            yield from _features(content, *condition.span(1))
            at = condition.end()
