"""Bringing the index up to date. A few sources download at a time, and each is indexed as it arrives."""

import os
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Unpack

from ...api.reading import open_dump, read_settings, redirect_files_in
from ...io.inputs import named_file
from ...model.dump import has_lost_half
from ...model.errors import AccessError, BeaconError, OptionError
from ...model.findings import Finding, Findings
from ...model.options import HarvestOptions
from ...model.text import plural
from ..index.clusters import MOST_JOINED
from .downloading import Download, download
from .indexer import IndexedSource, Indexer, Shrunk, SourceVersion
from .source_list import ListedSource, read_source_list

_AT_A_TIME = 4
_MOST_AT_A_TIME = 32
_SECONDS_TO_SLOW = 2
_CLUSTERS_SHOWN = 10


@dataclass(frozen=True)
class HarvestResult:
    """What a harvest did with one source. A result about the whole index has no name."""

    name: str
    status: str
    links: int = 0
    findings: int = 0
    change: int = 0
    added: int = 0
    removed: int = 0
    error: BeaconError | None = None
    doubts: Sequence[Finding] = ()
    """The findings that an operator must hear of; the others are the publisher's business."""


def harvest(
    sources: str | os.PathLike[str],
    *,
    index: str | os.PathLike[str],
    force: bool = False,
    **options: Unpack[HarvestOptions],
) -> list[HarvestResult]:
    """Bring a link index up to date with a list of dumps, and return a result for each, in the order of the list.

    A source that fails does not raise. It keeps its old links, and its result has the error.
    """
    listed = listed_sources(Path(sources), options)
    return in_listed_order(harvest_each(listed, Path(index), force), listed)


def listed_sources(path: Path, options: Mapping[str, Any]) -> list[ListedSource]:
    """Read the list, and the redirect files that it or the options name."""
    if options.get("via"):
        raise OptionError("a harvest takes no via; list the concordance as a source with same-as = true")
    listed = read_source_list(path, read_settings({**options, "redirects": None}))
    files = [*redirect_files_in(options), *listed.redirect_files]
    redirects = read_settings({**options, "redirects": files}).redirects
    return [replace(source, reading=replace(source.reading, redirects=redirects)) for source in listed.sources]


def in_listed_order(results: Iterable[HarvestResult], sources: Sequence[ListedSource]) -> list[HarvestResult]:
    places = {source.name: place for place, source in enumerate(sources)}
    return sorted(results, key=lambda result: places.get(result.name, len(places)))


def harvest_each(sources: Sequence[ListedSource], index: Path, force: bool = False) -> Iterator[HarvestResult]:
    """Yield a result for each source as it is done. Those about the whole index come last."""
    with closing(Indexer(index)) as indexer:
        known = indexer.known()
        if sources:
            indexer.put_in_order([source.name for source in sources])
            indexer.replace_redirects(sources[0].reading.redirects)
        versions = {} if force else {name: source.version for name, source in known.items()}
        for source, fetched in _as_they_arrive(sources, versions):
            yield _index_source(source, fetched, indexer, known, force)
        yield from _remove_unlisted({source.name for source in sources}, indexer, known, force, index)
        same_as_versions = _same_as_versions(indexer.known())
        has_new_joins = same_as_versions and same_as_versions != _same_as_versions(known)
        if has_new_joins and (doubts := _report_clusters(indexer, index)):
            yield HarvestResult("", "", doubts=doubts)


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
            yield HarvestResult(name, "kept", known[name].links, known[name].findings)
        else:
            indexer.remove(name)
            yield HarvestResult(name, "removed", change=-known[name].links, removed=known[name].links)
    if unlisted and is_refused:
        cause = f"the list lacks {plural(len(unlisted), 'source')}, which would leave {after:,} of {before:,} links"
        error = AccessError(f"{cause}; check that it is whole, or remove them with --force", file=str(index))
        yield HarvestResult("", "", error=error)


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
            return HarvestResult(name, "unchanged", old.links, old.findings)
        with (
            file,
            open_dump(replace(named_file(name, file), hints=hints), source.reading, Findings(name)) as dump,
        ):
            new = indexer.replace(name, dump, version, source.same_as, force)
    except BeaconError as error:
        error.file, status = name, "shrunk" if isinstance(error, Shrunk) else "failed"
        indexer.record(name, status, error.message)
        return HarvestResult(name, status, old.links, old.findings, error=error)
    doubts = [finding for finding in dump.findings if finding.code == "maybe-incomplete"]
    status = "updated" if old.version.digest else "new"
    change = new.links - old.links
    return HarvestResult(name, status, new.links, new.findings, change, new.added, new.removed, doubts=doubts)
