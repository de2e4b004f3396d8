"""Fetching sources into temporary files, unless they have not changed."""

import hashlib
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from ...api.reading import open_dump
from ...bulk.spool import Spool
from ...io.decoding import HttpHints
from ...io.inputs import Input, is_url, limited, name_of, open_raw, response_to_input
from ...model.dump import Dump
from ...model.errors import AccessError, BeaconError
from ...model.findings import Findings
from ...model.options import ReadSettings
from ...version import __version__
from .source_list import ListedSource

_LONGEST_DOWNLOAD = 1800
_MOST_DOWNLOADS = 3
_AT_A_TIME = 4
_MOST_AT_A_TIME = 32
_SECONDS_TO_SLOW = 2


class SourceVersion(NamedTuple):
    """What tells whether a source has changed."""

    settings: str | None = None
    digest: str | None = None
    etag: str | None = None
    last_modified: str | None = None


@dataclass(frozen=True)
class Arrival:
    """What came of asking for a source: its bytes, word that it is as it was, or an error."""

    source: ListedSource
    version: SourceVersion = SourceVersion()  # noqa: RUF009
    chunks: Callable[[], Iterator[bytes]] | None = None
    hints: HttpHints = HttpHints()  # noqa: RUF009
    error: BeaconError | None = None

    def is_version(self, version: SourceVersion) -> bool:
        return not self.error and self.version.digest == version.digest

    def open(self, reading: ReadSettings) -> Dump:
        if self.error:
            raise self.error
        assert self.chunks
        name = self.source.name
        return open_dump(Input(name, self.chunks(), hints=self.hints), reading, Findings(name))

    def kept_in(self, spool: Spool[bytes]) -> "Arrival":
        """Move the bytes to a spool that many share, since a process may have only so many open files."""
        return (
            replace(self, chunks=partial(map, spool.at, list(map(spool.append, self.chunks()))))
            if self.chunks
            else self
        )


def digest_of_settings(source: ListedSource, *more: object) -> str:
    """Return a digest of all that could make the same bytes read differently: the options, and our release."""
    reading = source.reading
    options = sorted(reading.meta.items()), reading.columns, reading.encoding, reading.nfkc, reading.keep_duplicates
    # A path may differ from one machine to the next, and its bytes are read every time anyway.
    location = name_of(source.location) if is_url(source.location) else None
    redirects = reading.redirects and reading.redirects.digest
    switches = reading.canonical, reading.iri, reading.strict, reading.skip_bad_identifiers, source.same_as
    return hashlib.sha256(
        ascii([location, options, switches, source.gives_names, redirects, __version__, *more]).encode()
    ).hexdigest()


def as_they_arrive(
    sources: Sequence[ListedSource], known: Callable[[ListedSource], SourceVersion]
) -> Generator[Arrival, None, None]:
    """Download the sources, and yield each when it is there.

    Downloads must not run far ahead, since each waits on the disk. But slow ones make room for more.
    """
    stop, pool, waiting = threading.Event(), ThreadPoolExecutor(_MOST_AT_A_TIME), deque(sources)
    started: dict[Future[Arrival], float] = {}
    try:
        while waiting or started:
            now = time.monotonic()
            slow = [
                future for future, start in started.items() if now - start >= _SECONDS_TO_SLOW and not future.done()
            ]
            room = min(_AT_A_TIME + len(slow), _MOST_AT_A_TIME) - len(started)
            for _ in range(min(len(waiting), room)):
                source = waiting.popleft()
                started[pool.submit(download, source, known(source), stop)] = now
            wait(started, _SECONDS_TO_SLOW, FIRST_COMPLETED)
            if arrived := next((future for future in started if future.done()), None):
                del started[arrived]
                yield arrived.result()
    finally:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)


def download(source: ListedSource, known: SourceVersion, stop: threading.Event) -> Arrival:
    """Fetch a source. One that may be cut off inside a line is taken only when two downloads agree."""
    digests = {known.digest}
    try:
        for _ in range(_MOST_DOWNLOADS):
            arrival, may_be_cut = _download_once(source, known, stop)
            is_first = len(digests) == 1
            if arrival.version.digest in digests or (is_first and not may_be_cut):
                return arrival
            digests.add(arrival.version.digest)
    except BeaconError as error:
        return Arrival(source, error=error)
    cause = "the server gives no length, a download stopped inside a line, and no two downloads agree"
    return Arrival(source, error=AccessError(f"{cause}; try again later", "cut-off"))


def _download_once(source: ListedSource, known: SourceVersion, stop: threading.Event) -> tuple[Arrival, bool]:
    """Return the source, and whether it stops inside a line with nothing to show that this is its end."""
    with ExitStack() as stack:
        opened = _open(source, known, stack)
        if not opened:
            return Arrival(source, known), False
        raw, etag, last_modified = opened
        spool, digest, last = Spool[bytes](in_memory_bytes=1 << 16), hashlib.sha256(), b"\n"
        deadline = time.monotonic() + _LONGEST_DOWNLOAD
        for chunk in filter(None, limited(raw.chunks, source.reading.max_size, source.name)):
            if stop.is_set() or time.monotonic() > deadline:
                raise AccessError("the download did not end within half an hour; fetch it yourself", "unreadable")
            digest.update(chunk)
            spool.append(chunk)
            last = chunk[-1:]
    checksum = " ".join(filter(None, [digest.hexdigest(), raw.hints.charset]))
    arrival = Arrival(source, SourceVersion(None, checksum, etag, last_modified), spool.__iter__, raw.hints)
    return arrival, raw.hints.may_be_cut and last not in b"\r\n"


def _open(source: ListedSource, known: SourceVersion, stack: ExitStack) -> tuple[Input, str | None, str | None] | None:
    """Return the source with its ETag and Last-Modified, or None if the server says that it has not changed."""
    if not is_url(source.location):
        return open_raw(source.location, stack), None, None
    from ...io.http import Client

    conditions = {"If-None-Match": known.etag, "If-Modified-Since": known.last_modified}
    headers = {name: value for name, value in conditions.items() if value and value.isascii()}
    client = stack.enter_context(Client(source.location))
    response = stack.enter_context(client.request("GET", headers=headers))
    if response.status == 304:
        return None
    raw = response_to_input(source.name, response)
    if raw.hints.may_be_cut:
        # With these headers, the server would call a cut-off copy current for ever.
        return raw, None, None
    return raw, response.headers.get("ETag"), response.headers.get("Last-Modified")
