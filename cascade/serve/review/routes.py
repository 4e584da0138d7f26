"""The routes under `/page`. The page says in each call what the user has done to the file."""

import re
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from cascade.formats.drafts import UNTRANSLATED, Draft, report_text
from cascade.formats.language_paths import in_language
from cascade.formats.messages.catalogue import Change, Unit, note_on
from cascade.formats.pairs import is_same_language
from cascade.model.correction import entry_of
from cascade.serve.api import described, model_of
from cascade.serve.calls import Call, checked_text, invalid
from cascade.serve.documents import Document
from cascade.serve.languages import UNKNOWN, fitting
from cascade.serve.live_model import LiveModel
from cascade.serve.mends import KINDS, term_line
from cascade.serve.review import welcome
from cascade.serve.review.details import details_of
from cascade.serve.review.open_files import OpenFile, OpenFiles
from cascade.serve.review.previewing import preview_of_rule, preview_of_term
from cascade.serve.review.why import explained, in_plain_words, mend_of
from cascade.support.errors import InputError
from cascade.translate.checking import warnings_on
from cascade.translate.filling import remark_on
from cascade.translate.request import request_for_unit
from cascade.translate.translation import as_json

_OF_THE_COMMAND = re.compile(r"[;,] (?:or )?[^;,]*(?: --[a-z]|`cascade ).*")


def for_the_page(answer: Callable[[Call], object]) -> Callable[[Call], object]:
    """Return a route whose errors give no advice that needs a command line."""

    def reworded(call: Call) -> object:
        try:
            return answer(call)
        except InputError as error:
            advice = "; enter its encoding, such as cp1252, and open it again"
            cause = _OF_THE_COMMAND.sub(advice * ("--encoding" in error.cause), error.cause)
            raise InputError(cause, error.place) from None

    return reworded


