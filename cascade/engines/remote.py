"""Asks a server for JSON within limits of time and size, and keeps its secrets out of sight."""

import hashlib
import json
import logging
import os
import ssl
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from email.utils import parsedate_to_datetime
from functools import cache, partial
from time import monotonic, sleep, time
from typing import Any
from urllib.parse import quote, quote_plus

import httpx

from cascade.engines.base import EngineError
from cascade.support.errors import InputError
from cascade.support.parallel.stopping import check_stop

SECONDS_TO_CONNECT = 10.0
SECONDS_TO_ANSWER = 120.0  # A model on a processor can take this long for a batch.
BUSY_STATUSES = (429, 503)
PAUSES = (1.0, 2.0, 4.0, 8.0)  # These are the seconds before each new try, unless the server says.
MOST_WAITING = 60.0  # The pauses of one request add up to no more, which is a usual quota's period.
MOST_BYTES = 4 << 20
SHOWN_LETTERS = 200
SHORTEST_REAL_KEY = 8  # Local servers are given words such as `none`, which a draft may well have.

Ask = Callable[[str, dict[str, Any] | None], Any]
_is_asking = ContextVar("is_asking", default=False)

# These loggers write whole URLs and the server's headers, so they are silent during our requests.
for _logger in "httpx", "httpcore.connection", "httpcore.http11", "httpcore.proxy":
    logging.getLogger(_logger).addFilter(lambda record: not _is_asking.get())


class RefusedError(EngineError):
    """The server answered with a status of failure. `reason` is its own words, less any secret."""

    def __init__(self, message: str, status: int, reason: str) -> None:
        super().__init__(message)
        self.status, self.reason = status, reason

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.status, self.reason)


