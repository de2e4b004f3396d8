"""Where a login comes from, and how it is sent."""

import netrc
import os
from collections.abc import Generator
from contextlib import suppress

import httpx

from ..model.errors import AccessError
from . import secrets


def may_get_login(url: httpx.URL) -> bool:
    """Whether the environment's login and token are meant for this server. A listed host may have a port."""
    if secrets.HOSTS not in os.environ:
        return True
    port = url.port or (443 if url.scheme == "https" else 80)
    name = f"[{url.host}]" if ":" in url.host else url.host
    listed = os.environ[secrets.HOSTS].lower().replace(",", " ").split()
    return not {url.host, name, f"{name}:{port}"}.isdisjoint(listed)


def find_login(url: httpx.URL, from_environment: bool) -> tuple[str, str] | None:
    if url.username:
        return url.username, url.password or (os.environ.get(secrets.PASSWORD, "") if from_environment else "")
    if from_environment and (user := os.environ.get(secrets.USER)):
        return user, os.environ.get(secrets.PASSWORD, "")
    try:
        entry = netrc.netrc(os.environ.get("NETRC")).hosts.get(url.host)
    except OSError:
        return None
    except (netrc.NetrcParseError, UnicodeError):
        # The parser's own message quotes the file.
        raise AccessError("cannot use .netrc; check its syntax, and that only you can read it") from None
    return (entry[0], entry[2] or "") if entry else None


class Login(httpx.Auth):
    """Sends a token at once, and a password only after the challenge, so that a Digest server never sees it."""

    def __init__(self, login: tuple[str, str] | None, token: str) -> None:
        self._login = login
        self._token = token
        self._scheme: httpx.Auth | None = None

    def auth_flow(self, request: httpx.Request) -> Generator[httpx.Request, httpx.Response, None]:
        if self._token:
            request.headers["Authorization"] = f"Bearer {self._token}"
        if self._scheme:
            yield from self._scheme.auth_flow(request)
            return
        response = yield request
        if response.status_code not in (401, 403) or not self._login:
            return
        if "digest" in response.headers.get("WWW-Authenticate", "").lower():
            self._scheme = httpx.DigestAuth(*self._login)
            flow = self._scheme.auth_flow(request)
            next(flow)
            with suppress(StopIteration):
                yield flow.send(response)
        else:
            self._scheme = httpx.BasicAuth(*self._login)
            yield from self._scheme.auth_flow(request)
