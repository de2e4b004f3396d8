"""Bringing the index up to date. A few sources download at a time, and each is indexed as it arrives."""

import threading
import time
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...api.reading import open_dump
from ...io.inputs import named_file
from ...model.dump import has_lost_half
from ...model.errors import AccessError, BeaconError
from ...model.findings import Finding, Findings
from ...model.text import plural
from ..index.clusters import MOST_JOINED
from .downloading import Download, download
from .indexer import IndexedSource, Indexer, Shrunk, SourceVersion
from .source_list import ListedSource

_AT_A_TIME = 4
_MOST_AT_A_TIME = 32
_SECONDS_TO_SLOW = 2
_CLUSTERS_SHOWN = 10


class HarvestResult(NamedTuple):
    """What a harvest did with one source."""

    name: str
    links: int
    change: int
    findings: int
    status: str
    error: BeaconError | None = None
    doubts: Sequence[Finding] = ()
    """The findings that an operator must hear of; the others are the publisher's business."""


def harvest(sources: Sequence[ListedSource], index: Path, force: bool = False) -> Iterator[HarvestResult]:
    """Yield a result for each source as it is done. The last may be about the whole index, and has no name."""
    with closing(Indexer(index)) as indexer:
        known = indexer.known()
        versions = {} if force else {name: source.version for name, source in known.items()}
        for source, fetched in _as_they_arrive(sources, versions):
            yield _index_source(source, fetched, indexer, known, force)
        yield from _remove_unlisted({source.name for source in sources}, indexer, known, force, index)
        same_as_versions = _same_as_versions(indexer.known())
        if same_as_versions and same_as_versions != _same_as_versions(known):
            yield HarvestResult("", 0, 0, 0, "", doubts=_report_clusters(indexer, index))


def _as_they_arrive(
    sources: Sequence[ListedSource], versions: Mapping[str, SourceVersion]
) -> Iterator[tuple[ListedSource, Future[Download]]]:
    """Download the sources, and yield each when it is there.

    Downloads must not run far ahead, since each waits on the disk. But slow ones make room for more.
    """
    stop, pool, waiting = threading.Event(), ThreadPoolExecutor(_MOST_AT_A_TIME), deque(sources)
    running: dict[Future[Download], tuple[ListedSource, float]] = {}
    try:
        while waiting or running:
            now = time.monotonic()
            slow = [
                future
                for future, (_, start) in running.items()
                if now - start >= _SECONDS_TO_SLOW and not future.done()
            ]
            room = min(_AT_A_TIME + len(slow), _MOST_AT_A_TIME) - len(running)
            for _ in range(min(len(waiting), room)):
                source = waiting.popleft()
                running[pool.submit(download, source, versions.get(source.name, SourceVersion()), stop)] = source, now
            wait(running, _SECONDS_TO_SLOW, FIRST_COMPLETED)
            if arrived := next((future for future in running if future.done()), None):
                yield running.pop(arrived)[0], arrived
    finally:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)


def _remove_unlisted(
    listed: set[str], indexer: Indexer, known: dict[str, IndexedSource], force: bool, index: Path
) -> Iterator[HarvestResult]:
    before = sum(source.links for source in known.values())
    after = sum(source.links for name, source in indexer.known().items() if name in listed)
    is_refused = has_lost_half(before, after) and not force
    unlisted = sorted(set(known) - listed)
    for name in unlisted:
        if is_refused:
            yield HarvestResult(name, known[name].links, 0, known[name].findings, "kept")
        else:
            indexer.remove(name)
            yield HarvestResult(name, 0, -known[name].links, 0, "removed")
    if unlisted and is_refused:
        cause = f"the list lacks {plural(len(unlisted), 'source')}, which would leave {after:,} of {before:,} links"
        error = AccessError(f"{cause}; check that it is whole, or remove them with --force", file=str(index))
        yield HarvestResult("", 0, 0, 0, "", error)


def _same_as_versions(sources: dict[str, IndexedSource]) -> dict[str, object]:
    return {name: source.version[:2] for name, source in sources.items() if source.same_as}


def _report_clusters(indexer: Indexer, index: Path) -> list[Finding]:
    findings, clusters = Findings(str(index)), indexer.oversized_clusters()
    others = f" (one of {len(clusters):,} such clusters)" if len(clusters) > _CLUSTERS_SHOWN else ""
    for uri, size in clusters[:_CLUSTERS_SHOWN]:
        message = f"{uri} is in a cluster of {size:,} identifiers{others}; more than {MOST_JOINED} are not joined"
        findings.add("cluster-too-large", message)
    return list(findings)


def _index_source(
    source: ListedSource, fetched: Future[Download], indexer: Indexer, known: dict[str, IndexedSource], force: bool
) -> HarvestResult:
    name = source.name
    old = known.get(name, IndexedSource())
    try:
        version, file, hints = fetched.result()
        if file is None:
            indexer.record(name, "ok", version=version)
            return HarvestResult(name, old.links, 0, old.findings, "unchanged")
        with (
            file,
            open_dump(replace(named_file(name, file), hints=hints), source.reading, Findings(name)) as dump,
        ):
            new = indexer.replace(name, dump, version, source.same_as, force)
    except BeaconError as error:
        error.file, status = name, "shrunk" if isinstance(error, Shrunk) else "failed"
        indexer.record(name, status, error.message)
        return HarvestResult(name, old.links, 0, old.findings, status, error)
    doubts = [finding for finding in dump.findings if finding.code == "maybe-incomplete"]
    status = "updated" if old.version.digest else "new"
    return HarvestResult(name, new.links, new.links - old.links, new.findings, status, doubts=doubts)
