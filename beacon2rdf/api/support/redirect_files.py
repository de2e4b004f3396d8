"""Reading the files of --redirects."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...beacon.reading.reader import read_beacon
from ...io.file_kinds import has_dump_fields
from ...io.inputs import open_input
from ...model.findings import Findings
from ...model.options import Location, ReadSettings
from ...model.redirects import Redirects
from ...model.text import listing
from ...origins.input_file import InputFile
from ...origins.redirects.collector import RedirectCollector, identifier_spelt_in
from ...origins.redirects.files import add_redirects
from ...origins.request import Request


def read_redirects(locations: Sequence[Location], reading: ReadSettings) -> Redirects:
    """Read all files to their end. One that is cut off, or holds no redirect, is refused."""
    collector, findings, digest = RedirectCollector(), Findings(), hashlib.sha256()
    request = Request(ReadSettings(max_size=reading.max_size), findings)

    def digested(chunks: Iterator[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            digest.update(chunk)
            yield chunk

    for location in locations:
        with open_input(location, reading) as opened, findings.of(opened.name).naming_errors():
            _read(InputFile.of(replace(opened, chunks=digested(opened.chunks)), request, None, False), collector)
    return Redirects(collector.resolved(), digest.hexdigest(), findings)


def _read(file: InputFile, collector: RedirectCollector) -> None:
    collector.added = 0
    collector.others.clear()
    if has_dump_fields(file.head):
        _, batches = read_beacon(file.content.chunks, file.content.hints, file.request.reading, file.findings)
        for link in (link for batch in batches for link in batch):
            collector.add(identifier_spelt_in(link.source), identifier_spelt_in(link.target))
    else:
        add_redirects(file, collector)
    if not collector.added:
        held = listing(collector.others, 6) or "nothing"
        cure = "--redirects takes pairs of old and new identifiers of one authority"
        raise file.findings.refusal("no-redirects", f"there is no redirect here, but {held}; {cure}")
