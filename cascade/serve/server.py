"""Opens the socket and the models, and serves until it is stopped."""

import ipaddress
import socket
import threading
from collections.abc import Callable, Sequence
from importlib.util import find_spec

from cascade.serve.limits import KEY_FORM, Limits, is_key
from cascade.serve.live_model import LiveModel
from cascade.serve.served_model import ServedModel
from cascade.support.errors import InputError
from cascade.support.progress import log
from cascade.support.system import streams
from cascade.translate.request import Request

POLL_SECONDS = 0.25
_USUAL = Limits()


def serve_models(
    models: Sequence[ServedModel] = (),
    *,
    host: str = "127.0.0.1",
    port: int = 5000,
    api_key: str | None = None,
    allowed_hosts: Sequence[str] = (),
    allowed_origins: Sequence[str] = (),
    char_limit: int = _USUAL.characters,
    batch_limit: int = _USUAL.texts,
    request_limit: int = _USUAL.requests,
    time_limit: int = _USUAL.seconds,
    on_ready: Callable[[str], object] | None = None,
) -> None:
    """Serve the models, or else the example, until the process is interrupted.

    A `host` other than loopback needs an `api_key`, and so do `allowed_hosts`, the names under
    which clients reach the server. Pages and browser extensions of the `allowed_origins` may use
    it. `on_ready` gets the URL once requests are taken. Port 0 is any free one. A request that
    has no answer after `time_limit` seconds is stopped and refused.
    """
    if not all(map(find_spec, ("starlette", "uvicorn", "python_multipart"))):
        raise InputError("the server needs its extra: pip install 'cascade-mt[serve]'")
    import uvicorn

    from cascade.serve.app import build_app
    from cascade.serve.guard import Guard

    if api_key and not is_key(api_key):
        raise InputError(KEY_FORM)
    with _bound(host, port, bool(api_key), bool(allowed_hosts)) as listener:
        names = [host, *allowed_hosts, *([socket.gethostname()] if api_key else [])]
        guard = Guard(api_key, names, request_limit, allowed_origins)
        live = _opened(models or [ServedModel()])
        app = build_app(live, guard, Limits(char_limit, batch_limit, request_limit, time_limit))
        # There is no access log, since a query may hold the key or a user's text.
        config = uvicorn.Config(
            app,
            log_config=None,
            log_level="error",
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_keep_alive=75,
            timeout_graceful_shutdown=5,
        )

        class Server(uvicorn.Server):
            async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
                app.state.closing.set()
                await super().shutdown(sockets)

        stopped = threading.Event()
        threading.Thread(target=_follow, args=(live, stopped), daemon=True).start()
        listener.listen(config.backlog)
        if on_ready:
            on_ready(_url(listener))
        try:
            Server(config).run([listener])
        finally:
            stopped.set()


def _bound(host: str, port: int, has_key: bool, has_names: bool) -> socket.socket:
    try:
        found = socket.getaddrinfo(
            host or None, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE
        )
    except (OSError, UnicodeError, OverflowError):
        raise InputError(f"cannot listen on {host}: there is no such address") from None
    family, kind, protocol, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    if not has_key and (has_names or not ipaddress.ip_address(address[0]).is_loopback):
        advice = "set CASCADE_API_KEY, or give --api-key-file"
        raise InputError(f"a server that other machines can reach needs an API key; {advice}")
    listener = socket.socket(family, kind, protocol)
    try:
        streams.allow_restart(listener)
        listener.bind(address)
    except OSError as error:
        listener.close()
        cause = f"cannot listen on {host}, port {port}: {error.strerror}"
        raise InputError(f"{cause}; choose another --host or --port") from None
    return listener


def _url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _opened(models: Sequence[ServedModel]) -> list[LiveModel]:
    live: dict[tuple[str, str], LiveModel] = {}
    for served in models:
        model = LiveModel(served)
        if live.setdefault((model.source.lower(), model.target.lower()), model) is not model:
            cause = f"two models translate {model.source} to {model.target}"
            raise InputError(f"{cause}; give one of them other codes with --languages")
        if "und" in (model.source, model.target):
            log.warning(f"{served.model} does not know its languages; name them with --languages")
        _warm_up(model)
    return list(live.values())


def _warm_up(model: LiveModel) -> None:
    """Loads the compiled loops and builds the indexes, which a first request would wait for."""
    source, target = next(iter(model.pipeline.model.pairs), ("a", "a"))
    line = " ".join([*source.split()[:8][::-1], "x"])
    rated = Request(line.upper(), wants_confidence=True)
    model.pipeline.run([rated, Request(line, prefix=f"x {target[:2]}")])


def _follow(models: Sequence[LiveModel], stopped: threading.Event) -> None:
    while not stopped.wait(POLL_SECONDS):
        for model in models:
            try:
                model.refresh()
            except Exception:  # Later edits must still take effect.
                log.exception("could not load the changed files")
