"""The table of routes, and the steps that every request goes through."""

import asyncio
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from cascade.serve.api import Api
from cascade.serve.calls import Call, parameters, read_body
from cascade.serve.file_translation import FileTranslation
from cascade.serve.guard import Guard
from cascade.serve.lanes import Lane, graded_lanes, within_budget
from cascade.serve.libretranslate import LibreTranslate
from cascade.serve.limits import (
    BODY_BYTES,
    FILE_BYTES,
    HEALTH_SECONDS,
    REQUESTS_IN_A_FILE,
    Limits,
    RefusalError,
)
from cascade.serve.live_model import LiveModel
from cascade.serve.review.routes import Review, for_the_page
from cascade.support.errors import InputError
from cascade.support.progress import log

PAGE = Path(__file__).parent / "page"
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": (
        "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class _Endpoint(NamedTuple):
    """One with a `lane` is for POST. `is_large` ones check the key before they read the body."""

    path: str
    answer: Callable[[Call], object]
    lane: Lane | None = None
    is_open: bool = False
    is_large: bool = False
    takes_file: bool = False
    takes_upload: bool = False  # Its form has a file, and perhaps the key.
    writes: bool = False  # It teaches a model, so it is done even if nobody waits for it.


def _endpoints(models: Sequence[LiveModel], needs_key: bool, quick: Lane) -> list[_Endpoint]:
    libre, review = LibreTranslate(models, needs_key), Review(models)
    api, uploads = Api(models), FileTranslation(models)
    typing, slow, teaching = Lane(2), Lane(2), Lane(1)
    files = [path for path in PAGE.iterdir() if path.suffix in _TYPES]
    return [
        _Endpoint("/languages", libre.languages, is_open=True),
        _Endpoint("/frontend/settings", libre.settings, is_open=True),
        _Endpoint("/translate", libre.translate, quick),
        _Endpoint("/translate_file", uploads.translate, Lane(1), takes_upload=True),
        _Endpoint("/download_file/{key}", uploads.download, is_open=True),
        _Endpoint("/detect", libre.detect, quick),
        _Endpoint("/suggest", libre.suggest, teaching, writes=True),
        _Endpoint("/api/status", api.status),
        _Endpoint("/api/assess", api.assess, quick),
        _Endpoint("/api/complete", api.complete, quick),
        _Endpoint("/api/explain", api.explain, Lane(1)),
        _Endpoint("/page/open", for_the_page(review.open), slow, is_large=True, takes_file=True),
        *(
            _Endpoint(
                f"/page/{answer.__name__}",
                for_the_page(answer),
                lane,
                is_large=lane is slow,
                writes=lane is teaching,
            )
            for lane, answers in (
                (
                    typing,
                    (review.state, review.typing, review.details, review.about, review.sample),
                ),
                (slow, (review.translate, review.why, review.mend, review.download, review.report)),
                (slow, (review.check, review.unlearned)),
                (teaching, (review.confirm, review.lacking, review.mends)),
            )
            for answer in answers
        ),
        _Endpoint("/", partial(_file, PAGE / "index.html"), is_open=True),
        *(_Endpoint(f"/page/{path.name}", partial(_file, path), is_open=True) for path in files),
    ]


def _file(path: Path, call: Call) -> Response:
    return Response(path.read_bytes(), media_type=_TYPES[path.suffix])


async def _respond(endpoint: _Endpoint, guard: Guard, limits: Limits, request: Request) -> Response:
    guard.admit(request)
    if endpoint.is_large:
        guard.check_key(request, None)
    is_file = endpoint.is_large or endpoint.takes_upload
    body = await read_body(request, FILE_BYTES if is_file else BODY_BYTES)
    values = await parameters(request, b"" if endpoint.takes_file else body, endpoint.takes_upload)
    if not endpoint.is_open:
        guard.check_key(request, values.get("api_key"))
    agent, address = request.headers.get("user-agent", ""), str(request.base_url)
    call = Call(values, limits, agent, body * endpoint.takes_file, address)
    work = partial(endpoint.answer, call)
    if endpoint.lane is None:
        answer = work()
    elif endpoint.writes:
        answer = await endpoint.lane.start(work)
    else:
        seconds = limits.seconds * (REQUESTS_IN_A_FILE if is_file else 1)
        answer = await within_budget(endpoint.lane, work, call.weight, request, seconds)
    if isinstance(answer, bytes):
        return Response(answer, headers=_HEADERS, media_type="application/octet-stream")
    if isinstance(answer, Response):
        answer.headers.update(_HEADERS)
        return answer
    return JSONResponse(answer, headers=_HEADERS)


async def _health(
    models: Sequence[LiveModel], guard: Guard, lane: Lane, request: Request
) -> Response:
    """Say "ok" only after passing through the lane that a short request would take."""
    guard.admit(request)
    stale = {"stale": True} if any(model.faults for model in models) else {}
    try:
        await asyncio.wait_for(lane.start(lambda: None), HEALTH_SECONDS)
    except (TimeoutError, RefusalError):
        return JSONResponse({"status": "busy", **stale}, 503, _HEADERS | {"Retry-After": "1"})
    return JSONResponse({"status": "ok", **stale}, headers=_HEADERS)


async def _refuse(request: Request, error: Exception) -> Response:
    status, message, headers = 400, str(error), {}
    if isinstance(error, RefusalError):
        status, headers = error.status, error.headers
    elif isinstance(error, HTTPException):
        status, message, headers = error.status_code, error.detail, dict(error.headers or {})
    elif isinstance(error, OSError):
        log.warning(message)
        status, message = 500, f"the server cannot use its disk: {error.strerror}"
    elif not isinstance(error, InputError | ClientDisconnect):
        status, message = 500, "the server has failed; its log says why"
    return JSONResponse({"error": message}, status, _HEADERS | headers)


def build_app(models: Sequence[LiveModel], guard: Guard, limits: Limits) -> Starlette:
    quick = graded_lanes(any(model.pipeline.resources.setup.engine for model in models))
    routes = [
        Route(
            each.path,
            partial(_respond, each, guard, limits),
            methods=["POST" if each.lane else "GET"],
        )
        for each in _endpoints(models, guard.needs_key, quick)
    ]
    routes.append(Route("/health", partial(_health, models, guard, quick)))
    # Clients of LibreTranslate ask for the languages either way.
    routes.append(Route("/languages", routes[0].endpoint, methods=["POST"]))
    errors = RefusalError, InputError, HTTPException, ClientDisconnect, OSError, Exception
    app = Starlette(routes=routes, exception_handlers=dict.fromkeys(errors, _refuse))
    app.state.closing = asyncio.Event()  # Setting this stops and refuses the running requests.
    app.router.redirect_slashes = False
    if guard.origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=guard.origins,
            allow_methods=["GET", "POST"],
            allow_headers=["Authorization"],
            expose_headers=["Retry-After"],
        )
    return app
