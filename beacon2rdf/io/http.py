"""The one HTTP client: time-outs, redirects, retries, logins, and errors that fit on a line."""

import html
import logging
import os
import re
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from email.utils import parsedate_to_datetime
from typing import Self

import httpx

from ..model.errors import AccessError, OptionError
from ..version import __version__
from . import secrets
from .compression import decompress, peek
from .logins import Login, find_login

TIMEOUT, CONTACT = "BEACON2RDF_TIMEOUT", "BEACON2RDF_CONTACT"
DOWNLOAD_TIMEOUT = 30.0
STORE_TIMEOUT = 600.0
MAX_REDIRECTS = 5
MAX_RETRIES = 4
LONGEST_WAIT = 300.0

Body = bytes | Iterable[bytes] | None
"""Sent again after a challenge or a redirect, so it must be iterable more than once."""


class HttpError(AccessError):
    """The server answered, but not with success."""


class Response:
    """A successful response whose body has not been read yet."""

    def __init__(self, response: httpx.Response, client: "Client") -> None:
        self.status = response.status_code
        self.headers = response.headers
        self._response = response
        self._client = client

    @property
    def size(self) -> int | None:
        length = self.headers.get("Content-Length", "")
        return int(length) if length.isdecimal() else None

    def chunks(self) -> Iterator[bytes]:
        """The body as sent. Our own decompression follows, which is bounded and notices a cut-off stream."""
        try:
            yield from self._response.iter_raw()
        except httpx.TimeoutException:
            raise self._client.timed_out() from None
        except httpx.HTTPError:
            raise self._client.error("the connection ended before the answer did; try again", "cut-off") from None


class Client:
    """Talks to one URL. `logs_in` lends it the login from the environment, which is meant for stores alone."""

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
        self._login = find_login(parsed, logs_in)
        self._token = os.environ.get(secrets.TOKEN, "").strip() if logs_in else ""
        if not (self._token.isascii() and self._token.isprintable()):
            raise OptionError(f"{secrets.TOKEN} holds characters that a token cannot have")
        self._auth = Login(self._login, self._token)
        self._timeout = _timeout(timeout)
        # httpx logs every URL, query and all.
        logging.getLogger("httpx").setLevel(logging.WARNING)
        headers = {"User-Agent": _user_agent(), "Accept-Encoding": "gzip"}
        timeouts = httpx.Timeout(self._timeout, connect=min(self._timeout, DOWNLOAD_TIMEOUT))
        self._client = httpx.Client(headers=headers, timeout=timeouts)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._client.close()

    @contextmanager
    def request(
        self,
        method: str,
        params: Mapping[str, str] | None = None,
        headers: Mapping[str, str] | None = None,
        body: Body = None,
    ) -> Iterator[Response]:
        """Send a request. Any answer but success or 304 is an error."""
        url = self._url.copy_merge_params(params) if params else self._url
        try:
            response = self._send(method, url, headers or {}, body)
        except httpx.TimeoutException:
            raise self.timed_out() from None
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            raise self.error(f"the connection failed ({error}); check the URL and the server") from None
        try:
            if not response.is_success and not (response.status_code == 304 and _is_conditional(headers)):
                raise self._refusal(response)
            yield Response(response, self)
        finally:
            response.close()

    def _send(self, method: str, url: httpx.URL, headers: Mapping[str, str], body: Body) -> httpx.Response:
        redirects = retries = 0
        while True:
            request = self._client.build_request(method, url, headers=headers, content=body)
            response = self._client.send(request, stream=True, auth=self._auth if self._is_own(url) else None)
            if response.has_redirect_location:
                response.close()
                if (redirects := redirects + 1) > MAX_REDIRECTS:
                    raise self.error(f"more than {MAX_REDIRECTS} redirects; give the final URL")
                url = url.join(response.headers["Location"]).copy_with(username=None, password=None)
                if response.status_code == 303 and method != "GET":
                    if method == "PUT":
                        raise self.error("the server answered with a redirect to a page; check the URL and the login")
                    method, body, headers = "GET", None, {"Accept": headers.get("Accept", "*/*")}
            elif (wait := _wait_before_retry(response, retries)) is not None:
                response.close()
                retries += 1
                time.sleep(wait)
            else:
                return response

    def _is_own(self, url: httpx.URL) -> bool:
        """Whether the login may go there: the same server, or the same host after a move to https."""
        own = self._url
        is_upgrade = (own.scheme, own.port, url.scheme, url.port) == ("http", None, "https", None)
        return url.host == own.host and (is_upgrade or (url.scheme, url.port) == (own.scheme, own.port))

    def _refusal(self, response: httpx.Response) -> HttpError:
        message = f"HTTP {response.status_code} {response.reason_phrase}"
        with suppress(Exception):
            body = peek(decompress(response.iter_raw(), self.name), 8192)[0]
            if said := server_message(self.redact(body.decode(errors="replace"))):
                message += f": {said}"
        if response.status_code in (401, 403):
            if self._login or self._token:
                message += "; the login was refused: check the password or token"
            else:
                message += f"; log in through .netrc or, for a store, {secrets.USER} and {secrets.PASSWORD}"
        elif response.status_code in (429, 503):
            message += "; the server stays busy, try again later"
        return HttpError(self.redact(message), "unreadable", self.name)

    def redact(self, text: str) -> str:
        return secrets.redact(text, str(self._url), self._login)

    def error(self, message: str, code: str = "unreadable") -> AccessError:
        return AccessError(self.redact(message), code, self.name)

    def timed_out(self) -> AccessError:
        return self.error(f"timed out after {self._timeout:g} seconds without an answer; {TIMEOUT} allows more")


def server_message(body: str) -> str:
    """The gist of an error page."""
    if re.search(r"<(?:html|body|title|h1)\b", body, re.IGNORECASE):
        body = html.unescape(re.sub(r"(?is)<(script|style)\b.*?(?:</\1>|$)|<[^<>]*>?", " ", body))
    return " ".join(body.split())[:300]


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


def _wait_before_retry(response: httpx.Response, retries: int) -> float | None:
    """None if trying again is pointless, or would be sooner than the server allows."""
    if response.status_code not in (429, 503) or retries >= MAX_RETRIES:
        return None
    asked = response.headers.get("Retry-After", "").strip()
    try:
        wait = float(asked) if asked.isdecimal() else parsedate_to_datetime(asked).timestamp() - time.time()
    except ValueError:
        wait = 2.0**retries / 2
    return max(wait, 0) if wait <= LONGEST_WAIT else None
