"""A file under review. The browser keeps the file and the work; the server only reads it."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import groupby

from cascade.formats.detection.sniffing import kind_of_head
from cascade.formats.messages.catalogue import Change
from cascade.formats.opening import parsed, raw_file
from cascade.formats.pairs import Message
from cascade.formats.table import PO
from cascade.serve.live_model import LiveModel
from cascade.support.errors import InputError, Place
from cascade.translate.entries import assess_units
from cascade.translate.filling import remark_on
from cascade.translate.tally import each_or_fault
from cascade.translate.translation import Assessment

_EDGES = re.compile(r"(\n*).*?(\n*)", re.DOTALL)


class Document:
    def __init__(self, data: bytes, name: str, encoding: str | None, model: LiveModel) -> None:
        self.name, self.model, self.size = name, model, len(data)
        self.digest = hashlib.sha256(data).hexdigest()[:32]
        kind, own = kind_of_head(data, name), model.pipeline.model
        gap = " " * own.source_text.verbatim_text
        self._file = parsed(raw_file(name, kind, encoding, own.languages, gap, data), kind)
        self.format, self.catalogue, self._languages = kind, self._file.catalogue, own.languages
        self.units = self.catalogue.units
        if all(unit.state == "locked" for unit in self.units):
            raise InputError("there is nothing to translate in this file", Place(name))

    def assessed(self, numbers: Sequence[int], rated: bool) -> list[tuple[Assessment, str]]:
        """Each translation, and why it could not be written as it is, if there is a reason."""
        work = partial(assess_units, self.model.pipeline, rated)
        results = each_or_fault(work, [self.units[number] for number in numbers])
        return [
            (Assessment("", (), 0.0), result.cause)
            if isinstance(result, InputError)
            else (result[0], result[1] or self.catalogue.fault(number, result[0].text) or "")
            for number, result in zip(numbers, results, strict=True)
        ]

    def fitted(self, number: int, text: str) -> str:
        """With the line breaks that gettext demands at its edges, which nobody can see to type."""
        edges = _EDGES.fullmatch(self.units[number].source) if self.format == PO else None
        text = edges[1] + text.strip("\n") + edges[2] if edges else text
        if fault := self.catalogue.fault(number, text) if text.strip() else "it is empty":
            raise InputError(f"this cannot be confirmed, since {fault}", self._place(number))
        self._file.encoded(text, self.units[number].line)
        return text

    def _place(self, number: int) -> Place:
        return Place(self.name, self.units[number].line)

    def pair(self, number: int, text: str) -> Message:
        return self.units[number].pair(text)

    def written(self, confirmed: Mapping[int, str]) -> bytes:
        """An entry is marked as reviewed if all its forms are. The rest are drafts, marked so."""
        changes = self._drafts(confirmed)
        changes |= {n: Change(self.fitted(n, text), True) for n, text in confirmed.items()}
        for _, group in groupby(range(len(self.units)), lambda n: self.units[n].entry):
            own = list(group)
            is_settled = all(
                changes[n].is_reviewed if n in changes else self.units[n].state == "reviewed"
                for n in own
            )
            if not is_settled:
                changes |= {n: changes[n]._replace(is_reviewed=False) for n in own if n in changes}
        return self._file.written(changes, self._languages)

    def _drafts(self, confirmed: Mapping[int, str]) -> dict[int, Change]:
        empty = [n for n, u in enumerate(self.units) if u.state == "empty" and n not in confirmed]
        return {
            number: Change(found.text, remark=remark_on(found))
            for number, (found, fault) in zip(empty, self.assessed(empty, False), strict=True)
            if not fault
        }