class Server:
    """A server at a URL, with the key that the environment holds for it. Threads may share it."""

    def __init__(self, url: str, key_variable: str, *, is_bearer: bool = False) -> None:
        """Check the URL and the key, which goes into a header if `is_bearer`. Raises InputError."""
        self._url, self._key_variable = _parsed(url), key_variable
        self.key = os.environ.get(key_variable, "").strip()
        if not (self.key.isascii() and self.key.isprintable()):
            raise InputError(f"${key_variable} may hold only ASCII letters, digits and signs")
        # A compressed answer could unpack to far more than the limit.
        self._headers = {"Accept-Encoding": "identity", "Content-Type": "application/json"}
        login = ""
        if self._url.userinfo:
            login = b64encode(f"{self._url.username}:{self._url.password}".encode()).decode()
            self._headers["Authorization"] = f"Basic {login}"
        elif is_bearer and self.key:
            self._headers["Authorization"] = f"Bearer {self.key}"
        self._secrets = _spellings(self.key, login, self._url.password or self._url.username)
        values = [value for _, value in self._url.params.multi_items() if len(value) > 3]
        self._private = self._secrets | _spellings(self._url.query.decode(), *values)
        self.path = self._url.raw_path.decode().partition("?")[0].rstrip("/")
        self.origin = f"{self._url.scheme}://{self._url.netloc.decode()}"
        # The query may choose a deployment, and it may hold a key.
        self.query_digest = hashlib.sha256(self._url.query).hexdigest()[:8]

    def address(self, path: str) -> str:
        """Return the URL of this path in a form that may be shown and stored."""
        return self.origin + (self._hidden(path) if self.has_secret(path) else path)

    def has_secret(self, text: str) -> bool:
        """Say whether the text repeats the key or the password, and so must not become a draft."""
        return any(each in text for each in self._secrets if len(each) >= SHORTEST_REAL_KEY)

    def malformed(self) -> EngineError:
        """Return the error for an answer that does not follow the protocol."""
        return EngineError(f"{self.origin} gave an answer of the wrong form")

    @contextmanager
    def session(self) -> Iterator[Ask]:
        """Give a function that posts a body to a path, or gets the path, and returns the JSON.

        Its calls share connections, and raise EngineError.
        """
        direct = dict.fromkeys(("all://localhost", "all://127.0.0.1", "all://[::1]"))
        try:
            client = httpx.Client(
                headers=self._headers,
                timeout=httpx.Timeout(SECONDS_TO_ANSWER, connect=SECONDS_TO_CONNECT),
                follow_redirects=False,
                mounts=direct,
                verify=_certificates(),
            )
        except (ImportError, OSError, ValueError, httpx.InvalidURL):
            raise EngineError("the environment's proxy or certificates cannot be used") from None
        with client:
            yield partial(self._ask, client)

    def _ask(self, client: httpx.Client, path: str, body: dict[str, Any] | None) -> Any:
        query = self._url.query.decode()
        url = self.origin + path + (f"?{query}" if query else "")
        waited = 0.0
        for usual in (*PAUSES, None):
            check_stop()
            response, data = self._exchange(client, url, body)
            if response.status_code not in BUSY_STATUSES or usual is None:
                break
            pause = max(usual, _seconds_in(response.headers.get("Retry-After", "")))
            if (waited := waited + pause) > MOST_WAITING:
                break
            sleep(pause)
        try:
            answer = json.loads(data)
        except (ValueError, RecursionError):
            answer = None
        if not response.is_success:
            raise self._refusal(response.status_code, answer)
        if answer is None:
            raise self.malformed()
        return answer

    def _exchange(
        self, client: httpx.Client, url: str, body: dict[str, Any] | None
    ) -> tuple[httpx.Response, bytearray]:
        method, content = ("GET", None) if body is None else ("POST", json.dumps(body))
        deadline, data = monotonic() + SECONDS_TO_ANSWER, bytearray()
        token = _is_asking.set(True)
        try:
            with client.stream(method, url, content=content) as response:
                for chunk in response.iter_raw():
                    data += chunk
                    if len(data) > MOST_BYTES:
                        raise EngineError(f"{self.origin} gave an answer that is too large")
                    if monotonic() > deadline:
                        raise httpx.ReadTimeout("The answer trickles.")
            return response, data
        except httpx.TimeoutException:
            problem = "did not answer in time"
        except httpx.ConnectError as error:
            problem = f"cannot be reached: {self._hidden(str(error))}"
        except (httpx.HTTPError, httpx.InvalidURL, OSError, UnicodeError) as error:
            problem = f"gave no whole answer ({type(error).__name__})"
        finally:
            _is_asking.reset(token)
        # Raised out here, it has no link to the library's error, which holds the request.
        raise EngineError(f"{self.origin} {problem}")

    def _refusal(self, status: int, answer: Any) -> RefusedError:
        said = answer.get("error", answer) if isinstance(answer, dict) else None
        said = said.get("message") if isinstance(said, dict) else said
        reason = self._hidden(said) if isinstance(said, str) else ""
        if status in (401, 403):  # Some servers quote a part of the key here.
            reason = f"access is denied; check ${self._key_variable}"
        elif 300 <= status < 400:
            reason = "redirects are not followed; name the final URL"
        message = f"{self.origin} answered with status {status}" + (f": {reason}" if reason else "")
        return RefusedError(message, status, reason)

    def _hidden(self, text: str) -> str:
        """Return the text as one short line without secrets or a terminal's control codes."""
        text = "".join(filter(str.isprintable, " ".join(text.split())))
        for secret in sorted(self._private, key=len, reverse=True):
            text = text.replace(secret, "***")
        return text[:SHOWN_LETTERS]


def one_line(text: str) -> str:
    """Return a server's text on one line, without the lone surrogates that JSON can carry."""
    return " ".join(text.encode(errors="ignore").decode().splitlines()).strip()


def _parsed(text: str) -> httpx.URL:
    with suppress(httpx.InvalidURL, ValueError):
        url = httpx.URL(text)
        has_host = url.host and 0 < (url.port or 80) < 1 << 16
        # A slash in a password makes the rest of it look like a path, which would be shown.
        if url.scheme in ("http", "https") and has_host and "@" not in url.path:
            return url
    raise InputError(
        "the engine needs a URL such as http://localhost:5000 or https://HOST/PATH, "
        "with any signs in a password percent-encoded"
    )


def _spellings(*secrets: str) -> set[str]:
    """Return the secrets as they are, and as a URL or a JSON string would have them."""
    forms = ((s, quote(s, safe=""), quote_plus(s), json.dumps(s)[1:-1]) for s in secrets if s)
    return {form for each in forms for form in each}


def _seconds_in(retry_after: str) -> float:
    """Read a `Retry-After` header, which is seconds or a date. Anything else counts as 0."""
    with suppress(ValueError):
        return max(0.0, float(retry_after))
    with suppress(ValueError, OverflowError):
        return parsedate_to_datetime(retry_after).timestamp() - time()
    return 0.0


@cache
def _certificates() -> ssl.SSLContext:
    """Load the trusted certificates only once, since that takes longer than a local request."""
    return httpx.create_ssl_context()
