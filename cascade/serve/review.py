"""The routes of our own: doubts, completion and explanations, and the files of the review page."""

import threading
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from cascade.explanations.explaining import explain_request
from cascade.formats.pairs import is_same_language
from cascade.serve.calls import Call, checked_text, invalid
from cascade.serve.documents import Document
from cascade.serve.languages import UNKNOWN, chosen, fitting, is_right_to_left, name_of_language
from cascade.serve.limits import FILE_BYTES, RefusalError
from cascade.serve.live_model import LiveModel
from cascade.support.errors import InputError
from cascade.translate.entries import fault_in_markup
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import Request, request_for_unit
from cascade.translate.tally import TITLES
from cascade.translate.translation import as_json

OPEN_FILES = 16  # Beyond them, or twice the largest file, a page has to send its file again.


class Review:
    def __init__(self, models: Sequence[LiveModel]) -> None:
        self._models = models
        self._documents, self._turn = OrderedDict[str, Document](), threading.Lock()

    def _model(self, call: Call) -> LiveModel:
        return chosen(self._models, call.text("source", ""), call.text("target", ""))

    def status(self, call: Call) -> dict[str, Any]:
        models = list(map(_described, self._models))
        return {"models": models, "doubts": TITLES, "batch": call.limits.texts}

    def _request(self, call: Call) -> tuple[Pipeline, Request]:
        """Ask for a line of an open file, with its context and plural form, or else for `q`."""
        if "id" not in call.values:
            return self._model(call).pipeline, Request(call.text("q"), is_message=True)
        document = self._document(call)
        unit = document.units[_number(call.values.get("number"), document)]
        return document.model.pipeline, request_for_unit(unit)

    def assess(self, call: Call) -> object:
        requests = [Request(q, wants_confidence=True, is_message=True) for q in call.texts("q")]
        found = list(map(as_json, self._model(call).pipeline.assess(requests)))
        return found if isinstance(call.values["q"], list) else found[0]

    def complete(self, call: Call) -> dict[str, Any]:
        pipeline, request = self._request(call)
        return {"text": pipeline.assess([replace(request, prefix=call.text("prefix", ""))])[0].text}

    def explain(self, call: Call) -> dict[str, Any]:
        found = explain_request(*self._request(call), call.text("want", "").strip() or None)
        advice, line = found.hint or (None, None)
        return {"text": found.translation, "report": str(found), "advice": advice, "line": line}

    def open(self, call: Call) -> dict[str, Any]:
        """Unless the call names a model, the file's own languages choose it."""
        name, encoding = call.text("name"), call.text("encoding", "") or None
        models = fitting(self._models, call.text("source", ""), call.text("target", ""))
        document = Document(call.data, name, encoding, models[0] if models else self._model(call))
        theirs = document.catalogue.languages
        if (better := fitting(models, *theirs[:2])) and document.model not in better:
            document = Document(call.data, name, encoding, better[0])
        model = document.model
        key = f"{document.digest}-{self._models.index(model)}"
        self._keep(key, document)
        fields = "source", "target", "state", "context", "form", "line"
        return {
            "id": key,
            "digest": document.digest,
            "model": _described(model),
            "warnings": [
                f"The file's language is {there}, but the model's is {here}."
                for there, here in zip(theirs, (model.source, model.target), strict=False)
                if here != UNKNOWN and not is_same_language(there, here)
            ],
            "units": [{name: getattr(unit, name) for name in fields} for unit in document.units],
        }

    def _keep(self, key: str, document: Document) -> None:
        with self._turn:
            documents = self._documents
            documents[key] = document
            documents.move_to_end(key)
            while len(documents) > OPEN_FILES or (
                sum(each.size for each in documents.values()) > 2 * FILE_BYTES
            ):
                documents.popitem(last=False)

    def _document(self, call: Call) -> Document:
        with self._turn:
            if (key := call.text("id")) not in self._documents:
                raise RefusalError(410, "this file is no longer open; send it again")
            self._documents.move_to_end(key)
            return self._documents[key]

    def translate(self, call: Call) -> dict[str, Any]:
        document, numbers = self._document(call), call.values.get("numbers")
        if not isinstance(numbers, list):
            raise invalid("numbers must be a list")
        call.check_batch(len(numbers))
        revision = document.model.revision
        found = document.assessed([_number(each, document) for each in numbers], rated=True)
        return {
            "revision": revision,
            "lines": [as_json(a) | {"fault": fault} for a, fault in found],
        }

    def confirm(self, call: Call) -> dict[str, Any]:
        """A line that the file can take is confirmed even where the model cannot learn it."""
        document = self._document(call)
        number = _number(call.values.get("number"), document)
        text, source = document.fitted(number, call.text("text", "")), document.units[number].source
        if not call.values.get("insist") and (fault := fault_in_markup(source, text)):
            raise RefusalError(409, fault)
        warning = ""
        try:
            document.model.teach(document.pair(number, text))
        except (InputError, OSError) as error:
            warning = f"Confirmed, but not learned: {error}"
        return {"text": text, "warning": warning, "revision": document.model.revision}

    def download(self, call: Call) -> bytes:
        document, lines = self._document(call), call.values.get("confirmed")
        if not isinstance(lines, list) or any(type(e) is not list or len(e) != 2 for e in lines):
            raise invalid("confirmed must be a list of numbers with their texts")
        return document.written({_number(n, document): checked_text(t, "text") for n, t in lines})


def _number(value: object, document: Document) -> int:
    units = document.units
    if type(value) is not int or not 0 <= value < len(units) or units[value].state == "locked":
        raise invalid("the file has no such line to translate")
    return value


def _described(model: LiveModel) -> dict[str, Any]:
    codes = model.source, model.target
    return {
        "source": model.source,
        "target": model.target,
        "names": list(map(name_of_language, codes)),
        "rtl": list(map(is_right_to_left, codes)),
        "revision": model.revision,
        "faults": model.faults,
    }
