"""Fetching a source into a temporary file, unless it has not changed."""

import hashlib
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, NamedTuple

from ...bulk.spool import discard, temporary_space
from ...io.decoding import HttpHints
from ...io.inputs import Input, is_url, limited, name_of, open_raw, response_to_input
from ...model.errors import AccessError
from ...version import __version__
from .indexer import SourceVersion
from .source_list import ListedSource

_LONGEST_DOWNLOAD = 1800


class Download(NamedTuple):
    """A source's bytes, and what tells them from the next version."""

    version: SourceVersion
    file: IO[bytes] | None
    """The downloaded bytes, or None if the source is as it was."""
    hints: HttpHints = HttpHints()


def download(source: ListedSource, old: SourceVersion, stop: threading.Event) -> Download:
    settings = _digest_of_settings(source)
    if old.settings != settings:
        old = SourceVersion()
    with ExitStack() as stack:
        opened = _open(source, old, stack)
        if not opened:
            return Download(old, None)
        raw, etag, last_modified = opened
        file, digest = _save(limited(raw.chunks, source.reading.max_size, source.name), stop)
    if raw.hints.charset:
        digest += f" {raw.hints.charset}"
    version = SourceVersion(settings, digest, etag, last_modified)
    if digest == old.digest:
        file.close()
        return Download(version, None)
    return Download(version, file, raw.hints)


def _digest_of_settings(source: ListedSource) -> str:
    """Return a digest of all that could make the same bytes read differently: the options, and our release."""
    reading = source.reading
    options = sorted(reading.meta.items()), reading.columns, reading.encoding, reading.nfkc, reading.keep_duplicates
    redirects = reading.redirects and reading.redirects.digest
    switches = reading.canonical, reading.iri, reading.strict, source.same_as
    settings = [name_of(source.location), options, switches, redirects, __version__]
    return hashlib.sha256(ascii(settings).encode()).hexdigest()


def _open(source: ListedSource, old: SourceVersion, stack: ExitStack) -> tuple[Input, str | None, str | None] | None:
    """Return the source with its ETag and Last-Modified, or None if the server says that it has not changed."""
    if not is_url(source.location):
        return open_raw(source.location, stack), None, None
    from ...io.http import Client

    conditions = {"If-None-Match": old.etag, "If-Modified-Since": old.last_modified}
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


def _save(chunks: Iterator[bytes], stop: threading.Event) -> tuple[IO[bytes], str]:
    """Return a temporary file with the bytes, and their digest."""
    digest, deadline = hashlib.sha256(), time.monotonic() + _LONGEST_DOWNLOAD
    with temporary_space(), ExitStack() as stack:
        file = tempfile.TemporaryFile()  # noqa: SIM115
        stack.callback(discard, file)
        for chunk in chunks:
            if stop.is_set() or time.monotonic() > deadline:
                raise AccessError("the download did not end within half an hour; fetch it yourself", "unreadable")
            digest.update(chunk)
            file.write(chunk)
        file.seek(0)
        stack.pop_all()
    return file, digest.hexdigest()
