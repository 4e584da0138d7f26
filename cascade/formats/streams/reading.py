"""The one place where bytes become text: lines, whole texts and the rows of tables.

A path of "-" is standard input. Compression and Unicode encodings are told by content, and text
comes out in normal form C. Whatever cannot be read raises `InputError`.
"""

import codecs
import io
import itertools
import os
import re
import sys
import unicodedata
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from cascade.formats.streams.foreign import foreign_kind, refusal
from cascade.formats.table import MARKDOWN, WORKBOOK
from cascade.formats.unpacking import MARKS, unpack
from cascade.support.disk.reads import note_read
from cascade.support.errors import InputError, Place

if TYPE_CHECKING:
    from cascade.formats.tabular.delimited import Table

LONGEST_LINE = 100_000_000  # Characters. A whole translation memory may be one line.

_CHUNK = 1 << 16
_DECLARED_ENCODING = re.compile(
    rb"""\A\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)"""
    rb"""|msgid\s*""(?s:.{0,4000}?)Content-Type:[^\n]{0,100}?charset=([\w.-]+)"""
    rb"""|\A\s*<(?i:!doctype html|html)(?s:.{0,2000}?)<(?i:meta[^>]{1,99}?charset)=["']?([\w.-]+)"""
)
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_BAD_BYTE, _MARKING = "\udcff", "cascade.mark"  # No text holds a lone surrogate.
codecs.register_error(_MARKING, lambda error: (_BAD_BYTE, _after_unit(error)))


def _after_unit(error: Any) -> int:
    """Skip no more than one unit, which cannot swallow a line end. The last may be cut short."""
    size = {"utf-16": 2, "utf-32": 4}.get(getattr(error, "encoding", "")[:6], 1)
    return int(min(error.start + size, len(error.object)))


class Begun(str):
    """The path of a pipe that was looked into, with all of its chunks."""

    chunks: Iterator[bytes]

    def __new__(cls, path: str | Path, chunks: Iterator[bytes]) -> Self:
        begun = super().__new__(cls, path)
        begun.chunks = chunks
        return begun


def name_of(path: str | Path) -> str:
    """What messages call a file."""
    return "standard input" if str(path) == "-" else str(path)


def suffix_of(path: str | Path) -> str:
    """The suffix that names a file's format: ".csv" for `Terms.CSV.gz`."""
    name = Path(str(path).lower())
    return (Path(name.stem) if name.suffix in (".gz", ".bz2", ".xz") else name).suffix


def read_lines(path: str | Path, encoding: str | None = None) -> Iterator[str]:
    """Yield each line, without its end, as soon as it has arrived."""
    return decode_lines(read_chunks(path), name_of(path), encoding)


def read_blocks(path: str | Path, encoding: str | None = None) -> Iterator[list[str | InputError]]:
    """The lines that arrive together come together. One that is not text gives its error."""
    return _blocks_with_faults(read_chunks(path), name_of(path), encoding)


def read_text(path: str | Path, encoding: str | None = None) -> str:
    """The whole text, with a line feed after every line."""
    return "".join(line + "\n" for line in read_lines(path, encoding))


def read_tables(path: str | Path, encoding: str | None = None) -> "list[Table]":
    """The one table of a TSV or CSV file, or the sheets of a workbook."""
    name, data = name_of(path), b"".join(read_chunks(path))
    if (sheets := sheets_of(data, path)) is not None:
        return sheets
    from cascade.formats.tabular.delimited import Table, parse_rows

    lines = list(decode_lines([data], name, encoding))
    return [Table(name, list(parse_rows(lines, name, suffix_of(path))))]


def sheets_of(data: bytes, path: str | Path) -> "list[Table] | None":
    """The sheets if `data` is a workbook, and None if it is text. Anything else is refused."""
    if (kind := foreign_kind(data, suffix_of(path))) is None or kind == MARKDOWN:
        return None
    if kind != WORKBOOK:
        raise refusal(kind, name_of(path), "convert it to a table: TSV, CSV or .xlsx")
    from cascade.formats.tabular.workbooks import read_sheets

    return read_sheets(data, name_of(path))


def read_chunks(path: str | Path) -> Generator[bytes, None, None]:
    """Yield a file's bytes, unpacked if they are compressed, as they arrive."""
    if isinstance(path, Begun):
        yield from path.chunks
        return
    place = Place(name_of(path))
    note_read(path)
    try:
        with ExitStack() as stack:
            is_piped = str(path) == "-"
            stream = _standard_input() if is_piped else stack.enter_context(Path(path).open("rb"))
            head, chunks = _peek(iter(lambda: stream.read1(_CHUNK), b""), MARKS)
            module = next((m for mark, m in MARKS.items() if head.startswith(mark)), None)
            yield from unpack(chunks, module, place) if module else chunks
    except FileNotFoundError:
        raise InputError("no such file", place) from None
    except OSError as error:
        if os.path.isdir(path):  # noqa: PTH112
            raise InputError("this is a folder, not a file", place) from None
        raise InputError(f"cannot be read: {error.strerror or error}", place) from None


def read_verbatim(path: str | Path, encoding: str | None = None) -> tuple[str, str]:
    """A file's text with nothing changed, and the encoding that turns it into the same bytes."""
    return decode_verbatim(b"".join(read_chunks(path)), name_of(path), encoding)


