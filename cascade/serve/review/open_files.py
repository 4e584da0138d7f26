"""The files that pages have open. The server keeps only those that were used last."""

import threading
from collections import OrderedDict
from typing import NamedTuple

from cascade.serve.calls import invalid
from cascade.serve.documents import Document
from cascade.serve.limits import FILE_BYTES, RefusalError
from cascade.serve.review.file_memory import FileMemory
from cascade.translate.pipeline import Pipeline

OPEN_FILES = 16  # Beyond them, or twice the largest file, a page has to send its file again.


class OpenFile(NamedTuple):
    """An open file, with the units that it has as reviewed and that the user has reopened."""

    document: Document
    memory: FileMemory
    reopened: frozenset[int] = frozenset()

    @property
    def pipeline(self) -> Pipeline:
        return self.memory.pipeline(self.reopened)

    @property
    def revision(self) -> str:
        return f"{self.document.model.revision}.{self.memory.is_ready:d}"

    def number(self, value: object) -> int:
        units = self.document.units
        if type(value) is not int or not 0 <= value < len(units) or units[value].state == "locked":
            raise invalid("the file has no such line to translate")
        return value


class OpenFiles:
    def __init__(self) -> None:
        self._files, self._turn = OrderedDict[str, OpenFile](), threading.Lock()

    def open(self, key: str, document: Document) -> OpenFile:
        file = self._files.get(key) or OpenFile(document, FileMemory(document))
        with self._turn:
            files = self._files
            files[key] = file
            files.move_to_end(key)
            while (
                len(files) > OPEN_FILES
                or sum(f.document.size for f in files.values()) > 2 * FILE_BYTES
            ):
                files.popitem(last=False)
        return file

    def find(self, key: str) -> OpenFile:
        with self._turn:
            if key not in self._files:
                raise RefusalError(410, "this file is no longer open; send it again")
            self._files.move_to_end(key)
            return self._files[key]
