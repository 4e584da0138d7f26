"""Translates what is still untranslated in a PO or XLIFF file."""

import re
from pathlib import Path
from typing import Literal

from cascade.model.translator import Translator
from cascade.support.errors import InputError, Place
from cascade.support.progress import log, track
from cascade.text.gettext import fill_po
from cascade.text.reading import name_of, read_verbatim, suffix_of
from cascade.text.xliff import fill_xliff

Format = Literal["po", "xliff"]

_BY_SUFFIX: dict[str, Format] = {".po": "po", ".pot": "po", ".xlf": "xliff", ".xliff": "xliff"}
# What lies between line breaks and tabs, without the spaces at its ends.
_STRETCH = re.compile(r"(\S(?:[^\n\r\t\v\f]*\S)?)")


def format_of(path: str | Path) -> Format | None:
    return _BY_SUFFIX.get(suffix_of(path))


def fill_file(
    translator: Translator,
    path: str | Path,
    *,
    format: Format | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
) -> bytes:
    """A PO or XLIFF file with its untranslated entries filled and marked for review.

    All else stays as it was, the encoding and the line ends too. `format` defaults to the suffix.
    """
    name, format = name_of(path), format or format_of(path)
    if format not in _BY_SUFFIX.values():
        raise InputError("only PO and XLIFF files can be filled; name the format", Place(name))
    text, encoding = read_verbatim(path, encoding)
    mark = "\ufeff" * text.startswith("\ufeff")

    def translate(messages: list[str]) -> list[str]:
        pieces = [_STRETCH.split(message) for message in messages]
        sources = [stretch for message in pieces for stretch in message[1::2]]
        try:
            done = iter(
                list(
                    track(translator.translate_all(sources, jobs=jobs), "translating", len(sources))
                )
            )
        except InputError as error:
            raise InputError(error.cause, error.place or Place(name)) from None
        return [
            "".join(next(done) if n % 2 else piece for n, piece in enumerate(message))
            for message in pieces
        ]

    if format == "po":
        text, filled = fill_po(text.removeprefix(mark), name, translate)
    else:
        gap = " " * translator._model.source_text.verbatim_text
        text, filled = fill_xliff(text.removeprefix(mark), name, translate, gap)
    try:
        data = (mark + text).encode(encoding, "strict" if format == "po" else "xmlcharrefreplace")
    except UnicodeEncodeError as error:
        cause = f"{encoding} has no {error.object[error.start]!r}; convert the file to UTF-8"
        raise InputError(cause, Place(name)) from None
    log.info(f"filled {filled:,} entries and marked them for review")
    return data
