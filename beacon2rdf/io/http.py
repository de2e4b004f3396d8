"""The one HTTP client: time-outs, redirects, retries, logins, and errors that fit on a line."""

import logging
import os
import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import Any, Self

import httpx

from ..model.errors import AccessError, HttpError, OptionError
from ..version import __version__
from . import secrets
from .compression import decompress, peek
from .logins import Login, find_login, may_get_login
from .proxies import Route
from .retries import has_timed_out, is_busy, wait_before_retry
from .server_messages import server_message

TIMEOUT, CONTACT = "BEACON2RDF_TIMEOUT", "BEACON2RDF_CONTACT"
DOWNLOAD_TIMEOUT = 30.0
STORE_TIMEOUT = 600.0
MAX_REDIRECTS = 5

_LONGEST_ERROR = 2 << 20
"""Enough for a server that repeats our longest update before it names the cause."""
_WANTS_CONTACT = re.compile(r"user.?agent|robot policy", re.IGNORECASE)
_WIKIMEDIA = re.compile(r"(?:^|\.)(?:wiki[mp]edia|wikidata|wikisource)\.org$")


Body = bytes | Iterable[bytes] | None
"""A request's body. It is sent again after a challenge or a redirect, so it must be iterable more than once."""


class Response:
    """A successful response whose body has not been read yet."""

    def __init__(self, response: httpx.Response, client: "Client", has_left_path: bool) -> None:
        self.status = response.status_code
        self.headers = response.headers
        self.url = str(response.url)
        self.media_type = self.headers.get("Content-Type", "").partition(";")[0].strip().lower()
        self.charset = response.charset_encoding
        self.has_left_path = has_left_path
        """Whether a redirect led elsewhere than to the same path, or to a declared new place of it (307, 308)."""
        self._response = response
        self._client = client

    @property
    def size(self) -> int | None:
        length = self.headers.get("Content-Length", "")
        return int(length) if length.isdecimal() else None

    @property
    def ends_by_closing(self) -> bool:
        """Whether the body has no length and no chunks. A broken connection then looks like its end (RFC 9112, 6.3)."""
        return self.size is None and "chunked" not in self.headers.get("Transfer-Encoding", "").lower()

    def chunks(self) -> Iterator[bytes]:
        """Yield the body as sent. Our own decompression follows, which is bounded and notices a cut-off stream."""
        try:
            yield from self._response.iter_raw()
        except httpx.TimeoutException:
            raise self._client.timed_out() from None
        except httpx.HTTPError:
            raise self._client.error("the connection ended before the answer did; try again", "cut-off") from None


