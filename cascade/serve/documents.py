"""A file that a client has sent. The browser keeps the file and the work; the server only reads."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from functools import partial

from cascade.formats.detection.sniffing import kind_of_head
from cascade.formats.messages.catalogue import Change
from cascade.formats.opening import parsed, raw_file
from cascade.formats.table import PO
from cascade.serve.live_model import LiveModel
from cascade.support.errors import InputError, Place
from cascade.translate.entries import assess_units
from cascade.translate.pipeline import Pipeline
from cascade.translate.tally import each_or_fault
from cascade.translate.translation import Assessment

_EDGES = re.compile(r"(\n*).*?(\n*)", re.DOTALL)


class Document:
    def __init__(self, data: bytes, name: str, encoding: str | None, model: LiveModel) -> None:
        self.name, self.model, self.size = name, model, len(data)
        self.digest = hashlib.sha256(data).hexdigest()[:32]
        self.format, own = kind_of_head(data, name), model.pipeline.model
        gap = " " * own.source_text.verbatim_text
        self.file = parsed(
            raw_file(name, self.format, encoding, own.languages, gap, data), self.format
        )
        self.catalogue, self.units = self.file.catalogue, self.file.catalogue.units
        if all(unit.state == "locked" for unit in self.units):
            raise InputError("there is nothing to translate in this file", Place(name))

    @property
    def marks_drafts(self) -> bool:
        """Such a file has a target beside each source, which may also be empty."""
        return self.format.family == "catalogue"

    def assessed(self, numbers: Sequence[int], pipeline: Pipeline) -> list[tuple[Assessment, str]]:
        """Each translation, and why it could not be written as it is, if there is a reason."""
        results = each_or_fault(
            partial(assess_units, pipeline, True), [self.units[n] for n in numbers]
        )
        return [
            (Assessment("", (), 0.0), result.cause)
            if isinstance(result, InputError)
            else (result[0], result[1] or self.fault(number, result[0].text))
            for number, result in zip(numbers, results, strict=True)
        ]

    def fitted(self, number: int, text: str) -> str:
        """With the line breaks that gettext demands at its edges, which nobody can see to type."""
        edges = _EDGES.fullmatch(self.units[number].source) if self.format == PO and text else None
        return edges[1] + text.strip("\n") + edges[2] if edges else text

    def fault(self, number: int, text: str) -> str:
        """Return why the file cannot take the text, if it cannot."""
        try:
            self.file.encoded(text)
        except InputError as error:
            return error.cause
        return self.catalogue.fault(number, text) or ""

    def unsettled(self, shown: Mapping[int, Change]) -> set[int]:
        """Return the entries that have a form which is not reviewed."""
        return {self.units[number].entry for number, own in shown.items() if not own.is_reviewed}

    def written(self, shown: Mapping[int, Change]) -> bytes:
        """Return the file with these texts. An entry is reviewed only if all its forms are."""
        units, changes, unsettled = self.units, {}, self.unsettled(shown)
        changed = {
            units[number].entry for number, own in shown.items() if self._differs(number, own)
        }
        for number, own in shown.items():
            if units[number].entry in changed and (own.text or self.marks_drafts):
                is_reviewed = units[number].entry not in unsettled
                changes[number] = own._replace(
                    text=self.fitted(number, own.text), is_reviewed=is_reviewed
                )
        for number, own in changes.items():
            if own.text and (fault := self.fault(number, own.text)):
                raise InputError(
                    f"this cannot be written, since {fault}", Place(self.name, units[number].line)
                )
        return self.file.written(changes, self.file.raw.languages)

    def _differs(self, number: int, change: Change) -> bool:
        unit = self.units[number]
        return (change.text, change.is_reviewed) != (unit.target, unit.state == "reviewed")
