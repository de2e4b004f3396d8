"""Bringing the index up to date. A few sources download at a time, and one at a time is indexed."""

import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..api.reading import open_dump
from ..io.inputs import named_file
from ..model.errors import BeaconError
from ..model.findings import Finding, Findings
from .downloading import Download, download
from .indexing import IndexedSource, Indexer, Shrunk, SourceVersion
from .sources import ListedSource

_AT_A_TIME = 4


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
    stop, pool = threading.Event(), ThreadPoolExecutor(_AT_A_TIME)
    with closing(Indexer(index)) as indexer:
        known = indexer.known()
        pending: deque[tuple[ListedSource, Future[Download]]] = deque()
        try:
            for source in sources:
                version = SourceVersion() if force else known.get(source.name, IndexedSource()).version
                pending.append((source, pool.submit(download, source, version, stop)))
                # Downloads must not run far ahead: each waits on the disk until its turn.
                if len(pending) > 2 * _AT_A_TIME:
                    yield _settle(*pending.popleft(), indexer, known, force)
            while pending:
                yield _settle(*pending.popleft(), indexer, known, force)
        finally:
            stop.set()
            pool.shutdown(wait=False, cancel_futures=True)
        for name in sorted(set(known) - {source.name for source in sources}):
            indexer.remove(name)
            yield HarvestResult(name, 0, -known[name].links, 0, "removed")


def _settle(
    source: ListedSource, fetched: Future[Download], indexer: Indexer, known: dict[str, IndexedSource], force: bool
) -> HarvestResult:
    name = source.name
    old = known.get(name, IndexedSource())
    try:
        version, file, delivery = fetched.result()
        if file is None:
            indexer.record(name, "ok", version=version)
            return HarvestResult(name, old.links, 0, old.findings, "unchanged")
        with (
            file,
            open_dump(replace(named_file(name, file), delivery=delivery), source.reading, Findings(name)) as dump,
        ):
            new = indexer.replace(name, dump, version, force)
    except BeaconError as error:
        error.file, status = name, "shrunk" if isinstance(error, Shrunk) else "failed"
        indexer.record(name, status, error.message)
        return HarvestResult(name, old.links, 0, old.findings, status, error)
    doubts = [finding for finding in dump.findings if finding.code == "maybe-incomplete"]
    status = "updated" if old.version.digest else "new"
    return HarvestResult(name, new.links, new.links - old.links, new.findings, status, doubts=doubts)
