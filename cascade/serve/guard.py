"""Who may ask: not a page of another site, not too often, and with the key if there is one."""

import hashlib
import hmac
import ipaddress
import re
from collections.abc import Iterable
from urllib.parse import urlsplit

from starlette.requests import Request

from cascade.serve.limits import WRONG_KEYS, Allowance, RefusalError
from cascade.support.errors import InputError

ANY_ORIGIN = "*"
_ORIGIN = re.compile(r"[a-z][a-z\d+.-]*://(?:[a-z\d_.-]+|\[[a-f\d:]+\])(?::\d+)?")


def host_name(netloc: str) -> str:
    """Without its port and brackets. Empty if it is malformed."""
    try:
        return "" if "@" in netloc else (urlsplit(f"//{netloc}").hostname or "").removesuffix(".")
    except ValueError:
        return ""


def _checked_origin(given: str, has_key: bool) -> str:
    """Return the origin as a browser writes it: in lower case, and without its usual port."""
    origin = given.lower().removesuffix("/")
    if origin == ANY_ORIGIN and not has_key:
        advice = "set CASCADE_API_KEY, or give --api-key-file"
        raise InputError(f"a server that every site may use needs an API key; {advice}")
    if origin != ANY_ORIGIN and not _ORIGIN.fullmatch(origin):
        raise InputError(f"{given} is no origin; write it like https://example.org, with no path")
    return origin.removesuffix({"http": ":80", "https": ":443"}.get(origin.partition(":")[0], ""))


def _digest(key: str) -> bytes:
    """Digests are equally long, so comparing them does not tell the key's length either."""
    return hashlib.sha256(key.encode(errors="surrogatepass")).digest()


def _address(request: Request) -> str:
    return request.client.host if request.client else ""


class Guard:
    """`names` are the host names that the server goes by, besides `localhost`.

    `origins` are the other sites and the browser extensions that may use it.
    """

    def __init__(
        self, key: str | None, names: Iterable[str], requests: int, origins: Iterable[str] = ()
    ) -> None:
        self.origins = [_checked_origin(origin, bool(key)) for origin in origins]
        self._key = _digest(key) if key else None
        self._names = {"localhost", *map(host_name, names)} - {""}
        self._requests = Allowance(requests, "requests")
        self._wrong_keys = Allowance(WRONG_KEYS, "wrong API keys")

    @property
    def needs_key(self) -> bool:
        return self._key is not None

    def admit(self, request: Request) -> None:
        """Other sites are turned away first, so that they cannot use up the user's allowance."""
        headers, host = request.headers, request.headers.get("host", "")
        if not self._is_own(host_name(host)):
            raise RefusalError(403, "this server does not go by that host name; see --allow-host")
        is_link = request.scope["path"] == "/" and headers.get("sec-fetch-mode") == "navigate"
        is_foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site") and not is_link
        origin = headers.get("origin")
        if origin is not None:
            is_foreign |= origin.partition("://")[2].lower() != host.lower()
            is_foreign &= origin not in self.origins and ANY_ORIGIN not in self.origins
        if is_foreign:
            cause = "a page of another site may not use this server; see --allow-origin"
            raise RefusalError(403, cause)
        self._requests.check(_address(request))
        self._requests.spend(_address(request))

    def _is_own(self, name: str) -> bool:
        """Another site can point a name of its own at this machine, but it cannot own a number."""
        try:
            return ipaddress.ip_address(name).is_loopback or self.needs_key
        except ValueError:
            return name in self._names

    def check_key(self, request: Request, given: object) -> None:
        """The key is the parameter `given`, or else a bearer token."""
        if self._key is None:
            return
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        given = given or (token.strip() if scheme.lower() == "bearer" else "")
        if not given:
            raise RefusalError(400, "Please contact the server operator to get an API key")
        self._wrong_keys.check(_address(request))
        if not (isinstance(given, str) and hmac.compare_digest(_digest(given), self._key)):
            self._wrong_keys.spend(_address(request))
            raise RefusalError(403, "Invalid API key")
