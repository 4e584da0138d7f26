"""Tells what a file or a pipe holds before it is read as lines of text."""

import itertools
import re
from contextlib import closing
from pathlib import Path

from cascade.formats.detection.kinds import HEAD, kind_of_data
from cascade.formats.streams.foreign import foreign_kind, head_text, is_zip, refusal
from cascade.formats.streams.reading import Begun, name_of, read_chunks, suffix_of
from cascade.formats.table import MARKDOWN, MO, TRANSLATABLE, WORKBOOK, Format
from cascade.support.errors import InputError, Place
from cascade.support.expressions import expression
from cascade.support.system.streams import input_arrives

_GRACE = 0.1  # Seconds to wait for what follows lines that may be text or a file's opening.
_SURELY_OPENS = expression(r"\s*+<\?xml\s[^>]*+>(?:\s++|<[!?][^>]*+>)*+(?:<[^>]*+)?\Z")
_MAY_OPEN = expression(
    r"(?:\s++|#[^\n]*+|<[!?][^>]*+>|/\*.*?\*/)*+(?:msgid|msgctxt|<!--.*|<[\w:]+\s[^>]*|[\[{]|---)?\s*\Z",
    re.DOTALL,
)


def is_pipe(path: str | Path) -> bool:
    return str(path) == "-" or (Path(path).exists() and not Path(path).is_file())


def peek(path: str | Path) -> tuple[bytes, str | Path]:
    """The beginning, and the path to read the whole from, even if it is that of a pipe."""
    chunks = read_chunks(path)
    if not is_pipe(path):
        with closing(chunks):
            head = next(chunks, b"")
            return head + b"".join(chunks) if is_zip(head) else head, path
    head = b""
    for chunk in chunks:
        head += chunk
        if not is_zip(head) and (len(head) >= HEAD or not _is_worth_waiting(head, path)):
            break
    return head, Begun(path, itertools.chain([head], chunks))


def _is_worth_waiting(head: bytes, path: str | Path) -> bool:
    text = head_text(head)
    if "\n" not in text or _SURELY_OPENS.match(text):
        return True
    if str(path) != "-" or not _MAY_OPEN.match(text):
        return False
    return input_arrives(_GRACE)


def kind_to_translate(path: str | Path, name: str | None = None) -> tuple[Format, str | Path]:
    """Return the format that is named or found, and the path to read from. Others are refused."""
    if name is None:
        head, path = peek(path)
        return kind_of_head(head, path), path
    if name not in TRANSLATABLE:
        raise InputError(f"there is no format {name!r}; there are {', '.join(TRANSLATABLE)}")
    return TRANSLATABLE[name], path


def kind_of_head(head: bytes, path: str | Path) -> Format:
    """Return the translatable format of the file that begins so."""
    kind = kind_of_data(head, path)
    if kind.family == "memory" or kind == WORKBOOK:
        advice = "its .po file" if kind == MO else "text, a PO file or an XLIFF file"
        cause = f"this is {kind.title}, which is for `cascade train`"
        raise InputError(f"{cause}; translate {advice}", Place(name_of(path)))
    if not kind.reader:
        advice = "convert it to PO or XLIFF, or take its lines for prose with --format text"
        raise refusal(kind, name_of(path), advice)
    return kind


def plain_text(path: str | Path) -> str | Path:
    """The path to read from, unless the file is structured."""
    head, path = peek(path)
    if (kind := foreign_kind(head, suffix_of(path))) == WORKBOOK:
        raise InputError(f"expected lines of text, but this is {kind.title}", Place(name_of(path)))
    if kind and kind != MARKDOWN:
        raise refusal(kind, name_of(path), "give plain text, or convert it to PO, XLIFF or TSV")
    return path


def is_workbook(path: str | Path) -> bool:
    return not is_pipe(path) and foreign_kind(peek(path)[0], suffix_of(path)) == WORKBOOK
