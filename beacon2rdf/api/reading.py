"""Opening a dump."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, Unpack

from ..beacon.reading.reader import read_beacon
from ..bulk.duplicates import without_duplicates
from ..bulk.redirecting import with_redirects
from ..bulk.statistics import with_statistics
from ..io.inputs import Source, name_of, open_input, stem_of
from ..model.dump import Dump, DumpMetadata, stream_dump
from ..model.errors import BeaconError
from ..model.findings import Findings
from ..model.links import Batch
from ..model.options import Location, ReadOptions, ReadSettings
from ..model.text import plural
from ..uris.link_checks import with_link_checks


def read(source: Source, **options: Unpack[ReadOptions]) -> Dump:
    """Open a BEACON dump: a path, "-", an http(s) URL or a binary file. Use the result in a `with` block.

    The header is read at once and the links as they are asked for. Raises `BeaconError` if the dump is refused.
    """
    return open_dump(source, read_settings(options), Findings(name_of(source)))


def read_settings(options: Mapping[str, Any]) -> ReadSettings:
    """Check the options, and read the redirect files that they name."""
    reading = ReadSettings.of({**options, "redirects": None})
    if not (files := redirect_files_in(options)):
        return reading
    from .support.redirect_files import read_redirects

    return replace(reading, redirects=read_redirects(files, reading.max_size))


def redirect_files_in(options: Mapping[str, Any]) -> list[Location]:
    files = options.get("redirects") or []
    return list(files) if isinstance(files, list | tuple) else [files]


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
        batches = with_new_identifiers(
            map(inspect, batches) if inspect else batches, metadata, reading, findings, stack
        )
        # Sources that have one partner may share a target, which is no fault of the dump.
        batches = distinct(batches, metadata, reading, Findings() if reading.via else findings)
        return finish_dump(metadata, strictly(with_statistics(batches, metadata), reading, findings), findings, stack)


def with_new_identifiers(
    batches: Iterator[Batch], metadata: DumpMetadata, reading: ReadSettings, findings: Findings, stack: ExitStack
) -> Iterator[Batch]:
    """Apply --redirects, and then --via."""
    if reading.redirects:
        batches = with_redirects(batches, reading.redirects, findings)
    if reading.via is None:
        return batches
    from .support.concordances import via_concordance

    # --set, --columns and --encoding speak of the dump alone.
    own = replace(reading, meta={}, columns=None, encoding=None, strict=False, keep_duplicates=True, via=None)
    with open_dump(reading.via, own, findings.of(name_of(reading.via))) as concordance:
        return via_concordance(strictly(batches, own, findings), metadata, concordance, findings, stack)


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
