"""The routes under `/api`: doubts, completion and explanations for a text."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from cascade.explanations.explaining import explain_request
from cascade.serve.calls import Call
from cascade.serve.languages import chosen, is_right_to_left, name_of_language
from cascade.serve.live_model import LiveModel
from cascade.translate.request import Request
from cascade.translate.tally import TITLES
from cascade.translate.translation import as_json


class Api:
    def __init__(self, models: Sequence[LiveModel]) -> None:
        self._models = models

    def status(self, call: Call) -> dict[str, Any]:
        models = list(map(described, self._models))
        return {"models": models, "doubts": TITLES, "batch": call.limits.texts}

    def assess(self, call: Call) -> object:
        requests = [Request(q, wants_confidence=True, is_message=True) for q in call.texts("q")]
        found = list(map(as_json, model_of(call, self._models).pipeline.assess(requests)))
        return found if isinstance(call.values["q"], list) else found[0]

    def complete(self, call: Call) -> dict[str, Any]:
        request = replace(_request(call), prefix=call.text("prefix", ""))
        return {"text": model_of(call, self._models).pipeline.assess([request])[0].text}

    def explain(self, call: Call) -> dict[str, Any]:
        pipeline, want = model_of(call, self._models).pipeline, call.text("want", "").strip()
        found = explain_request(pipeline, _request(call), want or None)
        advice, line = found.hint or (None, None)
        return {"text": found.translation, "report": str(found), "advice": advice, "line": line}


def _request(call: Call) -> Request:
    return Request(call.text("q"), is_message=True)


def model_of(call: Call, models: Sequence[LiveModel]) -> LiveModel:
    return chosen(models, call.text("source", ""), call.text("target", ""))


def described(model: LiveModel) -> dict[str, Any]:
    codes = model.source, model.target
    return {
        "source": model.source,
        "target": model.target,
        "names": list(map(name_of_language, codes)),
        "rtl": list(map(is_right_to_left, codes)),
        "revision": model.revision,
        "faults": model.faults,
    }
