"""Turns pairs and rows into the format that a file's name says, so that they read back the same."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from importlib.metadata import version
from pathlib import Path

from cascade.formats.catalogues.gettext.syntax import quoted
from cascade.formats.pairs import Languages, Pair, notes_of
from cascade.formats.streams.reading import suffix_of
from cascade.formats.tabular.columns import starts_with_header
from cascade.formats.tabular.delimited import format_csv_row, format_row
from cascade.formats.tabular.workbooks import workbook_bytes
from cascade.formats.xml.editing import NOT_IN_XML
from cascade.support.errors import InputError, Place

TABLES = (".tsv", ".csv", ".xlsx")
CORPORA = (*TABLES, ".tmx", ".po")


def lines_bytes(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def table_bytes(rows: Sequence[Sequence[str]], path: str | Path) -> bytes:
    """TSV, unless the name says CSV or xlsx."""
    if suffix_of(path) == ".xlsx":
        return workbook_bytes(rows, str(path))
    if suffix_of(path) == ".csv":  # Excel takes a file for UTF-8 only by its byte-order mark.
        return "".join(f"{format_csv_row(row)}\r\n" for row in rows).encode("utf-8-sig")
    return lines_bytes(map(format_row, rows))


def corpus_rows(pairs: Sequence[Pair]) -> Sequence[Pair]:
    """With a header only if the first pair would be taken for one."""
    return [("source", "target"), *pairs] if pairs and starts_with_header(pairs[0]) else pairs


def corpus_bytes(pairs: Sequence[Pair], languages: Languages, path: str | Path) -> bytes:
    if suffix_of(path) == ".tmx":
        return lines_bytes(_tmx_lines(pairs, languages, str(path)))
    if suffix_of(path) == ".po":
        return lines_bytes(_po_lines(pairs, languages))
    return table_bytes(corpus_rows(pairs), path)


def _tmx_lines(pairs: Sequence[Pair], languages: Languages, name: str) -> Iterator[str]:
    # TMX needs codes, and `x-` starts a private one.
    named = languages.source or "x-source", languages.target or "x-target"
    codes = [escape(code.replace("_", "-")) for code in named]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<tmx version="1.4">'
    yield (
        f'<header creationtool="cascade" creationtoolversion="{version("cascade-mt")}"'
        f' segtype="sentence" o-tmf="cascade" adminlang="en" srclang="{codes[0]}"'
        ' datatype="plaintext"/>\n<body>'
    )
    for pair in pairs:
        yield "<tu>"
        for code, text in zip(codes, pair, strict=True):
            if bad := NOT_IN_XML.search(text):
                cause = f"XML cannot hold the U+{ord(bad[0]):04X} in {text[:60]!r}"
                raise InputError(f"{cause}; write a .tsv file", Place(name))
            yield f'  <tuv xml:lang="{code}"><seg>{escape(text, quote=False)}</seg></tuv>'
        yield "</tu>"
    yield "</body>\n</tmx>"


def _po_lines(pairs: Sequence[Pair], languages: Languages) -> Iterator[str]:
    header = {
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        "Language": languages.target.replace("-", "_"),
        "X-Source-Language": languages.source.replace("-", "_"),
    }
    yield 'msgid ""\nmsgstr ""'
    yield from (quoted(f"{field}: {value}\n") for field, value in header.items() if value)
    seen: Counter[Pair] = Counter()
    for pair in pairs:
        (source, target), context = pair, notes_of(pair)[0]
        seen[context, source] += 1
        # gettext refuses a second entry for a source, unless its context differs.
        if seen[context, source] > 1:
            context = f"{context} {seen[context, source]}".lstrip()
        line = f"msgctxt {quoted(context)}\n" if context else ""
        yield f"\n{line}msgid {quoted(source)}\nmsgstr {quoted(target)}"
