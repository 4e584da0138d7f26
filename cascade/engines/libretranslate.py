"""An engine that asks a server which speaks LibreTranslate's protocol."""

import re
from collections.abc import Sequence
from typing import Any, TypeGuard

from cascade.engines.base import Engine, Query
from cascade.engines.remote import Ask, RefusedError, Server, one_line
from cascade.formats.pairs import Languages

BATCH_TEXTS, BATCH_LETTERS = 32, 5000  # A server on a processor answers these well in time.
ALTERNATIVES = 2  # Each one widens the server's search, and so slows it.
# Older servers list only the codes `zh`, `zt` and `pb`. Newer ones take those too.
SIMPLIFIED, TRADITIONAL = ("zh-hans", "zh"), ("zh-hant", "zt")
OTHER_CODES = {"pt-br": ("pb", "pt"), "no": ("nb",), "fil": ("tl",)}
# Whatever the language of the message, it gives the size in brackets and then the limit.
OVER_LIMIT = re.compile(r"\((\d{1,9})\)\D+(\d{1,9})")


class LibreTranslateEngine(Engine):
    """Sends the texts in batches, and learns the server's limits from its refusals."""

    def __init__(self, url: str, languages: Languages) -> None:
        self._server = Server(url, "LIBRETRANSLATE_API_KEY")
        self._root = self._server.path.removesuffix("/translate")
        self._wanted = _codes_for(languages.source), _codes_for(languages.target)
        self._codes: list[str] = []
        self._batch_texts, self._alternatives = BATCH_TEXTS, ALTERNATIVES
        self.name = f"libretranslate:{self._server.address(self._root)}"
        self.identity = repr((self.name, self._server.query_digest, *languages[:2], ALTERNATIVES))

    def drafts(self, queries: Sequence[Query]) -> list[list[str]]:
        """Return each translation with its alternatives. A text over the limit gets no draft."""
        texts = [query.text for query in queries if query.text.strip()]
        found: list[list[str]] = []
        with self._server.session() as ask:
            while len(found) < len(texts):
                batch = texts[len(found) : len(found) + self._batch_texts]
                while len(batch) > 1 and sum(map(len, batch)) > BATCH_LETTERS:
                    batch.pop()
                found += self._first_of(batch, ask)
        answers = iter(found)
        return [next(answers) if query.text.strip() else [] for query in queries]

    def _first_of(self, texts: list[str], ask: Ask) -> list[list[str]]:
        """Return the drafts of as many of the first texts as the server takes, at least one."""
        self._codes = self._codes or self._chosen_codes(ask)
        source, target = self._codes
        body: dict[str, Any] = {"q": texts, "source": source, "target": target, "format": "text"}
        if self._alternatives:
            body["alternatives"] = self._alternatives
        if self._server.key:
            body["api_key"] = self._server.key
        try:
            return self._read(ask(f"{self._root}/translate", body), len(texts))
        except RefusedError as error:
            if error.status not in (400, 413):
                raise
            if "alternatives" in body and "alternatives" in error.reason:
                self._alternatives = 0
                return self._first_of(texts, ask)
            sizes = OVER_LIMIT.search(error.reason.replace(",", ""))
            if sizes and 0 < int(sizes[2]) < int(sizes[1]) == len(texts):
                self._batch_texts = int(sizes[2])
                return self._first_of(texts[: int(sizes[2])], ask)
            if not sizes and error.status != 413:
                raise
        return self._first_of(texts[: len(texts) // 2], ask) if len(texts) > 1 else [[]]

    def _chosen_codes(self, ask: Ask) -> list[str]:
        """Return the closest codes that the server lists, or else the most widely known ones."""
        listed: Any = []
        if any(len(codes) > 1 for codes in self._wanted):
            try:
                listed = ask(f"{self._root}/languages", None)
            except RefusedError as error:
                if error.status not in (404, 405, 501):
                    raise
        if not _is_list_of(listed, dict):
            raise self._server.malformed()
        # A language that is only ever a target need not have an entry of its own.
        codes = [each.get("code") for each in listed]
        codes += [c for each in listed if isinstance(ts := each.get("targets"), list) for c in ts]
        known = {code.lower(): code for code in codes if isinstance(code, str)}
        return [next((known[c] for c in own if c in known), own[-1]) for own in self._wanted]

    def _read(self, answer: Any, count: int) -> list[list[str]]:
        if not isinstance(answer, dict):
            raise self._server.malformed()
        best, others = answer.get("translatedText"), answer.get("alternatives") or [[]] * count
        if not _is_list_of(best, str) or not _is_list_of(others, list):
            raise self._server.malformed()
        if not len(best) == len(others) == count or not all(_is_list_of(o, str) for o in others):
            raise self._server.malformed()
        rows = ([first, *rest[:ALTERNATIVES]] for first, rest in zip(best, others, strict=True))
        distinct = (dict.fromkeys(map(one_line, row)) for row in rows)
        return [[d for d in row if d and not self._server.has_secret(d)] for row in distinct]


def _is_list_of(value: Any, kind: type) -> TypeGuard[list[Any]]:
    return isinstance(value, list) and all(isinstance(each, kind) for each in value)


def _codes_for(language: str) -> list[str]:
    """Return the codes that a server may have for a language, the closest first."""
    code = re.split("[.@]", language)[0].replace("_", "-").lower()
    base, *rest = code.split("-")
    if base == "zh":
        is_traditional = "hans" not in rest and {"hant", "tw", "hk", "mo"}.intersection(rest)
        others: Sequence[str] = TRADITIONAL if is_traditional else SIMPLIFIED
    else:
        others = OTHER_CODES.get(code) or (base, *OTHER_CODES.get(base, ()))
    return [code, *others] if others != (code,) else [code]
