"""The routes of LibreTranslate's protocol, with its parameters, answers and errors."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from cascade.serve.calls import Call
from cascade.serve.detection import detected, model_for
from cascade.serve.file_translation import SUFFIXES
from cascade.serve.html_text import translated_html
from cascade.serve.languages import AUTO, chosen, codes_for, fitting, name_of_language
from cascade.serve.limits import MOST_ALTERNATIVES
from cascade.serve.live_model import LiveModel
from cascade.support.errors import InputError
from cascade.translate.entries import lost_placeholders
from cascade.translate.markers.unmasking import translations_of


class LibreTranslate:
    def __init__(self, models: Sequence[LiveModel], needs_key: bool) -> None:
        self._models, self._needs_key = models, needs_key

    def languages(self, call: Call) -> list[dict[str, Any]]:
        """Clients take the listed codes for all that there are, so targets are listed too."""
        targets: dict[str, set[str]] = {}
        for model in self._models:
            for code in (*codes_for(model.source), *codes_for(model.target)):
                targets.setdefault(code, {code})
            for code in codes_for(model.source):
                targets[code].update(codes_for(model.target))
        return [{**_named(code), "targets": sorted(own)} for code, own in targets.items()]

    def settings(self, call: Call) -> dict[str, Any]:
        first = self._models[0]
        return {
            "apiKeys": self._needs_key,
            "keyRequired": self._needs_key,
            "charLimit": call.limits.characters,
            "frontendTimeout": 500,
            "suggestions": True,
            "filesTranslation": True,
            "supportedFilesFormat": SUFFIXES,
            "language": {"source": _named(first.source), "target": _named(first.target)},
        }

    def detect(self, call: Call) -> list[dict[str, Any]]:
        found: dict[str, float] = {}
        for model, confidence in detected(self._models, call.texts("q")):
            found.setdefault(model.source, confidence)
        return [{"confidence": share, "language": code} for code, share in found.items()]

    def translate(self, call: Call) -> dict[str, Any]:
        texts, source, target = call.texts("q"), call.text("source"), call.text("target")
        form, count = call.text("format", "text"), call.count("alternatives")
        if form not in ("text", "html"):
            raise InputError(f"{form} format is not supported")
        others: list[list[str]] = [[] for _ in texts]
        answer: dict[str, list[Any]] = {"translatedText": texts}
        model = None
        if source == AUTO:
            model, language, confidence = model_for(self._models, texts, target)
            found = {"confidence": confidence, "language": language}
            answer["detectedLanguage"] = [found] * len(texts)
        elif not self._gives_back(call, texts, source, target):
            model = chosen(self._models, source, target)
        if model and form == "html":
            translate = partial(_translated, model)
            answer["translatedText"] = [translated_html(text, translate) for text in texts]
        elif model:
            answer["translatedText"] = best = _translated(model, texts)
            if count:
                others = [_others(model, *p, count) for p in zip(texts, best, strict=True)]
        if count:
            answer["alternatives"] = others
        is_batch = isinstance(call.values["q"], list)
        return answer if is_batch else {name: values[0] for name, values in answer.items()}

    def _gives_back(self, call: Call, texts: list[str], source: str, target: str) -> bool:
        """Weblate takes a server only if it translates "test" from English to German."""
        if fitting(self._models, source, target):
            return False
        is_known = any(source in (*codes_for(m.source), *codes_for(m.target)) for m in self._models)
        is_probe = call.agent.startswith("Weblate") and texts == ["test"]
        return is_probe or (is_known and source == target)

    def suggest(self, call: Call) -> dict[str, Any]:
        pair = call.text("q"), call.text("s")
        if not call.values.get("insist") and (lost := lost_placeholders(*pair)):
            raise InputError(
                f"the suggestion lacks {', '.join(lost)}; send insist if that is right"
            )
        chosen(self._models, call.text("source"), call.text("target")).teach([pair])
        return {"success": True}


def _named(code: str) -> dict[str, str]:
    return {"code": code, "name": name_of_language(code)}


def _translated(model: LiveModel, texts: Sequence[str]) -> list[str]:
    return [found[0] for found in translations_of(model.pipeline, texts)]


def _others(model: LiveModel, text: str, best: str, count: int) -> list[str]:
    count = min(count, MOST_ALTERNATIVES)
    (found,) = translations_of(model.pipeline, [text], count + 1)
    return [other for other in found if other != best][:count]