class Review:
    def __init__(self, models: Sequence[LiveModel]) -> None:
        self._models, self._files = models, OpenFiles()

    def about(self, call: Call) -> dict[str, Any]:
        return welcome.about(model_of(call, self._models))

    def sample(self, call: Call) -> bytes:
        return welcome.sample_file(model_of(call, self._models))

    def open(self, call: Call) -> dict[str, Any]:
        """Unless the call names a model, the file's own languages choose it."""
        name, encoding = call.text("name"), call.text("encoding", "") or None
        models = fitting(self._models, call.text("source", ""), call.text("target", ""))
        document = Document(
            call.data, name, encoding, models[0] if models else model_of(call, self._models)
        )
        theirs = document.catalogue.languages
        if (better := fitting(models, *theirs[:2])) and document.model not in better:
            document = Document(call.data, name, encoding, better[0])
        model = document.model
        key = f"{document.digest}-{self._models.index(model)}-{document.format.name}-{encoding}"
        file = self._files.open(key, document)
        fields = "source", "target", "state", "context", "form", "entry"
        return {
            "id": key,
            "digest": document.digest,
            "model": described(model),
            "revision": file.revision,
            "now": time.time_ns() // 10**6,
            "marks_drafts": document.marks_drafts,
            "needs_report": document.format.is_monolingual,
            "saved_name": _saved_name(document),
            "warnings": [
                f"The file's language is {there}, but the model's is {here}."
                for there, here in zip(theirs, (model.source, model.target), strict=False)
                if here != UNKNOWN and not is_same_language(there, here)
            ],
            "units": [{name: getattr(unit, name) for name in fields} for unit in document.units],
        }

    def _file(self, call: Call) -> OpenFile:
        file = self._files.find(call.text("id"))
        return file._replace(reopened=frozenset(map(file.number, _listed(call, "reopened"))))

    def _unit(self, call: Call) -> tuple[OpenFile, int, Unit]:
        file = self._file(call)
        return file, (number := file.number(call.values.get("number"))), file.document.units[number]

    def state(self, call: Call) -> dict[str, Any]:
        file = self._file(call)
        return {"revision": file.revision, "faults": file.document.model.faults}

    def translate(self, call: Call) -> dict[str, Any]:
        file, numbers = self._file(call), _listed(call, "numbers")
        call.check_batch(len(numbers))
        found = file.document.assessed(list(map(file.number, numbers)), file.pipeline)
        lines = [as_json(a) | {"fault": fault, "remark": remark_on(a)} for a, fault in found]
        return {"lines": lines}

    def typing(self, call: Call) -> dict[str, Any]:
        """Return how a typed text could go on, and what is wrong with it as it is."""
        (file, number, unit), text = self._unit(call), call.text("text", "")
        request = replace(request_for_unit(unit), prefix=text)
        return {"offer": file.pipeline.assess([request])[0].text, **_checked(file, number, text)}

    def details(self, call: Call) -> dict[str, Any]:
        file, number, _ = self._unit(call)
        return details_of(file.document, number, file.pipeline)

    def confirm(self, call: Call) -> dict[str, Any]:
        """Make the model forget a row's `withdrawn` texts, and learn its `text` if it has one.

        The call may be repeated. It takes back only what was learned `since` the work began.
        """
        file, number, unit = self._unit(call)
        document, note = file.document, ""
        text = document.fitted(number, call.text("text", ""))
        old = (
            document.fitted(number, checked_text(each, "text"))
            for each in _listed(call, "withdrawn")
        )
        document.model.forget([unit.pair(each) for each in old], call.count("since") * 10**6)
        checks = _checked(file, number, text)
        is_refused = checks["fault"] or (checks["warnings"] and not call.values.get("insist"))
        if text and not is_refused:
            try:
                document.model.teach([unit.pair(text)])
            except InputError as error:
                cause = _OF_THE_COMMAND.sub("", str(error))
                note = f"The model cannot learn this: {cause}"
        return {
            "text": text,
            "is_refused": bool(is_refused),
            "note": note,
            "revision": file.revision,
            **checks,
        }

    def unlearned(self, call: Call) -> dict[str, Any]:
        """Return the numbers of those `texts` that are not among the model's corrections."""
        file = self._file(call)
        units, corrections = file.document.units, file.document.model.pipeline.corrections
        known = {(entry_of(each), each[1]) for each in corrections}
        pairs = {number: units[number].pair(text) for number, text in _texts(call, file)}
        return {"numbers": [n for n, own in pairs.items() if (entry_of(own), own[1]) not in known]}

    def check(self, call: Call) -> dict[str, Any]:
        file = self._file(call)
        return {"checks": [_checked(file, number, text) for number, text in _texts(call, file)]}

    def lacking(self, call: Call) -> dict[str, Any]:
        """Count the file's reviewed entries that the model lacks. With `keep`, it learns them."""
        file = self._file(call)
        entries = file.memory.lacking(file.reopened)
        if call.values.get("keep"):
            file.document.model.teach(entries)
        return {"count": len(entries)}

    def why(self, call: Call) -> dict[str, Any]:
        file, _, unit = self._unit(call)
        return in_plain_words(explained(unit, call.text("text", ""), file.pipeline))

    def mend(self, call: Call) -> dict[str, Any]:
        """Preview a `term`, or the rule that gives a row its `text`. With `apply`, add it.

        A client never writes a rule itself, since a grammar can name files of this machine.
        """
        file, _, unit = self._unit(call)
        pipeline, term = (
            file.pipeline,
            [checked_text(each, "term") for each in _listed(call, "term")],
        )
        if term and len(term) != 2:
            raise invalid("a term has a source and a target")
        line = term_line(*term) if term else mend_of(explained(unit, call.text("text"), pipeline))
        if not line or call.text("line", line) != line:
            raise InputError("the model has changed since; ask again")
        if call.values.get("apply"):
            file.document.model.mend("term" if term else "rule", line, is_wanted=True)
            return {"revision": file.revision}
        units = [file.document.units[file.number(each)] for each in _listed(call, "open")]
        return (
            preview_of_term((term[0], term[1]), units, pipeline)
            if term
            else preview_of_rule(line, units, pipeline)
        )

    def mends(self, call: Call) -> dict[str, Any]:
        """List the rules and terms of the page, after taking the one to `remove` back."""
        model = model_of(call, self._models)
        for kind in KINDS if call.values.get("remove") else ():
            if (line := call.text("remove")) in model.mends.lines(kind):
                model.mend(kind, line, is_wanted=False)
        files = model.mends.files
        return {
            kind: {"file": str(files[kind]), "lines": model.mends.lines(kind)} for kind in KINDS
        }

    def download(self, call: Call) -> bytes:
        """The file holds just what the page sends, which is what its rows show."""
        file = self._file(call)
        return file.document.written(_shown(call, file))

    def report(self, call: Call) -> bytes:
        file, rows = self._file(call), []
        name, shown = _saved_name(file.document), _shown(call, file)
        unsettled = file.document.unsettled(shown)
        for number, (text, _, remark, is_typed) in shown.items():
            if (unit := file.document.units[number]).entry in unsettled:
                doubts = (
                    (note_on([shown[number]]) if is_typed else remark) if text else UNTRANSLATED
                )
                rows.append(
                    Draft(
                        name, str(unit.line), unit.context, doubts, unit.source, text or unit.source
                    )
                )
        return report_text(rows).encode()


def _checked(file: OpenFile, number: int, text: str) -> dict[str, Any]:
    """A `fault` keeps a text out of the file, while the user may insist against `warnings`."""
    document, text = file.document, file.document.fitted(number, text)
    if not text.strip():
        return {"fault": "It has nothing but spaces." * bool(text), "warnings": []}
    fault = document.fault(number, text)
    warnings = warnings_on(document.units[number], text, document.model.pipeline)
    return {"fault": fault and f"The file cannot take this, since {fault}.", "warnings": warnings}


def _listed(call: Call, name: str) -> list[Any]:
    if not isinstance(values := call.values.get(name, []), list):
        raise invalid(f"{name} must be a list")
    return values


def _texts(call: Call, file: OpenFile) -> list[tuple[int, str]]:
    rows = _listed(call, "texts")
    if any(type(row) is not list or len(row) != 2 for row in rows):
        raise invalid("each of the texts is a number and a text")
    return [(file.number(number), checked_text(text, "text")) for number, text in rows]


def _shown(call: Call, file: OpenFile) -> dict[int, Change]:
    rows = _listed(call, "rows")
    if any(type(row) is not list or len(row) != 4 for row in rows):
        raise invalid("each row has a number, a text, whether it is confirmed, and a remark")
    return {
        file.number(number): Change(
            checked_text(text, "text"),
            bool(is_confirmed),
            checked_text(remark or "", "remark"),
            is_typed=remark is None,
        )
        for number, text, is_confirmed, remark in rows
    }


def _saved_name(document: Document) -> str:
    name, target = PurePath(document.name), document.model.target
    return str(
        in_language(name, target) if document.format.is_monolingual and target != UNKNOWN else name
    )
