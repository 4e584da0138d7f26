"""Reads the parameters of a request, from JSON, a form or the query, and checks them."""

import asyncio
import json
import re
from collections.abc import AsyncGenerator, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl

from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import Request

from cascade.serve.limits import BODY_SECONDS, MOST_ALTERNATIVES, Limits, RefusalError
from cascade.support.errors import InputError

_NO_TEXT = re.compile(r"[\0\ud800-\udfff]")


def invalid(cause: str) -> InputError:
    return InputError(f"Invalid request: {cause}")


def checked_text(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise invalid(f"{name} must be text")
    if _NO_TEXT.search(value):
        raise invalid(f"{name} holds a NUL or half of a surrogate pair")
    return value


@dataclass(frozen=True)
class Call:
    """`data` is the file that was sent, on a route that takes one. `address` is ours."""

    values: dict[str, Any]
    limits: Limits
    agent: str = ""
    data: bytes = b""
    address: str = ""

    @property
    def weight(self) -> int:
        """Return a measure of the work: the characters, times the translations wanted of them."""
        given = self.values.get("q")
        texts = given if isinstance(given, list) else [given]
        characters = sum(len(text) for text in texts if isinstance(text, str))
        return characters * (1 + min(self.count("alternatives"), MOST_ALTERNATIVES))

    def text(self, name: str, default: str | None = None) -> str:
        """Without a default it must be there, and not be empty."""
        if (value := self.values.get(name)) not in (None, ""):
            return self._within_limits([checked_text(value, name)])[0]
        if default is None:
            raise invalid(f"missing {name} parameter")
        return default

    def texts(self, name: str) -> list[str]:
        """One text, or a list of them."""
        if not isinstance(values := self.values.get(name), list):
            return [self.text(name)]
        if not values:
            raise invalid(f"missing {name} parameter")
        return self._within_limits([checked_text(value, name) for value in values])

    def count(self, name: str) -> int:
        try:
            return max(0, int(self.values.get(name) or 0))
        except (TypeError, ValueError, OverflowError):
            raise invalid(f"{name} parameter is not a number") from None

    def check_batch(self, size: int) -> None:
        if size > self.limits.texts:
            raise invalid(f"request ({size}) exceeds the limit of {self.limits.texts} texts")

    def _within_limits(self, texts: list[str]) -> list[str]:
        self.check_batch(len(texts))
        if (size := sum(map(len, texts))) > self.limits.characters:
            raise invalid(f"request ({size}) exceeds text limit ({self.limits.characters})")
        return texts


async def read_body(request: Request, most: int) -> bytes:
    too_large = RefusalError(413, f"the request is larger than {most:,} bytes")
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    body = bytearray()
    try:
        async with asyncio.timeout(BODY_SECONDS):
            async for chunk in request.stream():
                body += chunk
                if len(body) > most:
                    raise too_large
    except TimeoutError:
        raise RefusalError(408, f"the request took more than {BODY_SECONDS} s to arrive") from None
    return bytes(body)


async def parameters(request: Request, body: bytes, uploads: int = 0) -> dict[str, Any]:
    """A form may have so many `uploads`, each of which gives its name and its bytes."""
    values: dict[str, Any] = _form(request.scope["query_string"]) | request.path_params
    kind = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if not body:
        return values
    if kind.endswith("json"):
        return _json(body) | values
    return (
        await _multipart(request, body, uploads) if kind == "multipart/form-data" else _form(body)
    ) | values


def _json(body: bytes) -> dict[str, Any]:
    try:
        values = json.loads(body)
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict):
        raise InputError("Invalid JSON format")
    return values


def _fields(fields: Sequence[tuple[str, object]]) -> dict[str, Any]:
    """A browser sends each line break as CRLF. Of two fields with one name the first counts."""
    return {k: v.replace("\r\n", "\n") for k, v in reversed(fields) if isinstance(v, str)}


def _form(data: bytes) -> dict[str, Any]:
    try:
        return _fields(parse_qsl(data.decode(), errors="strict", max_num_fields=100))
    except ValueError:
        raise invalid("this is no form in UTF-8") from None


async def _multipart(request: Request, body: bytes, uploads: int) -> dict[str, Any]:
    async def whole() -> AsyncGenerator[bytes, None]:
        yield body

    try:
        parser = MultiPartParser(request.headers, whole(), max_files=uploads, max_fields=100)
        parser.spool_max_size = len(body)  # An upload is never written to the disk.
        form = await parser.parse()
    except (MultiPartException, ValueError):
        raise invalid("this is no form of text fields" + " and one file" * uploads) from None
    files = {
        k: (v.filename or "", await v.read()) for k, v in form.items() if not isinstance(v, str)
    }
    await form.close()
    return _fields(form.multi_items()) | files
