"""Translates the text of an HTML fragment, and leaves every byte of its markup as it is."""

import html
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from html.parser import HTMLParser
from itertools import accumulate, groupby
from typing import Literal, NamedTuple

from cascade.text.tokenizer import scan

Translate = Callable[[Sequence[str]], Sequence[str]]
Role = Literal["text", "inline", "kept", "block"]

_INLINE = re.compile(
    "a|abbr|b|bd[io]|big|cite|code|data|del|dfn|em|font|i|img|ins|kbd|mark|q|s|samp|small|span"
    "|strike|strong|su[bp]|time|tt|u|var|wbr"
)
_KEPT = re.compile("code|kbd|math|pre|samp|script|style|svg|textarea|var")
_VOID = re.compile("area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr")
_SPACES = " \t\r\n\f"


class _Piece(NamedTuple):
    role: Role
    text: str


class _Cutter(HTMLParser):
    """Notes where each piece starts. An element that is not to be translated is one piece."""

    def __init__(self, text: str) -> None:
        super().__init__(convert_charrefs=True)
        self._lines = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
        self.starts: list[tuple[int, Role]] = []
        self._kept, self._depth = "", 0

    def _begin(self, role: Role) -> None:
        if not self._depth:
            line, column = self.getpos()
            self.starts.append((self._lines[line - 1] + column, role))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        named = {name: (value or "").lower() for name, value in attrs}
        is_marked = (
            named.get("translate") == "no" or "notranslate" in named.get("class", "").split()
        )
        is_kept = (is_marked or _KEPT.fullmatch(tag)) and not _VOID.fullmatch(tag)
        self._begin("block" if not _INLINE.fullmatch(tag) else "kept" if is_kept else "inline")
        if is_kept and not self._depth:
            self._kept = tag
        self._depth += tag == self._kept

    def handle_startendtag(self, tag: str, attrs: object) -> None:
        self._begin("inline" if _INLINE.fullmatch(tag) else "block")

    def handle_endtag(self, tag: str) -> None:
        self._begin("inline" if _INLINE.fullmatch(tag) else "block")
        self._depth -= tag == self._kept
        self._kept = self._kept if self._depth else ""

    def handle_data(self, data: str) -> None:
        self._begin("text")

    def handle_comment(self, data: str) -> None:
        self._begin("block")

    handle_decl = handle_pi = unknown_decl = handle_comment  # type: ignore[assignment]


def _pieces(text: str) -> Iterator[_Piece]:
    cutter = _Cutter(text)
    try:
        cutter.feed(text)
        cutter.close()
    except AssertionError:  # how some versions of the parser reject a marked section
        cutter.handle_comment("")
    starts = [(0, "block"), *cutter.starts]
    ends = [start for start, _ in cutter.starts] + [len(text)]
    cut = (_Piece(role, text[start:end]) for (start, role), end in zip(starts, ends, strict=True))
    for role, group in groupby(cut, lambda piece: piece.role):
        own = list(group)
        yield from [_Piece(role, "".join(piece.text for piece in own))] if role == "text" else own


def _escaped(text: str) -> str:
    return html.escape(html.unescape(text), quote=False)


def translated_html(text: str, translate: Translate) -> str:
    runs = groupby(_pieces(text), lambda piece: piece.role == "block")
    return "".join(
        "".join(piece.text for piece in run) if is_block else _translated_run([*run], translate)
        for is_block, run in runs
    )


def _translated_run(run: list[_Piece], translate: Translate) -> str:
    """Text and inline tags are one line, so that the tags move with their words."""
    whole = "".join(piece.text for piece in run)
    if not any(role == "text" and html.unescape(text).strip() for role, text in run):
        return whole
    tokens = [_token(piece, number, whole) for number, piece in enumerate(run)]
    marks = [(token, p.text) for token, p in zip(tokens, run, strict=True) if p.role != "text"]
    pattern = "|".join(re.escape(token) for token, _ in marks) or "(?!)"
    parts = re.split(f"({pattern})", translate(["".join(tokens).strip(" ")])[0])
    if Counter(parts[1::2]) != Counter(token for token, _ in marks):  # A rule has lost a tag.
        return "".join(
            _translated_run([piece], translate) if piece.role == "text" else piece.text
            for piece in run
        )
    written = dict(marks)
    line = "".join(written[part] if n % 2 else _escaped(part) for n, part in enumerate(parts))
    return whole.replace(whole.strip(_SPACES), line, 1)


def _token(piece: _Piece, number: int, whole: str) -> str:
    """What the translator sees. It keeps entities, tags and placeholders by itself."""
    if piece.role == "text":
        return re.sub(f"[{_SPACES}]+", " ", _escaped(piece.text))
    is_simple = piece.text.isascii() and piece.text.isprintable()
    if piece.role == "inline" and is_simple and len(scan(piece.text)) == 1:
        return piece.text
    name = f"html{number}"
    while name in whole:
        name += "x"
    tag = re.match(r"<(/?)(\w+)", piece.text)
    if piece.role == "kept" or tag is None or tag[1]:
        return f"{{{name}}}"
    return f'<{tag[2]} id="{name}">'
