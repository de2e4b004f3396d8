"""Fetching a source into a temporary file, unless it has not changed."""

import hashlib
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, NamedTuple

from ..bulk.spool import discard, temporary_space
from ..io.decoding import HttpHints
from ..io.inputs import is_url, limited, name_of, open_raw, response_to_input
from ..model.errors import AccessError
from ..version import __version__
from .indexing import SourceVersion
from .sources import ListedSource

_LONGEST_DOWNLOAD = 1800


class Download(NamedTuple):
    """A source's bytes, and what tells them from the next version."""

    version: SourceVersion
    file: IO[bytes] | None
    """None if the source is as it was."""
    hints: HttpHints = HttpHints()


def download(source: ListedSource, old: SourceVersion, stop: threading.Event) -> Download:
    # Other options, or another release, may read the same bytes differently.
    reading = source.reading
    options = sorted(reading.meta.items()), reading.columns, reading.encoding, reading.nfkc, reading.keep_duplicates
    settings = hashlib.sha256(
        ascii([name_of(source.location), options, reading.strict, source.same_as, __version__]).encode()
    ).hexdigest()
    old = old if old.settings == settings else SourceVersion()
    with ExitStack() as stack:
        etag = last_modified = None
        if is_url(source.location):
            from ..io.http import Client

            conditions = {"If-None-Match": old.etag, "If-Modified-Since": old.last_modified}
            headers = {name: value for name, value in conditions.items() if value and value.isascii()}
            response = stack.enter_context(stack.enter_context(Client(source.location)).request("GET", headers=headers))
            if response.status == 304:
                return Download(old, None)
            raw = response_to_input(source.name, response)
            # Or else the server would call a cut-off copy current for ever.
            if not raw.hints.may_be_cut:
                etag, last_modified = response.headers.get("ETag"), response.headers.get("Last-Modified")
        else:
            raw = open_raw(source.location, stack)
        file, digest = _save(limited(raw.chunks, reading.max_size, source.name), stop)
    digest += f" {raw.hints.charset}" if raw.hints.charset else ""
    if digest == old.digest:
        file.close()
    return Download(SourceVersion(settings, digest, etag, last_modified), None if file.closed else file, raw.hints)


def _save(chunks: Iterator[bytes], stop: threading.Event) -> tuple[IO[bytes], str]:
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