def decode_verbatim(data: bytes, name: str, encoding: str | None) -> tuple[str, str]:
    encoding = encoding or declared_encoding(data)
    deque(_decode_blocks([data], name, encoding), 0)  # for its errors, which name the line
    encoding = _choose_encoding(data, encoding, name).removesuffix("-sig")
    return data.decode(encoding), encoding


def declared_encoding(data: bytes) -> str | None:
    """What an XML declaration, a PO header or an HTML page says."""
    match = _DECLARED_ENCODING.search(data, 0, _CHUNK)
    declared = match[match.lastindex or 0].decode() if match else None
    # A declaration that can be read as ASCII is not in UTF-16, and CHARSET is gettext's blank.
    return None if declared and declared.upper() in ("UTF-16", "CHARSET") else declared


def decode_lines(chunks: Iterable[bytes], name: str, encoding: str | None = None) -> Iterator[str]:
    """Yield the lines of the file `name`. A byte-order mark outranks `encoding`."""
    return itertools.chain.from_iterable(_decode_blocks(chunks, name, encoding))


def _decode_blocks(chunks: Iterable[bytes], name: str, encoding: str | None) -> Iterator[list[str]]:
    for block in _blocks_with_faults(chunks, name, encoding):
        lines: list[str] = []
        for line in block:
            if isinstance(line, InputError):
                yield lines
                raise line
            lines.append(line)
        yield lines


def _blocks_with_faults(
    chunks: Iterable[bytes], name: str, encoding: str | None
) -> Iterator[list[str | InputError]]:
    head, chunks = _peek(iter(chunks), _BYTE_ORDER_MARKS)
    encoding = _choose_encoding(head, encoding, name)
    wrong_byte = f"this is not {encoding} text; name its encoding with --encoding, such as cp1252"

    def checked(line: str, number: int) -> str | InputError:
        if _BAD_BYTE in line:
            return InputError(wrong_byte, Place(name, number))
        if "\0" in line:
            cause = "this is not text; if it is UTF-16, say so with --encoding"
            return InputError(cause, Place(name, number))
        # Files that were joined end to end have byte-order marks further down.
        return unicodedata.normalize("NFC", line.lstrip("\ufeff"))

    done = 0
    try:
        for block in _cut_lines(_decode(chunks, encoding)):
            yield [checked(line, number) for number, line in enumerate(block, done + 1)]
            done += len(block)
    except UnicodeError:  # from a codec that takes no handler
        raise InputError(wrong_byte, Place(name, done + 1)) from None
    except OverflowError:
        cause = f"the line is longer than {LONGEST_LINE:,} characters"
        raise InputError(cause, Place(name, done + 1)) from None


def _standard_input() -> Any:
    if sys.stdin is None:
        raise OSError("it is closed")
    # Notebooks and tests put streams there that have text but no bytes.
    return getattr(sys.stdin, "buffer", None) or io.BytesIO(sys.stdin.read().encode())


def _peek(chunks: Iterator[bytes], marks: Iterable[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The first bytes, and all the chunks. Waits only while a mark may be half read."""
    head = b""
    for chunk in chunks:
        head += chunk
        if not any(mark.startswith(head) for mark in marks):
            return head, itertools.chain([head], chunks)
    return head, iter([head])


def _choose_encoding(head: bytes, given: str | None, name: str) -> str:
    if given:
        try:
            "a".encode(given)
        except (LookupError, ValueError):
            raise InputError(f"unknown encoding {given!r}", Place(name)) from None
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    # One --encoding serves all the files of a command, and some of those may be UTF-8.
    if given and _is_surely_utf8(head, codecs.lookup(given).name.startswith(("utf-16", "utf-32"))):
        return "utf-8"
    if given and codecs.lookup(given).name != "utf-16":
        return given
    # Without a mark, UTF-16 shows in the zero halves of its spaces, digits and line ends.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if given or (max(even, odd) > 4 * min(even, odd) and 20 * max(even, odd) > len(head)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _is_surely_utf8(head: bytes, against_wide: bool) -> bool:
    """Other encodings hardly ever form its sequences, and wide ones have zeros in a line end."""
    try:
        text = codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeError:
        return False
    return "\0" not in text and ("\n" in text if against_wide else not text.isascii())


def _decode(chunks: Iterable[bytes], encoding: str) -> Iterator[str]:
    """A byte that does not fit gives `_BAD_BYTE`, so that its line can be named."""
    decoder = codecs.getincrementaldecoder(encoding)(_MARKING)
    yield from map(decoder.decode, chunks)
    yield decoder.decode(b"", final=True)


def _cut_lines(pieces: Iterable[str]) -> Iterator[list[str]]:
    """Cut at LF or CRLF. A lone CR ends a line in a file with no LF, and is otherwise a space."""
    waiting: list[str] = []
    size = 0
    has_line_feed = False
    for piece in pieces:
        *ended, rest = piece.split("\n")
        if ended:
            ended[0] = "".join([*waiting, ended[0]])
            waiting, size, has_line_feed = [], 0, True
            yield [line.rstrip("\r").replace("\r", " ") for line in ended]
        waiting.append(rest)
        size += len(rest)
        if size > LONGEST_LINE:
            raise OverflowError
    last = "".join(waiting)
    if last.lstrip("\ufeff"):
        lines = last.removesuffix("\r").split("\r")
        yield [" ".join(lines)] if has_line_feed else lines
