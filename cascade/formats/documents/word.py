"""A Word document (`.docx`): its body, headers, footers, notes and images' descriptions."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator

from cascade.formats.documents.document import Document
from cascade.formats.documents.word_paragraphs import WordPart
from cascade.formats.messages.catalogue import RawFile
from cascade.formats.passages.passage import Passage
from cascade.formats.streams.reading import decode_verbatim
from cascade.support.errors import InputError, Place

LARGEST_TEXT, LARGEST_UNPACKED = 100_000_000, 1 << 30  # bytes
_PROSE_PART = re.compile(r"word/(document|header|footer|footnotes|endnotes)\d*\.xml")
_BETWEEN = "\0"  # The parts are one text with this between them, since no XML can hold it.


def read(raw: RawFile) -> "WordDocument":
    place = Place(raw.name)
    try:
        with zipfile.ZipFile(io.BytesIO(raw.data)) as archive:
            members = archive.infolist()
            prose = [each for each in members if _PROSE_PART.fullmatch(each.filename)]
            for own, most in (prose, LARGEST_TEXT), (members, LARGEST_UNPACKED):
                if sum(each.file_size for each in own) > most:
                    raise InputError(f"this unpacks to more than {most:,} bytes; split it", place)
            data = {each.filename: archive.read(each) for each in members}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OSError):
        cause = "this is no Word document, or is damaged or cut short; save it again as .docx"
        raise InputError(cause, place) from None
    names = sorted(each.filename for each in prose)
    if not any(name.startswith("word/document") for name in names):
        raise InputError("this archive lacks word/document.xml; save it again as .docx", place)
    texts = {name: decode_verbatim(data[name], f"{raw.name}[{name}]", None) for name in names}
    return WordDocument(raw, members, data, texts)


class WordDocument(Document):
    """Its units count paragraphs in the place of lines. `texts` have their encodings."""

    may_grow = False  # A paragraph refers to the links, images and notes of its own archive.

    def __init__(
        self,
        raw: RawFile,
        members: list[zipfile.ZipInfo],
        data: dict[str, bytes],
        texts: dict[str, tuple[str, str]],
    ) -> None:
        self._members, self._data, self._texts = members, data, texts
        raw = raw._replace(text=_BETWEEN.join(text for text, _ in texts.values()))
        super().__init__(raw, self._passages(raw))

    def _passages(self, raw: RawFile) -> Iterator[Passage]:
        base = 0
        for name, (text, _) in self._texts.items():
            yield from WordPart(raw._replace(name=f"{raw.name}[{name}]"), text, base).passages()
            base += len(text) + len(_BETWEEN)

    def line_of(self, passage: Passage, number: int) -> int:
        return number + 1

    def packed(self, text: str) -> bytes:
        if text == self.raw.text:
            return self.raw.data
        parts = zip(self._texts.items(), text.split(_BETWEEN), strict=True)
        data = self._data | {name: new.encode(encoding) for (name, (_, encoding)), new in parts}
        with zipfile.ZipFile(result := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for name, time in {each.filename: each.date_time for each in self._members}.items():
                archive.writestr(zipfile.ZipInfo(name, time), data[name], zipfile.ZIP_DEFLATED)
        return result.getvalue()