class Client:
    """A client for one URL. `logs_in` lends it the login from the environment, which is meant for stores alone."""

    def __init__(self, url: str, logs_in: bool = False, timeout: float = DOWNLOAD_TIMEOUT) -> None:
        self.name = secrets.public_url(url)
        try:
            parsed = httpx.URL(url)
        except (httpx.InvalidURL, ValueError):
            # Not shown: where a password breaks the syntax, we cannot tell which part of the URL it is.
            raise AccessError("the URL is malformed; percent-encode any login in it", "unreadable") from None
        if parsed.scheme not in ("http", "https") or not parsed.host:
            raise OptionError("this is not an http or https URL", file=self.name)
        self._url = parsed.copy_with(username=None, password=None)
        self._is_unlisted = logs_in and not may_get_login(parsed)
        logs_in = logs_in and not self._is_unlisted
        self._login = find_login(parsed, logs_in)
        self._token = os.environ.get(secrets.TOKEN, "").strip() if logs_in else ""
        if not (self._token.isascii() and self._token.isprintable()):
            raise OptionError(f"{secrets.TOKEN} holds characters that a token cannot have")
        self._auth = Login(self._login, self._token)
        self._timeout = _timeout(timeout)
        # httpx logs every URL, query and all.
        logging.getLogger("httpx").setLevel(logging.WARNING)
        self._clients: dict[Route, httpx.Client] = {}

    @classmethod
    def for_strangers(cls) -> Self:
        """Return a client that has no URL of its own, and so only makes bare requests."""
        return cls("http://invalid")

    @property
    def has_parameters(self) -> bool:
        return bool(self._url.query)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        for client in self._clients.values():
            client.close()

    @contextmanager
    def request(
        self,
        method: str,
        params: Sequence[tuple[str, str]] = (),
        headers: Mapping[str, str] | None = None,
        body: Body = None,
        is_write: bool = False,
    ) -> Iterator[Response]:
        """Send a request. Any answer but success or 304 is an error."""
        url = self._url.copy_merge_params(tuple(params)) if params else self._url
        try:
            response, has_left_path = self._send(method, url, headers or {}, body, is_write)
        except httpx.TimeoutException:
            raise self.timed_out() from None
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            raise self.error(f"the connection failed ({error}); check the URL and the server") from None
        try:
            yield Response(response, self, has_left_path)
        finally:
            response.close()

    @contextmanager
    def bare_request(self, method: str, url: httpx.URL, check_peer: Callable[[str], None]) -> Iterator[httpx.Response]:
        """Send one request to a stranger's URL: without a login, a redirect or a retry, and whatever the status.

        `check_peer` gets the address of each new connection before anything is sent. That of a proxy is the user's.
        """

        def trace(event: str, details: Mapping[str, Any]) -> None:
            if event == "connection.connect_tcp.complete" and not Route.to(url).proxy_variable:
                with ExitStack() as on_refusal:
                    on_refusal.callback(details["return_value"].close)
                    check_peer(details["return_value"].get_extra_info("server_addr")[0])
                    on_refusal.pop_all()

        client = self._client_for(Route.to(url))
        request = client.build_request(method, url.copy_with(username=None, password=None), extensions={"trace": trace})
        with closing(client.send(request, stream=True)) as response:
            yield response

    def _send(
        self, method: str, url: httpx.URL, headers: Mapping[str, str], body: Body, is_write: bool
    ) -> tuple[httpx.Response, bool]:
        """Follow redirects and retry. Return the successful response, and whether it came from another path."""
        redirects = retries = 0
        has_left_path = False
        while True:
            start = time.monotonic()
            response = self._send_once(method, url, headers, body)
            if response.is_success or (response.status_code == 304 and _is_conditional(headers)):
                return response, has_left_path
            if not response.has_redirect_location:
                time.sleep(self._wait_or_refuse(response, retries, start, is_write))
                retries += 1
                continue
            response.close()
            redirects += 1
            if redirects > MAX_REDIRECTS:
                raise self.error(f"more than {MAX_REDIRECTS} redirects; give the final URL")
            new_url = self._redirect_target(response, url, is_write)
            has_left_path |= response.status_code < 307 and new_url.path.rstrip("/") != url.path.rstrip("/")
            url = new_url
            if response.status_code == 303 and method != "GET":
                method, body, headers = "GET", None, {"Accept": headers.get("Accept", "*/*")}

    def _redirect_target(self, response: httpx.Response, url: httpx.URL, is_write: bool) -> httpx.URL:
        new_url = url.join(response.headers["Location"]).copy_with(username=None, password=None)
        if is_write and response.status_code == 303:
            raise self.error("the server answered with a redirect to a page; check the URL and the login")
        if is_write and new_url.params.get("graph") != url.params.get("graph"):
            raise self.error("the server redirects the write to a page, or to a URL without its graph; check the URL")
        return new_url

    def _wait_or_refuse(self, response: httpx.Response, retries: int, start: float, is_write: bool) -> float:
        """Return the seconds to wait before a failed request is sent again, or raise the server's error."""
        with closing(response):
            said = self._gist(response)
        if not is_busy(response, is_write):
            raise self._refusal(response, said)
        if has_timed_out(response, said, time.monotonic() - start):
            raise self._refusal(response, f"{said}; the server gave up on the request, so it is not sent again")
        wait = wait_before_retry(response, retries)
        if wait is not None:
            return wait
        raise self._refusal(response, f"{said}; the server stays busy, try again later")

    def _send_once(self, method: str, url: httpx.URL, headers: Mapping[str, str], body: Body) -> httpx.Response:
        route = Route.to(url)
        client = self._client_for(route)
        request = client.build_request(method, url, headers=headers, content=body)
        try:
            return client.send(request, stream=True, auth=self._auth if self._is_own(url) else None)
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            if not route.proxy_variable:
                raise
            cure = f"check {route.proxy_variable}, or list the host in NO_PROXY"
            raise self.error(f"the connection through the proxy failed ({error}); {cure}") from None

    def _client_for(self, route: Route) -> httpx.Client:
        if route not in self._clients:
            self._clients[route] = httpx.Client(
                headers={"User-Agent": _user_agent(), "Accept-Encoding": "gzip"},
                timeout=httpx.Timeout(self._timeout, connect=min(self._timeout, DOWNLOAD_TIMEOUT)),
                transport=route.transport(),
                trust_env=False,
            )
        return self._clients[route]

    def _is_own(self, url: httpx.URL) -> bool:
        """Whether the login may go to the URL: it is the same server, or the same host after a move to https."""
        own = self._url
        is_upgrade = (own.scheme, own.port, url.scheme, url.port) == ("http", None, "https", None)
        return url.host == own.host and (is_upgrade or (url.scheme, url.port) == (own.scheme, own.port))

    def _gist(self, response: httpx.Response) -> str:
        """Return what an error response says, ready to be appended to a message."""
        with suppress(Exception):
            body = peek(decompress(response.iter_raw(), self.name), _LONGEST_ERROR)[0]
            if said := server_message(self.redact(body.decode(errors="replace"))):
                return f": {said}"
        return ""

    def _refusal(self, response: httpx.Response, said: str) -> HttpError:
        message = f"HTTP {response.status_code} {response.reason_phrase}{said}"
        if response.status_code in (401, 403):
            message += f"; {self._way_in(response, said)}"
        error = HttpError(self.redact(message), "unreadable", self.name)
        error.status = response.status_code
        return error

    def _way_in(self, response: httpx.Response, said: str) -> str:
        wants_contact = _WANTS_CONTACT.search(said) or _WIKIMEDIA.search(response.url.host)
        if response.status_code == 403 and wants_contact and not os.environ.get(CONTACT):
            return f"the server wants to know who asks: set {CONTACT} to your email address"
        if self._login or self._token:
            return "the login was refused: check the password or token"
        if self._is_unlisted:
            return f"no login was sent, since {secrets.HOSTS} does not list {self._url.host}"
        return f"log in through .netrc or, for a store, {secrets.USER} and {secrets.PASSWORD}"

    def redact(self, text: str) -> str:
        return secrets.redact(text, str(self._url), self._login)

    def error(self, message: str, code: str = "unreadable") -> AccessError:
        return AccessError(self.redact(message), code, self.name)

    def timed_out(self) -> AccessError:
        return self.error(f"timed out after {self._timeout:g} seconds without an answer; {TIMEOUT} allows more")


def _is_conditional(headers: Mapping[str, str] | None) -> bool:
    return any(name.startswith("If-") for name in headers or ())


def _timeout(default: float) -> float:
    written = os.environ.get(TIMEOUT)
    if written and not (re.fullmatch(r"[0-9]{1,6}(?:\.[0-9]+)?", written) and float(written)):
        raise OptionError(f"{TIMEOUT} must be a number of seconds")
    return float(written or default)


def _user_agent() -> str:
    contact = re.sub(r"[^ -~]|[()]", "", os.environ.get(CONTACT, "")).strip()
    return f"beacon2rdf/{__version__} ({contact or 'BEACON link dump converter'}) httpx/{httpx.__version__}"
