"""Asking strangers' servers for pages: slowly, by their robots.txt, and never inside our own network."""

import socket
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import takewhile
from math import inf
from typing import NamedTuple

import httpx

from ..io.compression import decompress
from ..io.http import DOWNLOAD_TIMEOUT, MAX_REDIRECTS, Client
from ..io.proxies import Route
from ..io.retries import LONGEST_WAIT, wait_before_retry
from ..model.errors import BeaconError
from ..uris.private_addresses import is_private
from .robots import Robots

START_OF_PAGE = 64 << 10
_LONGEST_ROBOTS_FILE = 500 << 10
_MOST_FAILURES_IN_A_ROW = 3
_NO_SUCH_NAME = {socket.EAI_NONAME, getattr(socket, "EAI_NODATA", socket.EAI_NONAME)}


class Visit(NamedTuple):
    """Where a URL has led."""

    url: str
    status: int | None = None
    start: bytes = b""
    moved_to: str | None = None
    """The end of the permanent redirects that the URL itself starts."""
    trouble: str = ""
    """Why there is no answer."""
    is_host_gone: bool = False
    is_connection_broken: bool = False
    is_redirected: bool = False

    @property
    def is_page(self) -> bool:
        return self.status is not None and 200 <= self.status < 300

    @property
    def is_dead(self) -> bool:
        return self.status in (404, 410) or self.is_host_gone

    @property
    def outcome(self) -> str:
        return self.trouble or f"HTTP {self.status}"


class _NoAnswerError(Exception):
    """A request cannot or may not be made."""

    def __init__(self, reason: str, is_host_gone: bool = False, is_connection_broken: bool = False) -> None:
        super().__init__(reason)
        self.is_host_gone, self.is_connection_broken = is_host_gone, is_connection_broken


@dataclass
class _Host:
    """What one host has asked of us. All threads share it."""

    turn: threading.Lock = field(default_factory=threading.Lock)
    last_answer: float = -inf
    not_before: float = -inf
    pause: float = 0
    failures: int = 0
    closed_because: str = ""


class Manners:
    """The limits of one run, and what each host has added to them."""

    def __init__(self, rate: float, allows_private: bool) -> None:
        self.pause, self.allows_private = 1 / rate, allows_private
        self.is_over = threading.Event()
        self.robots: dict[str, Robots | _NoAnswerError] = {}
        self._hosts: defaultdict[str, _Host] = defaultdict(_Host)
        self._lock = threading.Lock()

    def of(self, url: httpx.URL) -> _Host:
        with self._lock:
            return self._hosts[url.host.rstrip(".")]


