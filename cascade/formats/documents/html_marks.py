"""Cuts HTML into marks, and finds the attributes that hold prose."""

import html
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from html.parser import HTMLParser
from itertools import accumulate

from cascade.formats.documents.marks import Mark, Role, text_marks
from cascade.formats.pairs import is_same_language

DEEPEST = 512  # Browsers have the same limit.
_INLINE = re.compile(
    "a|abbr|b|bd[io]|big|cite|code|data|del|dfn|em|font|i|img|ins|kbd|mark|math|q|s|samp|small|span"
    "|strike|strong|su[bp]|svg|time|tt|u|var|wbr|input|ruby|nobr"
)
_KEPT = re.compile("code|kbd|math|pre|samp|script|style|svg|textarea|var|tt|rt")
_VOID = re.compile("area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr")
_ENDED_BY_ITS_LIKE = re.compile("p|li|d[dt]|t[dhr]|option")
_EMPHASIS = re.compile("b|strong|i|em")
_ATTRIBUTE = re.compile(r"""\s([^\s"'/<>=]++)\s*+=\s*+("[^"]*+"|'[^']*+'|[^\s"'>]++)""")
_PROSE = re.compile("alt|title|placeholder|label|aria-(?:label|description|placeholder)")
_PROSE_META = re.compile(r"(?:og:|twitter:)?(?:description|title)|keywords")


class UnclosedError(ValueError):
    """The HTML cannot be read from the offset that is the second argument."""


class HtmlScanner:
    """Keeps track of the open elements, so that it can be given a text's tags one at a time."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.attributes: list[tuple[int, int]] = []  # the values that are prose, with their quotes
        self.language: tuple[int, int] | None = None
        self._open, self._counts = list[str](), Counter[str]()

    def marks(self, start: int, end: int, is_strict: bool = False) -> Iterator[Mark]:
        """Yield the marks of a stretch. Only a strict scan refuses a tag that is never closed."""
        cutter = _Cutter(self.text[start:end])
        if cutter.rest and is_strict:
            raise UnclosedError("this tag, comment or script is never closed", end - cutter.rest)
        ends = [offset for offset, _, _ in cutter.found[1:]] + [end - start]
        for (first, role, name), last in zip(cutter.found, ends, strict=True):
            if role == "text":
                yield from text_marks(self.text, start + first, start + last)
            elif last > first:
                yield Mark(role, start + first, start + last, name)

    def classified(self, marks: Iterable[Mark]) -> Iterator[Mark]:
        """Give each tag its role. An element that is not to be translated becomes one mark."""
        kept, depth = None, 0
        for mark in marks:
            is_tag = mark.role in ("open", "close", "alone") and mark.name and not mark.is_bound
            before = len(self._open)
            lowest = self._follow(mark) if is_tag else before
            if kept and lowest < depth:
                is_own_end = mark.role == "close" and mark.name == kept.name
                yield _whole(kept, mark.end if is_own_end else mark.start)
                kept = None
                if is_own_end:
                    continue
            if kept:
                last = mark.end
            elif is_tag and self._is_kept(mark) and len(self._open) > lowest:
                kept, depth, last = mark, len(self._open), mark.end
            else:
                yield self._with_role(mark) if is_tag else mark
        if kept:
            yield _whole(kept, last)

    def _follow(self, mark: Mark) -> int:
        """Open or close an element, and return how many stayed open all the while."""
        is_implied = mark.role == "open" and _ENDED_BY_ITS_LIKE.fullmatch(mark.name)
        closes = self._open[-1:] == [mark.name] if is_implied else mark.role == "close"
        while closes and self._counts[mark.name]:
            self._counts[name := self._open.pop()] -= 1
            closes = name != mark.name
        lowest = len(self._open)
        if mark.role == "open" and not _VOID.fullmatch(mark.name):
            if lowest >= DEEPEST:
                raise UnclosedError(f"elements are nested more than {DEEPEST} deep", mark.start)
            self._open.append(mark.name)
            self._counts[mark.name] += 1
        return lowest

    def _values(self, mark: Mark) -> dict[str, re.Match[str]]:
        found = _ATTRIBUTE.finditer(self.text, mark.start, mark.end)
        return {each[1].lower(): each for each in reversed(list(found))}

    def _is_kept(self, mark: Mark) -> bool:
        values = {name: _value(found) for name, found in self._values(mark).items()}
        is_marked = (
            values.get("translate") == "no" or "notranslate" in values.get("class", "").split()
        )
        own = self.text[slice(*self.language)].strip("\"'").lower() if self.language else ""
        is_marked |= not is_same_language(own, values.get("lang", ""))
        # On a whole page, the mark only asks browsers not to offer their own translation.
        return bool(_KEPT.fullmatch(mark.name)) or (is_marked and mark.name not in ("html", "body"))

    def _with_role(self, mark: Mark) -> Mark:
        if mark.role != "close" and not self._is_kept(mark):
            self._note_attributes(mark)
        if mark.name == "br":
            return mark._replace(role="break")
        if not _INLINE.fullmatch(mark.name):
            return mark._replace(role="block")
        if _VOID.fullmatch(mark.name):
            return mark._replace(role="alone")
        return mark._replace(is_bound=bool(_EMPHASIS.fullmatch(mark.name)))

    def _note_attributes(self, mark: Mark) -> None:
        found = self._values(mark)
        values = {name: _value(each) for name, each in found.items()}
        names = [name for name in found if _PROSE.fullmatch(name) and mark.name != "link"]
        if mark.name == "input" and values.get("type") in ("button", "submit", "reset"):
            names.append("value")
        if mark.name == "meta" and _PROSE_META.fullmatch(
            values.get("name") or values.get("property", "")
        ):
            names.append("content")
        self.attributes += (found[name].span(2) for name in names if name in found)
        if mark.name == "html" and "lang" in found:
            self.language = found["lang"].span(2)


def _value(found: re.Match[str]) -> str:
    return html.unescape(found[2].strip("\"'")).lower()


def _whole(opening: Mark, end: int) -> Mark:
    return Mark(
        "word" if _INLINE.fullmatch(opening.name) else "block", opening.start, end, opening.name
    )


class _Cutter(HTMLParser):
    """Notes where each piece of a text starts. So many characters at its end are the `rest`."""

    def __init__(self, text: str) -> None:
        super().__init__(convert_charrefs=True)
        self._lines = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
        self.found: list[tuple[int, Role, str]] = [(0, "block", "")]
        try:
            # Closing would look at an open tag again and again, and this line break ends any text.
            self.feed(text + "\n")
        except AssertionError:  # Some versions of the parser reject a marked section so.
            self.handle_comment("")
        line, column = self.getpos()
        self.rest = max(len(text) - self._lines[line - 1] - column, 0)
        if self.rest:
            self.found.append((len(text) - self.rest, "block", ""))
        self.found = [each for each in self.found if each[0] < len(text)] or self.found[:1]

    def _begin(self, role: Role, name: str = "") -> None:
        line, column = self.getpos()
        if role != "text" or self.found[-1][1] != "text":
            self.found.append((self._lines[line - 1] + column, role, name))

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._begin("open", tag)

    def handle_startendtag(self, tag: str, attrs: object) -> None:
        self._begin("alone", tag)

    def handle_endtag(self, tag: str) -> None:
        self._begin("close", tag)

    def handle_data(self, data: str) -> None:
        self._begin("text")

    def handle_comment(self, data: str) -> None:
        self._begin("alone")

    def handle_decl(self, decl: str) -> None:
        self._begin("block")

    handle_pi = unknown_decl = handle_decl  # type: ignore[assignment]
