"""Opening a dump."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Unpack

from ..beacon.reading.reader import read_beacon
from ..bulk.duplicates import without_duplicates
from ..bulk.statistics import with_statistics
from ..io.inputs import Source, name_of, open_input, stem_of
from ..model.dump import Dump, DumpMetadata, stream_dump
from ..model.errors import BeaconError
from ..model.findings import Findings
from ..model.links import Batch
from ..model.options import ReadOptions, ReadSettings
from ..model.text import plural
from ..uris.link_checks import with_link_checks


def read(source: Source, **options: Unpack[ReadOptions]) -> Dump:
    """Open a BEACON dump: a path, "-", an http(s) URL or a binary file. Use the result in a `with` block.

    The header is read at once and the links as they are asked for. Raises `BeaconError` if the dump is refused.
    """
    return open_dump(source, ReadSettings.of(options), Findings(name_of(source)))


def open_dump(
    source: Source, reading: ReadSettings, findings: Findings, inspect: Callable[[Batch], Batch] | None = None
) -> Dump:
    with ExitStack() as stack:
        opened = stack.enter_context(open_input(source, reading.max_size))
        try:
            metadata, batches = read_beacon(opened.chunks, opened.hints, reading, findings)
        except BeaconError as error:
            error.file = error.file or findings.file
            raise
        metadata.stem, metadata.url = stem_of(opened.name), opened.url
        batches = with_link_checks(batches, metadata, findings)
        batches = distinct(map(inspect, batches) if inspect else batches, metadata, reading, findings)
        return finish_dump(metadata, strictly(with_statistics(batches, metadata), reading, findings), findings, stack)


def finish_dump(metadata: DumpMetadata, batches: Iterator[Batch], findings: Findings, stack: ExitStack) -> Dump:
    """Make a dump that owns what is on the stack."""
    release = ExitStack()
    dump = stream_dump(metadata, batches, findings, release.close)
    release.enter_context(stack.pop_all())
    return dump


def distinct(
    batches: Iterator[Batch], metadata: DumpMetadata, reading: ReadSettings, findings: Findings
) -> Iterator[Batch]:
    frame = metadata.targets.texts[0], metadata.targets.texts[-1]
    return batches if reading.keep_duplicates else without_duplicates(batches, frame, findings)


def strictly(batches: Iterator[Batch], reading: ReadSettings, findings: Findings) -> Iterator[Batch]:
    """Name the file in any error, and apply --strict after the last link."""
    try:
        yield from batches
    except BeaconError as error:
        error.file = error.file or findings.file
        raise
    require_strictness(reading.strict, findings)


def require_strictness(strict: bool, findings: Findings) -> None:
    counts = findings.without_advice().counts
    if strict and counts:
        codes = ", ".join(sorted(counts))
        raise findings.refusal(None, f"{plural(counts.total(), 'finding')} ({codes}), and --strict allows none")
