"""A mock of what Weblate 5.14 does round a request to LibreTranslate."""

import json
import re
from urllib.request import Request, urlopen
from xml.etree import ElementTree

_PRINTF = r"%(?:\([^)]+\)|\d+\$)?[ +#-]*\d*(?:\.\d+)?(?:hh?|ll?)?[A-Za-z%]"
_ENTITY = r"&#?\w+;"
_BY_FLAG = {
    "c-format": _PRINTF,
    "python-format": _PRINTF,
    "python-brace-format": r"\{[\w.]*(?:[!:][^{}]*)?\}",
    "md-text": r"\*\*?|`",
    "rst-text": r":\w+:`[^`]+`",
}


def _is_xml(text):
    try:
        return len(ElementTree.fromstring(f"<x>{re.sub(_ENTITY, ' ', text)}</x>")) > 0
    except ElementTree.ParseError:
        return False


def masked(text, flags=()):
    """The text that Weblate sends, and what each marker replaces. Tags need no flag."""
    patterns = [_BY_FLAG[flag] for flag in flags if flag in _BY_FLAG]
    patterns += ["<[^>]+>", _ENTITY] * _is_xml(text)
    originals = {}

    def marker(found):
        originals[f"[X{found.start()}X]"] = found[0]
        return f"[X{found.start()}X]"

    return re.sub("|".join(patterns) or "(?!)", marker, text), originals


def _ever_shorter(code):
    parts = code.split("_")
    return ["-".join(parts[:n]) for n in range(len(parts), 0, -1)]


class Weblate:
    """Making one runs the check of an installation. `codes` is None if no pair is offered."""

    def __init__(self, url, source, target):
        self._url = url
        listed = {each["code"] for each in self._ask("languages")}
        self._ask("translate", q=["test"], source="en", target="de")
        pairs = ((a, b) for a in _ever_shorter(source) for b in _ever_shorter(target))
        self.codes = next(((a, b) for a, b in pairs if a != b and {a, b} <= listed), None)

    def _ask(self, path, **values):
        headers = {"User-Agent": "Weblate/5.14", "Content-Type": "application/json"}
        body = json.dumps({"api_key": "", **values}).encode() if values else None
        with urlopen(Request(f"{self._url}/{path}", body, headers)) as answer:
            return json.load(answer)

    def raw(self, text):
        source, target = self.codes
        return self._ask("translate", q=[text], source=source, target=target)["translatedText"][0]

    def translate(self, text, flags=()):
        sent, originals = masked(text, flags)
        return re.sub(r"\[X\d+X\]", lambda marker: originals[marker[0]], self.raw(sent))
