"""The routes, and the headers that every answer carries."""

from collections.abc import Callable
from functools import lru_cache
from http import HTTPStatus
from importlib.resources import files
from pathlib import Path

import python_multipart  # noqa: F401  Starlette would miss it only at the first upload.
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ...model.errors import BeaconError
from .pages import Site, language_of
from .responses import json_response, wants_json
from .routes.health import HealthRoutes
from .routes.links import LinkRoutes
from .routes.seealso import SeeAlsoRoute
from .routes.validator import ValidatorRoutes
from .uploads import Uploads

_POLICY = (
    b"default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = [(b"content-security-policy", _POLICY), (b"x-content-type-options", b"nosniff")]
_OPEN_TO_ALL = [(b"access-control-allow-origin", b"*")]
_PREFLIGHT = {"Access-Control-Allow-Methods": "GET, HEAD", "Access-Control-Allow-Headers": "*"}


def create_app(site: Site, uploads: Path, complain: Callable[[object], None]) -> ASGIApp:
    lookups, validator, operations = LinkRoutes(site), ValidatorRoutes(site, Uploads(uploads)), HealthRoutes(site)
    routes = [
        Route("/seealso", SeeAlsoRoute(site, lookups).answer),
        Route("/id/{id:path}", lookups.identifier),
        Route("/resolve/{source}/{id:path}", lookups.resolve),
        Route("/", lookups.home),
        Route("/sources.json", lookups.sources),
        Route("/source/{name}", lookups.source),
        Route("/embed", lookups.embedding),
        Route("/beacon.txt", lookups.beacon),
        Route("/catalog.ttl", lookups.catalogue),
        Route("/validate", validator.form),
        Route("/validate", validator.check, methods=["POST"]),
        Route("/validate/{token}.{extension}", validator.download),
        Route("/validate/{token}", validator.result),
        Route("/health", operations.health),
        Route("/robots.txt", operations.robots),
        _asset("style.css", "text/css"),
        _asset("icon.svg", "image/svg+xml"),
    ]
    fixed_paths = {route.path for route in routes if "{" not in route.path}
    complain_once = lru_cache(maxsize=1)(complain)

    async def refuse(request: Request, error: Exception) -> Response:
        if isinstance(error, BeaconError):
            complain_once(str(error))
        if not isinstance(error, HTTPException):
            error = HTTPException(503, "The link index cannot be read just now.", {"Retry-After": "5"})
        if request.method == "OPTIONS":
            return Response(status_code=204, headers=_PREFLIGHT)
        path, query = request.scope["path"], request.scope["query_string"].decode("latin-1")
        if error.status_code == 404 and path.rstrip("/") in fixed_paths:
            return site.redirect(path.strip("/") + (f"?{query}" if query else ""), 307)
        text = "There is no such page. Look up an identifier instead." if error.detail == "Not Found" else error.detail
        status = error.status_code
        if wants_json(request):
            response = json_response({"error": text}, status)
        elif path.startswith("/validate") and status != 405:
            response = validator.refusal(request, status, text)
        else:
            response = site.message(request, status, HTTPStatus(status).phrase, language_of(request).say(text))
        response.headers.add_vary_header("Accept")
        response.headers.update(error.headers or {})
        return response

    app = Starlette(
        routes=routes, exception_handlers=dict.fromkeys([HTTPException, BeaconError, ClientDisconnect], refuse)
    )
    # Its own redirects would go to the address behind the proxy.
    app.router.redirect_slashes = False
    return _with_headers(app)


def _asset(name: str, media_type: str) -> Route:
    content = files(__package__).joinpath(name).read_bytes()

    async def answer(request: Request) -> Response:
        return Response(content, headers={"Cache-Control": "max-age=3600"}, media_type=media_type)

    return Route(f"/{name}", answer)


def _with_headers(app: ASGIApp) -> ASGIApp:
    async def wrapped(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                cors = [] if scope["path"].startswith("/validate") else _OPEN_TO_ALL
                message["headers"] = [*message["headers"], *_HEADERS, *cors]
            await send(message)

        await app(scope, receive, send_with_headers)

    return wrapped
