"""The link index as a harvest's destination. Each source is indexed as it arrives."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...model.errors import AccessError, BeaconError
from ...model.findings import Findings
from ...model.harvest_result import HarvestResult
from ..index.clusters import MOST_JOINED
from .destination import HeldSource, failed, replaced, unchanged
from .downloading import Arrival, SourceVersion, digest_of_settings
from .indexer import Indexer
from .source_list import ListedSource, SourceList

_CLUSTERS_SHOWN = 10


class IndexDestination:
    """A link index, open for one harvest."""

    needs_all_arrivals = False

    def __init__(self, indexer: Indexer, name: str, listed: SourceList, force: bool) -> None:
        self.name = name
        self.held = indexer.known()
        self._indexer, self._listed, self._force = indexer, listed, force
        self._joins = indexer.same_as_versions()

    @classmethod
    @contextmanager
    def opened(cls, path: Path, listed: SourceList, force: bool) -> Iterator["IndexDestination"]:
        indexer = Indexer(path)
        try:
            yield cls(indexer, str(path), listed, force)
        except BaseException:
            # An interrupted statement still holds its lock, and the complaint about that would hide the interruption.
            with suppress(AccessError):
                indexer.close()
            raise
        indexer.close()

    def current_version(self, source: ListedSource) -> SourceVersion:
        version = self.held.get(source.name, HeldSource()).version
        return version if version.settings == digest_of_settings(source) and not self._force else SourceVersion()

    def update(self, arrivals: Iterable[Arrival]) -> Iterator[HarvestResult]:
        if sources := self._listed.sources:
            self._indexer.follow_list(self._listed)
            self._indexer.replace_redirects(sources[0].reading.redirects)
        return map(self._take, arrivals)

    def remove(self, name: str) -> None:
        self._indexer.remove(name)

    def finish(self) -> Iterator[HarvestResult]:
        if self._indexer.same_as_versions() in ({}, self._joins):
            return
        findings, clusters = Findings(self.name), self._indexer.oversized_clusters()
        others = f" (one of {len(clusters):,} such clusters)" if len(clusters) > _CLUSTERS_SHOWN else ""
        for uri, size in clusters[:_CLUSTERS_SHOWN]:
            message = f"{uri} is in a cluster of {size:,} identifiers{others}; more than {MOST_JOINED} are not joined"
            findings.add("cluster-too-large", message)
        if clusters:
            yield HarvestResult("", "", doubts=list(findings))

    def _take(self, arrival: Arrival) -> HarvestResult:
        source, name = arrival.source, arrival.source.name
        old, version = self.held.get(name, HeldSource()), arrival.version._replace(settings=digest_of_settings(source))
        try:
            if arrival.is_version(self.current_version(source)):
                self._indexer.record(name, "ok", version=version)
                return unchanged(name, old)
            with arrival.open(source.reading) as dump:
                new, changes = self._indexer.replace(source, dump, version, self._force)
        except BeaconError as error:
            result = failed(name, old, error)
            self._indexer.record(name, result.status, error)
            return result
        return replaced(name, dump, old, new, changes)
