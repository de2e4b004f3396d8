"""Opening a dump."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any, Unpack

from ..beacon.reading.reader import read_beacon
from ..bulk.duplicates import without_duplicates
from ..bulk.redirecting import with_redirects
from ..bulk.saved_dumps import save_dump, saved_batches
from ..bulk.spool import temporary_folder
from ..bulk.statistics import with_statistics
from ..io.inputs import Source, identity_of, name_of, open_input, stem_of
from ..model.dump import Dump, DumpMetadata, SavedDump, dump_of, metadata_of, require_strictness, stream_dump
from ..model.findings import Findings
from ..model.links import Batch
from ..model.options import Location, ReadOptions, ReadSettings
from ..uris.bad_identifiers import without_bad_identifiers
from ..uris.link_checks import with_link_checks
from .support.sources import findings_of


def read(source: Source, **options: Unpack[ReadOptions]) -> Dump:
    """Open a BEACON dump: a path, "-", an http(s) URL or a binary file. Use the result in a `with` block.

    The header is read at once and the links as they are asked for. Raises `BeaconError` if the dump is refused.
    """
    return open_dump(source, read_settings(options), findings_of(source))


def read_settings(options: Mapping[str, Any]) -> ReadSettings:
    """Check the options, and read the redirect files that they name."""
    reading = ReadSettings.of({**options, "redirects": None})
    if not (files := redirect_files_in(options)):
        return reading
    from .support.redirect_files import read_redirects

    return replace(reading, redirects=read_redirects(files, reading))


def redirect_files_in(options: Mapping[str, Any]) -> list[Location]:
    files = options.get("redirects") or []
    return list(files) if isinstance(files, list | tuple) else [files]


@contextmanager
def settings_for(sources: Sequence[object], options: Mapping[str, Any]) -> Iterator[ReadSettings]:
    """Give the settings for a run. If several sources share a concordance, it is read once and put aside."""
    reading = read_settings(options)
    if reading.via is None or len(sources) == 1:
        yield reading
        return
    with temporary_folder() as folder:
        with _open_concordance(reading, Findings()) as concordance:
            saved = save_dump(concordance, folder / "concordance")
        yield replace(reading, via=saved)


def open_dump(
    source: Source | Dump, reading: ReadSettings, findings: Findings, inspect: Callable[[Batch], Batch] | None = None
) -> Dump:
    with ExitStack() as stack:
        if isinstance(source, Dump):
            from .support.given_dumps import read_given

            metadata, batches = read_given(stack.enter_context(source), reading)
        else:
            metadata, batches = _read_file(source, reading, findings, stack)
        batches = with_new_identifiers(
            map(inspect, batches) if inspect else batches, metadata, reading, findings, stack
        )
        batches = distinct(batches, metadata, reading, findings if metadata.reports_duplicates else Findings())
        return finish_dump(metadata, with_statistics(batches, metadata), reading, findings, stack)


def _read_file(
    source: Source, reading: ReadSettings, findings: Findings, stack: ExitStack
) -> tuple[DumpMetadata, Iterator[Batch]]:
    opened = stack.enter_context(open_input(source, reading))
    with findings.naming_errors():
        metadata, batches = read_beacon(opened.chunks, opened.hints, reading, findings)
    metadata.stem, metadata.url = stem_of(opened.name), opened.url
    metadata.files_read, metadata.own_file = reading.files_read, identity_of(source)
    return metadata, with_link_checks(batches, metadata, findings)


def with_new_identifiers(
    batches: Iterator[Batch], metadata: DumpMetadata, reading: ReadSettings, findings: Findings, stack: ExitStack
) -> Iterator[Batch]:
    """Apply --skip-bad-identifiers, --redirects, and then --via."""
    if reading.skip_bad_identifiers:
        batches = without_bad_identifiers(batches, metadata)
    if reading.redirects:
        batches = with_redirects(batches, reading.redirects, findings)
    if reading.via is None:
        return batches
    from .support.concordances import via_concordance

    # Sources that have one partner may share a target, which is no fault of the dump. And this is no mere repair.
    metadata.reports_duplicates, metadata.own_file = False, None
    with _open_concordance(reading, findings) as concordance, findings.naming_errors():
        return via_concordance(batches, metadata, concordance, findings, stack)


def _open_concordance(reading: ReadSettings, findings: Findings) -> Dump:
    via = reading.via
    assert via is not None
    if isinstance(via, SavedDump):
        findings.extend(via.findings)
        return dump_of(via.metadata, saved_batches(via), via.findings)
    # --set, --columns and --encoding speak of the dump alone.
    own = replace(reading, meta={}, columns=None, encoding=None, strict=False, keep_duplicates=True, via=None)
    concordance = open_dump(via, own, via.findings if isinstance(via, Dump) else findings.of(name_of(via)))
    if isinstance(via, Dump):
        reading.files_read.update(metadata_of(via).files_read)
    return concordance


def finish_dump(
    metadata: DumpMetadata, batches: Iterator[Batch], reading: ReadSettings, findings: Findings, stack: ExitStack
) -> Dump:
    """Make a dump that owns what is on the stack, and applies --strict after its last link."""
    metadata.is_strict |= reading.strict
    if metadata.files_read is not reading.files_read:
        metadata.files_read.update(reading.files_read)

    def checked() -> Iterator[Batch]:
        with findings.naming_errors():
            yield from batches
        require_strictness(metadata.is_strict, findings)

    release = ExitStack()
    dump = stream_dump(metadata, checked(), findings, release.close)
    release.enter_context(stack.pop_all())
    return dump


def distinct(
    batches: Iterator[Batch], metadata: DumpMetadata, reading: ReadSettings, findings: Findings
) -> Iterator[Batch]:
    frame = metadata.targets.texts[0], metadata.targets.texts[-1]
    return batches if reading.keep_duplicates else without_duplicates(batches, frame, findings, metadata.mixed_targets)
