"""The routes, the headers that every answer carries, and the server."""

import socket
from collections.abc import Callable
from http import HTTPStatus
from importlib.resources import files
from pathlib import Path

import python_multipart  # noqa: F401  Starlette would miss it only at the first upload.
import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ...model.errors import AccessError, BeaconError
from .lookups import Lookups
from .pages import Site
from .validator import Validator

_POLICY = (
    b"default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = [(b"content-security-policy", _POLICY), (b"x-content-type-options", b"nosniff")]
_OPEN_TO_ALL = [(b"access-control-allow-origin", b"*")]
_PREFLIGHT = {"Access-Control-Allow-Methods": "GET, HEAD", "Access-Control-Allow-Headers": "*"}


def create_app(site: Site, uploads: Path) -> ASGIApp:
    lookups, validator = Lookups(site), Validator(site, uploads)

    async def refuse(request: Request, error: Exception) -> Response:
        if not isinstance(error, HTTPException):
            return site.message(503, "Not available", "The link index cannot be read just now.")
        if request.method == "OPTIONS":
            return Response(status_code=204, headers=_PREFLIGHT)
        phrase = HTTPStatus(error.status_code).phrase
        text = "There is no such page. Look up an identifier instead." if error.detail == "Not Found" else error.detail
        response = site.message(error.status_code, phrase, text)
        response.headers.update(error.headers or {})
        return response

    routes = [
        Route("/seealso", lookups.seealso),
        Route("/id/{id:path}", lookups.identifier),
        Route("/resolve/{source}/{id:path}", lookups.resolve),
        Route("/", lookups.home),
        Route("/beacon.txt", lookups.beacon),
        Route("/catalog.ttl", lookups.catalogue),
        Route("/validate", validator.form),
        Route("/validate", validator.check, methods=["POST"]),
        Route("/validate/{token}.{extension}", validator.download),
        _asset("style.css", "text/css"),
        _asset("icon.svg", "image/svg+xml"),
    ]
    handlers = dict.fromkeys([HTTPException, BeaconError, ClientDisconnect], refuse)
    return _with_headers(Starlette(routes=routes, exception_handlers=handlers))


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


def run(app: ASGIApp, host: str, port: int, announce: Callable[[str], None]) -> None:
    try:
        family, kind, protocol, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        # asyncio turns off Nagle's algorithm, and with it 40 ms on each answer, only if the protocol is named.
        listener = socket.socket(family, kind, protocol)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
        listener.listen()
    except OSError as error:
        raise AccessError(
            f"cannot listen on {host}:{port}: {error.strerror}; choose another --port or --host"
        ) from None
    with listener:
        announce(f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/")
        config = uvicorn.Config(
            app,
            lifespan="off",
            ws="none",
            access_log=False,
            log_level="error",
            server_header=False,
            timeout_graceful_shutdown=3,
        )
        uvicorn.Server(config).run([listener])
