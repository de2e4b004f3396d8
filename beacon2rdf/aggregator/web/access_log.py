"""A line for each request, in the Common Log Format."""

import re
import time
from collections.abc import Callable

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ...io.secrets import public_url
from ...model.text import printable

_UPLOAD_TOKEN = re.compile(r"(?<=/validate/)[^./?]+")


def with_access_log(app: ASGIApp, write: Callable[[str], None]) -> ASGIApp:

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