class Guest:
    """One thread's visits."""

    def __init__(self, client: Client, manners: Manners) -> None:
        self._client, self._manners = client, manners

    def visit(self, method: str, url: str) -> Visit:
        redirects: list[str] = []
        try:
            visit = self._follow(method, httpx.URL(url), redirects)
        except _NoAnswerError as error:
            visit = Visit(
                url,
                trouble=str(error),
                is_host_gone=error.is_host_gone,
                is_connection_broken=error.is_connection_broken,
            )
        except (httpx.InvalidURL, ValueError):
            visit = Visit(url, trouble="the URL, or that of a redirect, is malformed")
        return visit._replace(is_redirected=bool(redirects))

    def _follow(self, method: str, url: httpx.URL, redirects: list[str], is_for_robots: bool = False) -> Visit:
        moved_to, is_permanent = None, True
        for _ in range(MAX_REDIRECTS + 1):
            url = url.copy_with(username=None, password=None)
            self._require_public(url)
            if not is_for_robots:
                self._require_welcome(url)
            status, location, start = self._ask(method, url, _LONGEST_ROBOTS_FILE if is_for_robots else START_OF_PAGE)
            if not location:
                return Visit(str(url), status, start, moved_to)
            redirects.append(location)
            url = url.join(location).copy_with(username=None, password=None)
            if is_permanent := is_permanent and status in (301, 308):
                moved_to = str(url)
        raise _NoAnswerError(f"more than {MAX_REDIRECTS} redirects")

    def _require_public(self, url: httpx.URL) -> None:
        if url.scheme not in ("http", "https") or not url.host:
            raise _NoAnswerError("only http and https are followed")
        self._check_address(url.host)
        try:
            addresses = socket.getaddrinfo(url.raw_host.decode(), None, type=socket.SOCK_STREAM)
        except socket.gaierror as error:
            # Behind a proxy, it may be the only one who knows names.
            if Route.to(url).proxy_variable:
                return
            is_gone = error.errno in _NO_SUCH_NAME
            raise _NoAnswerError("no such host" if is_gone else "the host could not be looked up", is_gone) from None
        for *_, address in addresses:
            self._check_address(str(address[0]))

    def _check_address(self, address: str) -> None:
        if not self._manners.allows_private and is_private(address):
            raise _NoAnswerError("the address is private; --allow-private asks it anyway")

    def _require_welcome(self, url: httpx.URL) -> None:
        address = url.join("/robots.txt")
        if (rules := self._manners.robots.get(str(address))) is None:
            rules = self._manners.robots[str(address)] = self._robots_at(address)
        if isinstance(rules, _NoAnswerError):
            raise _NoAnswerError(str(rules))
        if not rules.allows(url.raw_path.decode()):
            raise _NoAnswerError("closed by robots.txt")
        host = self._manners.of(url)
        host.pause = max(host.pause, rules.pause)
        if host.pause > LONGEST_WAIT:
            raise _NoAnswerError("robots.txt asks for more than five minutes between requests")

    def _robots_at(self, url: httpx.URL) -> Robots | _NoAnswerError:
        """A missing file allows all, and one that the server fails to give allows nothing (RFC 9309)."""
        try:
            visit = self._follow("GET", url, [], is_for_robots=True)
        except _NoAnswerError as error:
            return error
        if visit.status == 429 or (visit.status or 0) >= 500:
            return _NoAnswerError(f"robots.txt gives HTTP {visit.status}, so nothing may be asked")
        return Robots(visit.start.decode("utf-8-sig", "replace"))

    def _ask(self, method: str, url: httpx.URL, most: int, may_retry: bool = True) -> tuple[int, str, bytes]:
        """Return the status, a redirect's location, and the start of the page."""
        host = self._manners.of(url)
        with host.turn:
            if host.closed_because or self._manners.is_over.wait(self._seconds_to_wait(host)):
                raise _NoAnswerError(host.closed_because or "interrupted")
            try:
                response, start = self._send(method, url, most, host)
            finally:
                host.last_answer = time.monotonic()
            is_told_to_wait = response.status_code in (429, 503) and "Retry-After" in response.headers
            if is_told_to_wait and (wait := wait_before_retry(response, 0)) is not None:
                host.not_before = time.monotonic() + wait
            elif is_told_to_wait:
                host.closed_because = "the server asks us to wait for more than five minutes"
            _count_failure(host, "the server says that it is asked too often" if response.status_code == 429 else "")
        if is_told_to_wait and may_retry and not host.closed_because:
            return self._ask(method, url, most, may_retry=False)
        return response.status_code, response.headers["Location"] if response.has_redirect_location else "", start

    def _seconds_to_wait(self, host: _Host) -> float:
        after_pause = host.last_answer + max(host.pause, self._manners.pause)
        return max(0, max(after_pause, host.not_before) - time.monotonic())

    def _send(self, method: str, url: httpx.URL, most: int, host: _Host) -> tuple[httpx.Response, bytes]:
        try:
            with self._client.bare_request(method, url, self._check_address) as response:
                return response, _start_of(response, most) if response.is_success else b""
        except httpx.HTTPError as error:
            is_broken = not isinstance(error, httpx.TimeoutException)
            trouble = f"the connection failed ({error})" if is_broken else "timed out"
            _count_failure(host, trouble)
            raise _NoAnswerError(self._client.redact(trouble), is_connection_broken=is_broken) from None


def _count_failure(host: _Host, trouble: str) -> None:
    host.failures = host.failures + 1 if trouble else 0
    if host.failures >= _MOST_FAILURES_IN_A_ROW:
        host.closed_because = f"not asked after {host.failures} failures in a row: {trouble}"


def _start_of(response: httpx.Response, most: int) -> bytes:
    deadline = time.monotonic() + DOWNLOAD_TIMEOUT
    chunks: Iterator[bytes] = takewhile(lambda _: time.monotonic() < deadline, response.iter_raw())
    start = b""
    # What could be unpacked of a damaged answer is enough.
    with suppress(BeaconError):
        for chunk in decompress(chunks, "") if "Content-Encoding" in response.headers else chunks:
            if len(start := start + chunk) >= most:
                break
    if time.monotonic() >= deadline:
        raise httpx.ReadTimeout("")
    return start[:most]
