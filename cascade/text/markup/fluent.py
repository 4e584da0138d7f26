"""Parts the syntax of Fluent's selectors from the texts of their variants.

`{ $n -> [one] A file *[other] Files }` has the marks `{ $n -> [one]`, `*[other]` and `}`. They then
enclose and divide their texts as the marks of an ICU message do.
"""

from collections.abc import Iterator

from cascade.support.expressions import expression

_GAP = r"[\s␣]*"
VARIANT = expression(rf"\*?\[{_GAP}[\w.-]+{_GAP}\]")
OPENING = expression(rf"\{{[^{{}}]{{1,200}}?->{_GAP}{VARIANT.pattern}")
_MARK = expression(rf"(?P<opening>{OPENING.pattern})|{VARIANT.pattern}|[{{}}]")


def marks(line: str) -> Iterator[tuple[int, int]]:
    """Yield the spans of the marks of all whole selectors."""
    opened: list[list[tuple[int, int]]] = []  # The list of a plain placeable stays empty.
    for mark in _MARK.finditer(line) if "->" in line else ():
        if mark[0][0] == "{":
            opened.append([mark.span()] if mark["opening"] else [])
        elif opened and mark[0] == "}":
            yield from (*own, mark.span()) if (own := opened.pop()) else ()
        elif opened and opened[-1]:
            opened[-1].append(mark.span())
