"""What operators and crawlers ask for."""

import re
import time
from collections.abc import Callable

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ...io.secrets import public_url
from ...model.errors import BeaconError
from ...model.text import printable
from .pages import Site
from .responses import CACHING, json_response

_NOT_FOR_CRAWLERS = ("validate", "resolve/", "seealso", "?", "id/*?")
_UPLOAD_TOKEN = re.compile(r"(?<=/validate/)[^./?]+")


class Operations:
    """The handlers of `/health` and `/robots.txt`."""

    def __init__(self, site: Site) -> None:
        self._site = site

    async def health(self, request: Request) -> Response:
        """A source that has failed is no fault of the server's, and only shows in the body."""
        try:
            providers = self._site.index.providers()
        except BeaconError:
            response = json_response({"status": "the link index cannot be read"}, 503)
        else:
            failing = [provider.name for provider in providers if provider.status != "ok"]
            links = sum(provider.links for provider in providers)
            response = json_response({"status": "ok", "links": links, "sources": len(providers), "failing": failing})
        response.headers["Cache-Control"] = "no-store"
        return response

    async def robots(self, request: Request) -> Response:
        rules = "".join(f"Disallow: {self._site.root}{path}\n" for path in _NOT_FOR_CRAWLERS)
        return PlainTextResponse(f"User-agent: *\n{rules}", headers={"Cache-Control": CACHING})


def with_access_log(app: ASGIApp, write: Callable[[str], None]) -> ASGIApp:
    """One line for each request, in the Common Log Format."""

    async def logged(scope: Scope, receive: Receive, send: Send) -> None:
        status, size = 500, 0

        async def counting(message: Message) -> None:
            nonlocal status, size
            status, size = message.get("status", status), size + len(message.get("body", b""))
            await send(message)

        try:
            await app(scope, receive, counting)
        finally:
            target = (scope["raw_path"] + b"?" + scope["query_string"]).rstrip(b"?").decode("latin-1")
            target = printable(_UPLOAD_TOKEN.sub("-", public_url(target))).replace('"', "%22")
            client, moment = (scope["client"] or ["-"])[0], time.strftime("%d/%b/%Y:%H:%M:%S %z")
            asked = f"{scope['method']} {target} HTTP/{scope['http_version']}"
            write(f'{printable(client)} - - [{moment}] "{asked}" {status} {size}')

    return logged
