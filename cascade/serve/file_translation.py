"""LibreTranslate's routes for files: one translates an upload, and the other hands it out."""

import secrets
import threading
import time
from collections import OrderedDict
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple
from urllib.parse import quote

from starlette.responses import Response

from cascade.formats.table import TRANSLATABLE, suffixes_of
from cascade.serve.calls import Call, invalid
from cascade.serve.detection import model_for
from cascade.serve.documents import Document
from cascade.serve.languages import AUTO, chosen
from cascade.serve.limits import FILE_BYTES, REQUESTS_IN_A_FILE, RefusalError
from cascade.serve.live_model import LiveModel
from cascade.translate.filling import Filler
from cascade.translate.tally import Tally

SUFFIXES = sorted(
    {".ts", ".txt", *(s for each in TRANSLATABLE.values() for s in suffixes_of(each))}
)
KEPT_SECONDS, KEPT_BYTES, KEPT_FILES = 1800, 5 * FILE_BYTES, 1000
_SAMPLE = 200  # So many texts tell a file's language.


class _Kept(NamedTuple):
    name: str
    data: bytes
    until: float


class FileTranslation:
    """Keeps each result in memory for half an hour, under a name that nobody can guess."""

    def __init__(self, models: Sequence[LiveModel]) -> None:
        self._models, self._kept, self._turn = models, OrderedDict[str, _Kept](), threading.Lock()

    def translate(self, call: Call) -> dict[str, str]:
        if not (upload := call.values.get("file")) or not isinstance(upload, tuple):
            raise invalid("missing file parameter")
        source, target, (name, data) = call.text("source"), call.text("target"), upload
        name = PurePath(name.replace("\\", "/")).name
        model = self._models[0] if source == AUTO else chosen(self._models, source, target)
        document = Document(data, name, None, model)
        texts = [unit.source for unit in document.units if unit.state == "empty"]
        if (size := sum(map(len, texts))) > (most := REQUESTS_IN_A_FILE * call.limits.characters):
            raise invalid(f"the file's text ({size}) exceeds the limit ({most})")
        if source != AUTO:
            data = _filled(document)
        elif found := model_for(self._models, texts[:_SAMPLE], target)[0]:
            data = _filled(Document(data, name, None, found))
        return {"translatedFileUrl": f"{call.address}download_file/{self._keep(name, data)}"}

    def _keep(self, name: str, data: bytes) -> str:
        key, now = secrets.token_hex(16) + PurePath(quote(name, safe="")).suffix, time.monotonic()
        with self._turn:
            kept = self._kept
            kept[key] = _Kept(name, data, now + KEPT_SECONDS)
            while len(kept) > 1 and (
                len(kept) > KEPT_FILES
                or next(iter(kept.values())).until < now
                or sum(len(each.data) for each in kept.values()) > KEPT_BYTES
            ):
                kept.popitem(last=False)
        return key

    def download(self, call: Call) -> Response:
        kept = self._kept.get(call.text("key"))
        if kept is None or kept.until < time.monotonic():
            raise RefusalError(404, "there is no such file, or no longer; translate it again")
        disposition = f"attachment; filename*=UTF-8''{quote(kept.name, safe='')}"
        return Response(
            kept.data, 200, {"Content-Disposition": disposition}, "application/octet-stream"
        )


def _filled(document: Document) -> bytes:
    filler = Filler(document.model.pipeline, jobs=1, tally=Tally(keeps_going=True))
    return filler.filled(document.file, document.name).data
