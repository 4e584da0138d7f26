"""The routes of LibreTranslate's protocol, with its parameters, answers and errors."""

import re
from collections.abc import Sequence
from typing import Any

from cascade.serve.calls import Call
from cascade.serve.html_text import translated_html
from cascade.serve.languages import AUTO, chosen, fitting, name_of_language
from cascade.serve.live_model import LiveModel
from cascade.support.errors import InputError
from cascade.text.markup.conservation import is_prose
from cascade.translate.entries import lost_placeholders
from cascade.translate.request import Request

MOST_ALTERNATIVES = 20
# Weblate sends such a marker in place of each placeholder. In braces it is one to us as well.
_MARKER, _BRACED_MARKER = re.compile(r"\[(X\d+X)\]"), re.compile(r"\{(X\d+X)\}")


class LibreTranslate:
    def __init__(self, models: Sequence[LiveModel], needs_key: bool) -> None:
        self._models, self._needs_key = models, needs_key

    def languages(self, call: Call) -> list[dict[str, Any]]:
        """Clients take the listed codes for all that there are, so targets are listed too."""
        codes = dict.fromkeys(code for each in self._models for code in (each.source, each.target))
        return [
            {
                **_named(code),
                "targets": sorted({code, *(m.target for m in self._models if m.source == code)}),
            }
            for code in codes
        ]

    def settings(self, call: Call) -> dict[str, Any]:
        first = self._models[0]
        return {
            "apiKeys": self._needs_key,
            "keyRequired": self._needs_key,
            "charLimit": call.limits.characters,
            "frontendTimeout": 500,
            "suggestions": True,
            "filesTranslation": False,
            "supportedFilesFormat": [],
            "language": {"source": _named(first.source), "target": _named(first.target)},
        }

    def detect(self, call: Call) -> list[dict[str, Any]]:
        text = call.text("q")
        found = sorted((_detected(m, text) for m in self._models), key=lambda d: -d["confidence"])
        return [*{each["language"]: each for each in reversed(found)}.values()][::-1]

    def translate(self, call: Call) -> dict[str, Any]:
        texts, source, target = call.texts("q"), call.text("source"), call.text("target")
        form, count = call.text("format", "text"), call.count("alternatives")
        if form not in ("text", "html"):
            raise InputError(f"{form} format is not supported")
        others: list[list[str]] = [[] for _ in texts]
        answer: dict[str, list[Any]] = {"translatedText": texts}
        if not self._gives_back(call, texts, source, target):
            model = chosen(self._models, source, target)
            if form == "html":
                answer["translatedText"] = [
                    translated_html(text, lambda lines: _translated(model, lines)) for text in texts
                ]
            else:
                answer["translatedText"] = best = _translated(model, texts)
                if count:
                    others = [_others(model, *p, count) for p in zip(texts, best, strict=True)]
            if source == AUTO:
                answer["detectedLanguage"] = [_detected(model, text) for text in texts]
        if count:
            answer["alternatives"] = others
        is_batch = isinstance(call.values["q"], list)
        return answer if is_batch else {name: values[0] for name, values in answer.items()}

    def _gives_back(self, call: Call, texts: list[str], source: str, target: str) -> bool:
        """Weblate takes a server only if it translates "test" from English to German."""
        if fitting(self._models, source, target):
            return False
        is_known = any(source in (each.source, each.target) for each in self._models)
        is_probe = call.agent.startswith("Weblate") and texts == ["test"]
        return is_probe or (is_known and source == target)

    def suggest(self, call: Call) -> dict[str, Any]:
        pair = call.text("q"), call.text("s")
        if not call.values.get("insist") and (lost := lost_placeholders(*pair)):
            raise InputError(
                f"the suggestion lacks {', '.join(lost)}; send insist if that is right"
            )
        chosen(self._models, call.text("source"), call.text("target")).teach(pair)
        return {"success": True}


def _named(code: str) -> dict[str, str]:
    return {"code": code, "name": name_of_language(code)}


def _unbraced(translation: str, source: str) -> str:
    return _BRACED_MARKER.sub(lambda m: m[0] if m[0] in source else f"[{m[1]}]", translation)


def _braced(source: str) -> str:
    return _MARKER.sub(lambda m: m[0] if f"{{{m[1]}}}" in source else f"{{{m[1]}}}", source)


def _translated(model: LiveModel, texts: Sequence[str]) -> list[str]:
    found = model.pipeline.assess([Request(_braced(text), is_message=True) for text in texts])
    return [_unbraced(each.text, text) for each, text in zip(found, texts, strict=True)]


def _others(model: LiveModel, text: str, best: str, count: int) -> list[str]:
    count = min(count, MOST_ALTERNATIVES)
    (result,) = model.pipeline.run([Request(_braced(text), count + 1, is_message=True)])
    return [other for each in result if (other := _unbraced(each.text, text)) != best][:count]


def _detected(model: LiveModel, text: str) -> dict[str, Any]:
    """The confidence is the percentage of the words that the model knows."""
    builder = model.pipeline.resources.builder
    words = list(filter(is_prose, builder.text.split(text)))
    known = sum(map(builder.knows, words))
    return {"confidence": float(round(100 * known / max(len(words), 1))), "language": model.source}
